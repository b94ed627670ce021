"""What notebooks and the site agree on."""

from pathlib import Path

from decisionbook.errors import InputError
from decisionbook.runtime.sources import PACKAGE

METADATA_KEY = "decisionbook"  # of all that a notebook's outputs record for the site


def book_source() -> Path:
    """The folder with `_toc.yml`: inside an installed package, or else the checkout."""
    shipped = PACKAGE / "_book"
    return shipped if shipped.is_dir() else PACKAGE.parents[1]


def book_at(folder: Path | str | None) -> Path:
    """A reader's copy of the book, or without one the published book."""
    source = Path(folder or book_source())
    if not (source / "_toc.yml").is_file():
        raise InputError(f"{source} has no _toc.yml, so it is not a copy of the book")
    return source
