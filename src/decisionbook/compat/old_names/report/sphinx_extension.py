"""The name under which books copied from cd55dc2 load the site's extension."""

from typing import Any


def setup(app: Any) -> dict[str, bool]:
    app.setup_extension("decisionbook.site.sphinx_extension")
    app.setup_extension("decisionbook.compat.explorer")
    return {"parallel_read_safe": True}
