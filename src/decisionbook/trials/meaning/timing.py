"""Whether a column holds reaction times, and whether all that it holds are such."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.stats import binom

from decisionbook.errors import InputError
from decisionbook.trials.cells import NINES, Column
from decisionbook.trials.columns import in_expression
from decisionbook.trials.log import Log

_FEWEST = 10  # rows, below which a pattern may be luck
_ONSET = re.compile(r"(?i)stim\w*?_?on|onset")


def read(
    column: Column, labels: Mapping[str, pd.Series], names: Sequence[str], log: Log
) -> pd.Series:
    """The times in the file's unit. `labels` are the outcomes', and `names` all the columns'."""
    times = column.numbers(grouped=True)
    _check_not_a_clock(times, names, log)
    _check_recorded(times, log)
    negative = times[times < 0]
    if name := next((each.name for each in labels.values() if _is_signed_by(times, each)), None):
        log.note(f"The sign of column {column.name!r} only repeats column {name!r}.")
        return times.abs()
    if negative.nunique() > 2 and len(negative) > 0.1 * len(times):
        log.refuse(
            f"{len(negative):,} times in column {column.name!r} are negative, and would be dropped; "
            f'if the sign codes the response, give --derive "rt=abs({in_expression(column.name)})"'
        )
    return times


def _is_signed_by(times: pd.Series, labels: pd.Series) -> bool:
    """Some programs negate the times of one response. Codes for no time are few, and recur."""
    negative = times[times < 0]
    if negative.nunique() <= max(1, len(negative) / 100):
        return False
    theirs = labels[negative.index]
    return (
        theirs.nunique() == 1
        and theirs.notna().all()
        and theirs.iloc[0] not in set(labels[times > 0])
    )


def _check_not_a_clock(times: pd.Series, names: Sequence[str], log: Log) -> None:
    """Times on the session's clock rise from row to row, but for a new session's first."""
    steps = np.diff(times[times > 0].to_numpy())
    if len(steps) >= 7 and (steps > 0).mean() >= 0.9:
        onsets = [in_expression(name) for name in names if _ONSET.search(name)]
        formula = f' "rt={in_expression(str(times.name))} - {onsets[0]}"' if onsets else ""
        log.refuse(
            f"the times in column {times.name!r} rise from row to row, as a clock's do; subtract "
            f"the stimulus's onset with --derive{formula}, or give --rt-column none"
        )


def _check_recorded(times: pd.Series, log: Log) -> None:
    """A program that times no response still fills the column, with 0 or another constant."""
    logged = times.dropna()
    mend = "give --rt-column none, or name the column that has the reaction times"
    if len(logged) and logged.nunique() <= 2 and (logged <= 0).all():
        held = " or ".join(f"{value:g}" for value in logged.unique())
        raise InputError(f"the times in column {times.name!r} are all {held}; {mend}")
    if len(logged) >= _FEWEST and logged.nunique() == 1:
        log.warn(f"column {times.name!r} never varies, and so is hardly a reaction time; {mend}")


def mention_dropped(times: pd.Series, log: Log) -> None:
    """`times` are those of responses, in the file's unit."""
    if len(repeated := times[times <= 0].value_counts().loc[lambda counts: counts > 1]):
        log.warn(
            f"{repeated.iloc[0]:,} responses have the time {repeated.index[0]:g}; if it marks a "
            f"timeout, give --missing {repeated.index[0]:g}, and they count as undecided"
        )


def check(
    times: pd.Series, correct: pd.Series, levels: pd.Series, per_second: int, log: Log
) -> None:
    """`times` are those that are kept. They and the `levels` of coherence are in the file's units."""
    if times.empty:
        return
    if not 0.03 <= (typical := times.median() / per_second) <= 60:
        other = "ms" if per_second == 1 else "s"
        log.refuse(f'the median time is {typical:.3g} s; give --rt-unit "{other}", or --rt-column')
    if (code := _code_among(times, correct)) is not None:
        mend = f"--missing {code:.10g}"
        if np.isclose(levels[times.index][times != code], code).any():  # which that would blank too
            mend = f'--where "{in_expression(str(times.name))} != {code:.10g}"'
        log.refuse(
            f"the time {code:g} in column {times.name!r} (on {(times == code).sum():,} rows) looks "
            f"like a code; if it marks a timeout, give {mend}"
        )
    elif len(heap := _heap_at_deadline(times)):
        log.refuse(
            f"{len(heap):,} times in column {times.name!r} are heaped at the longest, as timeouts at "
            f"a deadline are; leave them out with --max-rt {heap.min() / per_second:.9g}"
        )


def strays(times: pd.Series) -> pd.Series:
    """Times so far beyond all the rest that the subject was not at the task."""
    return (times > 30 * times.median()) & (times > 10 * times.quantile(0.95, "lower"))


def _code_among(times: pd.Series, correct: pd.Series) -> float | None:
    """A time far above the rest, or a heap: of nines, at the longest time, or of errors alone."""
    counts = times.value_counts().sort_index()
    longest = counts.index[-1]
    hits = correct.astype(float).groupby(times).sum()
    suspects = [
        *counts.index.intersection(NINES),
        *counts.index[(counts >= _FEWEST) & (hits == 0)],
        *([longest] if counts[longest] > 3 else []),
    ]
    for value in dict.fromkeys([*suspects, longest]):
        rest = counts.drop(value)
        usual = 5 * np.quantile(rest.index, 0.95) if len(rest) >= 5 else 100 * times.median()
        if value > usual and (value in NINES or counts[value] > 2):
            return float(value)
        if value in suspects and _is_heaped(value, counts[value], rest):
            return float(value)
    return None


def _is_heaped(value: float, count: int, rest: pd.Series) -> bool:
    """Far more common than the ten nearest. A whole number is held against whole numbers."""
    whole = rest[rest.index % 1 == 0]
    peers = whole if value % 1 == 0 and len(whole) > 5 else rest
    nearest = peers.iloc[np.argsort(np.abs(peers.index - value))[:10]]
    return len(peers) > 5 and count >= 3 * nearest.mean()


def _heap_at_deadline(times: pd.Series) -> pd.Series:
    """The last 2% of the range, if it is far denser than the 18% before. A clock may overshoot."""
    top = times[times >= 0.98 * times.max()]
    near = int((times >= 0.8 * times.max()).sum())
    unlikely = binom.sf(len(top) - 1, near, 0.1) < 1e-3
    heaped = unlikely and 0.3 * near <= len(top) and top.min() > 1.2 * times.median()
    return top if heaped and times.nunique() > 2 * _FEWEST else top[:0]
