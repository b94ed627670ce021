"""The cuts on time that a table's trials have passed, for which the likelihood must allow."""

from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError

_EDGE, _FLANK = 0.02, 0.3  # shares of the trials, counted from one end
_LEAST_EDGE = 15  # trials
# An edge's width over its flank's. A flat density gives 0.07, and an exponential tail 1.
_ABRUPT_START, _ABRUPT_END = 0.085, 0.25


class Cuts(NamedTuple):
    """In s. They are named as the columns that carry them."""

    min_rt: float | None = None
    max_rt: float | None = None

    def check(self) -> None:
        for flag, cut in zip(("--min-rt", "--max-rt"), self, strict=True):
            if cut is not None and not (isinstance(cut, Real) and 0 <= cut <= 100):
                raise InputError(f"{flag} needs a limit in seconds from 0 to 100, not {cut!r}")

    def fail(self, times: pd.Series) -> pd.Series:
        """As in `read_trials`, a time on a cut fails it, and a trial without a time passes."""
        early = times <= (-np.inf if self.min_rt is None else self.min_rt)
        late = times >= (np.inf if self.max_rt is None else self.max_rt)
        return (early | late).fillna(False).astype(bool)

    def made(self) -> dict[str, float]:
        return {name: cut for name, cut in self._asdict().items() if cut is not None}

    def __str__(self) -> str:
        flags = (f"--{name.replace('_', '-')} {cut:g}" for name, cut in self.made().items())
        return " and ".join(flags) or "no cuts"


def declared(trials: pd.DataFrame, asked: Cuts) -> Cuts:
    """At each end, the tighter of the cut that is `asked` and that which the table carries."""
    earliest = _by_trial(trials, "min_rt", asked.min_rt).max(axis=1)
    latest = _by_trial(trials, "max_rt", asked.max_rt).min(axis=1)
    cuts = Cuts(*(None if pd.isna(cut) else float(cut) for cut in (earliest.max(), latest.min())))
    if max(earliest.nunique(dropna=False), latest.nunique(dropna=False)) > 1:
        raise InputError(f"these trials passed different cuts on time; cut all alike, with {cuts}")
    if (trials["rt"] < earliest).any() or (trials["rt"] > latest).any():
        raise InputError(
            f"some reaction times lie outside the cuts in the table's own columns, {cuts}; "
            "change or drop those columns"
        )
    return cuts


def _by_trial(trials: pd.DataFrame, name: str, asked: float | None) -> pd.DataFrame:
    """A merge of two tables that both have the column adds _x and _y to its name."""
    carried = trials.filter(regex=f"^{name}(_[xy])?$").apply(pd.to_numeric, errors="coerce")
    return carried.assign(asked=asked).astype(float)


def evident(trials: pd.DataFrame, cuts: Cuts) -> Cuts:
    """`cuts`, and the extreme time at an end where the times break off as only a cut makes them.

    To allow for a cut that was not made costs some precision, but adds no bias.
    """
    times = np.sort(trials["rt"].dropna().to_numpy())
    if not cuts.min_rt and _breaks_off(-times, _ABRUPT_START):
        cuts = cuts._replace(min_rt=float(times[0]))
    timed_out = trials["choice"].isna().any()
    if cuts.max_rt is None and not timed_out and _breaks_off(times[::-1], _ABRUPT_END):
        cuts = cuts._replace(max_rt=float(times[-1]))
    return cuts


def _breaks_off(falling: np.ndarray, ratio: float) -> bool:
    edge = max(round(_EDGE * len(falling)), _LEAST_EDGE)
    flank = round(_FLANK * len(falling))
    return flank > edge and _width(falling, edge) < ratio * _width(falling, flank)


def _width(falling: np.ndarray, count: int) -> float:
    """How far the outermost values lie beyond the next one, on average."""
    return float(falling[:count].mean() - falling[count])
