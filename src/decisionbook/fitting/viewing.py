"""How long each trial's stimulus was seen, where reaction times are not fitted."""

import numpy as np
import pandas as pd

from decisionbook.analysis.temporal_weights import regress
from decisionbook.errors import InputError, check_choice
from decisionbook.trials import columns
from decisionbook.trials.samples import sequences_of

USUAL_DURATION = 1.0  # s
SHORTEST, LONGEST = 0.01, 30  # s
_MOST_DURATIONS = 12
_SURE = 4  # standard errors


def durations(trials: pd.DataFrame, column: str) -> np.ndarray:
    """In s. Many are put into bins of equal ratio, and each stands at its bin's mean."""
    check_choice("column", column, [str(name) for name in trials])
    seconds = _numbers(trials[column])
    if blank := seconds.isna().sum():
        raise InputError(f"{column} is no number on {blank:,} trials; leave them out with --where")
    if not seconds.between(SHORTEST, LONGEST).all() or _names_another_unit(column):
        raise InputError(
            f"durations are in s, from {SHORTEST} to {LONGEST}; {_mend(trials, column)}"
        )
    if seconds.nunique() > _MOST_DURATIONS:
        bins = pd.cut(np.log(seconds), _MOST_DURATIONS, labels=False)
        seconds = seconds.groupby(bins).transform("mean")
    return seconds.round(4).to_numpy()


def check_no_durations(trials: pd.DataFrame) -> None:
    """Refuse to assume the usual duration where a column may say otherwise."""
    for name in filter(columns.is_duration, map(str, trials)):
        seconds = _numbers(trials[name]).dropna()
        if (seconds != USUAL_DURATION).any():
            raise InputError(
                f"column {name!r} may say how long the stimulus lasted; if so, {_mend(trials, name)}, "
                "and if not, give every trial's duration in s, as with --duration 1"
            )


def _numbers(cells: pd.Series) -> pd.Series:
    return pd.to_numeric(cells, errors="coerce").astype(float).reset_index(drop=True)


def _names_another_unit(column: str) -> bool:
    return columns.named_unit(column) == "ms" or "frame" in column.lower()


def _mend(trials: pd.DataFrame, column: str) -> str:
    seconds = _numbers(trials[column])
    if seconds.min() < SHORTEST:
        return f'leave out the shortest with --where "{column} >= {SHORTEST}"'
    if seconds.max() <= LONGEST and not _names_another_unit(column):
        return f'give --duration "{column}" (in s)'
    rate, unit = (60, "frames at 60 Hz") if "frame" in column.lower() else (1000, "ms")
    return f'give --derive "duration={column} / {rate}" and --duration "duration" (from {unit})'


def check_samples_were_seen(trials: pd.DataFrame) -> None:
    """Refuse samples that came after the response.

    Times may count from a signal to go, so the choices decide: does a sample weigh less on those
    trials on which it starts after the reaction time?
    """
    answered = trials.dropna(subset=["choice", "rt"])
    if answered.empty:
        return
    shown = sequences_of(answered)
    late = shown.onsets > _numbers(answered["rt"]).to_numpy()[:, None]
    if not late.any():
        return
    terms = np.column_stack([shown.evidence, np.where(late, shown.evidence, 0).sum(axis=1)])
    found = regress(terms, (answered["choice"] > 0).to_numpy(float))
    loss, usual = -found.weights[-1], found.weights[:-1].mean()
    if loss > max(_SURE * np.sqrt(found.covariance[-1, -1]), usual / 2):
        raise InputError(
            "samples go on after the response, and a fit would count them; leave those cells "
            "blank, or if the times count from the last sample, give --rt-column none"
        )
