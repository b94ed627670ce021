"""`decisionbook.papers`, which held the models and the chapters. `compat.forwarding` fills it."""

from decisionbook.compat import forwarding
from decisionbook.models import simulate, stream

__all__ = ["simulate", "stream"]
__path__: list[str] = []

forwarding.install()
