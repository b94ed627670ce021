"""How a part of a result is held against the published book's. `compare` applies them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

LOOSEST_UNEXPLAINED = 0.02


@dataclass(frozen=True)
class Close:
    """Every number is within `share` of the published numbers' range; a table's, by column.

    `span` replaces that range, as 1 does for probabilities that all happen to be alike. Text must be
    the same.
    """

    share: float = 0.005
    span: float | None = None
    why: str = ""

    def __post_init__(self) -> None:
        if self.share > LOOSEST_UNEXPLAINED and not self.why:
            raise ValueError("a loose rule needs its reason, as `why`")


@dataclass(frozen=True)
class InDistribution:
    """Single values may differ, but `summary(part)` moves by at most `within`, in its own units."""

    summary: Callable[[Any], Any]
    within: Any
    why: str


@dataclass(frozen=True)
class Ignored:
    """Not compared."""

    why: str


Rule = Close | InDistribution | Ignored

SIMULATED = Close()  # the same noise, through arithmetic that does not amplify rounding
SOLVED = Close(0.001)  # no noise: only solvers' tolerances and storage in float32
