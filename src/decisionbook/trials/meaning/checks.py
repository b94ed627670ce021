"""Whether a table, however it was read, looks like the decisions of an observer."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.stats import binom, hypergeom

from decisionbook.errors import InputError
from decisionbook.trials.columns import listing
from decisionbook.trials.log import Log

ABLE = 0.8  # the least accuracy that is expected at the strongest level
_FEWEST = 10  # trials, below which a level is pooled with the next
_MOST_PARTS = 1000  # beyond which they are too small to judge one by one
_NINES = (9.99, 9.999, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999, 999999)
_MISCODED = (
    "check which column is the accuracy (--correct-column), the choice (--choice-column) and the "
    "correct side (--stimulus-column)"
)
_REVERSED = (
    "the coding may be reversed: say which choice is positive with --positive-choice, or turn a "
    'column of errors into accuracy with --derive "correct=1 - NAME"'
)
_RECENTRE = 'if a level such as 0.5 is neutral, sign it with --derive "coherence=2 * (NAME - 0.5)"'


def clock(times: pd.Series, names: Sequence[str], log: Log) -> None:
    """Times on the session's clock rise from row to row, but for a new session's first."""
    steps = np.diff(times[times > 0].to_numpy())
    if len(steps) >= 7 and (steps > 0).mean() >= 0.9:
        onset = next((name for name in names if "stimon" in name.lower()), "ONSET")
        log.refuse(
            f"the times in column {times.name!r} rise from row to row, as a clock's do; subtract "
            f'the stimulus\'s onset with --derive "rt={times.name} - {onset}", or give --rt-column none'
        )


def recorded(times: pd.Series, log: Log) -> None:
    """A program that times no response still fills the column, with 0 or another constant."""
    logged = times.dropna()
    fact = f"column {times.name!r} never varies"
    mend = "give --rt-column none, or name the column that has the reaction times"
    if len(logged) and logged.nunique() <= 2 and (logged <= 0).all():
        held = " or ".join(f"{value:g}" for value in logged.unique())
        raise InputError(f"the times in column {times.name!r} are all {held}; {mend}")
    if len(logged) >= _FEWEST and logged.nunique() == 1:
        log.warn(f"{fact}, and so is hardly a reaction time; {mend}")


def negative_times(times: pd.Series, log: Log) -> None:
    """Some programs sign a time by the response, which is not the same as a code or two."""
    negative = times[times < 0]
    if negative.nunique() > 2 and len(negative) > 0.1 * len(times):
        log.refuse(
            f"{len(negative):,} times in column {times.name!r} are negative, and would be dropped; "
            f'if the sign codes the response, give --derive "rt=abs({times.name})"'
        )


def dropped_times(times: pd.Series, log: Log) -> None:
    """`times` are those of responses, in the file's unit."""
    if len(repeated := times[times <= 0].value_counts().loc[lambda counts: counts > 1]):
        log.warn(
            f"{repeated.iloc[0]:,} responses have the time {repeated.index[0]:g}; if it marks a "
            f"timeout, give --missing {repeated.index[0]:g}, and they count as undecided"
        )


def times(values: pd.Series, per_second: int, log: Log) -> None:
    """`values` are the reaction times that are kept, in the file's unit."""
    if values.empty:
        return
    typical, counts = values.median(), values.value_counts().sort_index()
    if not 0.03 <= typical / per_second <= 60:
        log.refuse(
            f"the median time is {typical / per_second:.3g} s; check --rt-unit and --rt-column"
        )
    for value in dict.fromkeys([*counts.index.intersection(_NINES), counts.index[-1]]):
        fact = f"the time {value:g} in column {values.name!r} (on {counts[value]:,} rows)"
        mend = f"if it marks a timeout, give --missing {value:g}"
        far = (
            value > 5 * np.quantile(counts.index.drop(value), 0.95)
            if len(counts) > 5
            else value > 100 * typical
        )
        if (value in _NINES and (far or _is_heaped(counts, value))) or (far and counts[value] > 2):
            log.refuse(f"{fact} looks like a code; {mend}")
        elif _is_heaped(counts, value):
            log.warn(f"{fact} is the longest, and common; {mend}")
    if slow := int((values > 30 * typical).sum()):
        log.warn(
            f"{slow:,} times are over 30 times the median, and weigh on the means; see --max-rt"
        )


def _is_heaped(counts: pd.Series, value: float) -> bool:
    """Whether a value is far more common than the ten nearest."""
    others = counts.drop(value)
    nearest = others.iloc[np.argsort(np.abs(others.index - value))[:10]]
    return len(others) > 5 and counts[value] >= 3 * nearest.mean()


def accuracy(table: pd.DataFrame, log: Log) -> None:
    """At chance, falling as the level rises, or with sides that are merely low and high levels."""
    scored = _scored(table)
    if log.sided:
        _check_sides(scored, log)
    for hits, total in _strongest(scored):
        fact = f"accuracy at the strongest level is {hits / total:.0%} ({hits:,} of {total:,})"
        if _is_below_chance(hits, total):
            return log.refuse(f"{fact}, which is below chance; {_REVERSED}")
        if _is_at_chance(hits, total):
            return log.refuse(f"{fact}, which is no better than chance; {_MISCODED}")
    _check_rise(scored, log)


def low_accuracy(table: pd.DataFrame, log: Log) -> None:
    """What is too little to refuse, in a small sample or in one group of several."""
    for hits, total in _strongest(_scored(table))[:1]:
        if hits < 0.65 * total and not any("strongest level" in text for text in log.warnings):
            log.warn(f"accuracy at the strongest level is only {hits:,} of {total:,}; {_MISCODED}")


def parts(table: pd.DataFrame, kind: str, names: pd.Series, log: Log) -> None:
    """Subjects, files or groups may differ in coding or unit, which their pool would hide."""
    if names.nunique() < 2:
        return
    mend, guessing = f"read each apart with --by {kind}", []
    for measure, name in _in_other_units(table, names):
        log.refuse(f"the {measure} of {kind} {name!r} seem to be in another unit; {mend}")
    scored = _scored(table)
    groups = scored.groupby(names[scored.index], sort=False)
    for name, rows in groups if groups.ngroups <= _MOST_PARTS else ():
        hits, total = _strongest(rows)[-1]
        if binom.cdf(hits, total, 0.5) < 0.005 / groups.ngroups:
            log.refuse(f"{kind} {name!r} is below chance ({hits:,} of {total:,}); {mend}")
        elif _is_at_chance(hits, total):
            guessing.append(str(name))
    if guessing:
        log.warn(f"accuracy is no better than chance for {kind} {listing(guessing, 10)}")


def _in_other_units(table: pd.DataFrame, names: pd.Series) -> Iterator[tuple[str, str]]:
    if "rt" in table:
        spans = table["rt"].groupby(names).agg(["median", "count"])
        ratio = spans["median"][spans["count"] > 5] / table["rt"].median()
        yield from (("times", name) for name in ratio.index[~ratio.between(1 / 50, 50)])
    levels = table["coherence"].abs().replace(0, np.nan).groupby(names).agg(["max", "nunique"])
    tiny = (levels["nunique"] > 1) & (levels["max"] <= 0.01) & (levels["max"].max() > 0.1)
    yield from (("coherences", name) for name in levels.index[tiny])


def _scored(table: pd.DataFrame) -> pd.DataFrame:
    rows = table[table["correct"].notna() & (table["coherence"].abs() > 0)]
    return pd.DataFrame(
        {
            "level": rows["coherence"].abs(),
            "plus": rows["coherence"] > 0,
            "hit": rows["correct"].astype(int),
        }
    )


def _strongest(scored: pd.DataFrame) -> list[tuple[int, int]]:
    """Hits and trials at the top level, and at the top tenth of trials where there are many levels."""
    counts = scored.groupby("level")["hit"].agg(["sum", "size"])[::-1].cumsum().to_numpy()
    enough = counts[:, 1].searchsorted([_FEWEST, max(_FEWEST, len(scored) / 10)])
    return (
        [(int(hits), int(total)) for hits, total in counts[np.minimum(enough, len(counts) - 1)]]
        if len(counts)
        else []
    )


def _is_at_chance(hits: int, total: int) -> bool:
    """Guessing could give this, and an able observer could not."""
    guessed = hits < 0.6 * total and binom.sf(hits - 1, total, 0.5) > 0.01
    unlikely = 0.01 if 2 * hits <= total else 0.001
    return bool(guessed and total >= 8 and binom.cdf(hits, total, ABLE) < unlikely)


def _is_below_chance(hits: int, total: int) -> bool:
    return bool(binom.cdf(hits, total, 0.5) < 0.02)


def _check_sides(scored: pd.DataFrame, log: Log) -> None:
    sides = [levels for _, levels in scored.groupby("plus")["level"]]
    if len(sides) == 2:
        low, high = sorted(sides, key=lambda levels: levels.mean())
        apart = min((low < high.min()).sum(), (high > low.max()).sum())
        if low.max() <= high.min() and apart >= 5:
            log.refuse(
                f"levels up to {low.max():g} all have one correct side, and higher ones the other; {_RECENTRE}"
            )


def _check_rise(scored: pd.DataFrame, log: Log) -> None:
    """The weakest levels against each stronger band, by Fisher's exact test."""
    levels = scored["level"]
    bands = levels if levels.nunique() <= 12 else np.ceil(8 * levels.rank(pct=True))
    counts = scored.groupby(bands).agg(
        hits=("hit", "sum"), n=("hit", "size"), level=("level", "median")
    )
    if len(counts) < 2:
        return
    weak, rest = counts.iloc[0], counts.iloc[1:]
    luck = hypergeom.cdf(rest.hits, rest.n + weak.n, rest.hits + weak.hits, rest.n)
    worst = rest.iloc[np.argmin(luck)]
    fact = (
        f"accuracy falls from {weak.hits / weak.n:.0%} at level {weak.level:g} "
        f"to {worst.hits / worst.n:.0%} at level {worst.level:g}; {_RECENTRE}"
    )
    if weak.hits / weak.n - worst.hits / worst.n > 0.15 and luck.min() < 0.05:
        (log.refuse if luck.min() < 1e-4 else log.warn)(fact)
