"""Whether a table, however it was read, looks like the decisions of an observer."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.stats import binom, hypergeom

from decisionbook.trials.columns import listing
from decisionbook.trials.expressions import without
from decisionbook.trials.log import Log

ABLE = 0.8  # the least accuracy that is expected at the strongest level
_FEWEST = 10  # trials, below which a level is pooled with the next
_MOST_PARTS = 1000  # beyond which they are too small to judge one by one
_MISCODED = (
    "check which column is the accuracy (--correct-column), the choice (--choice-column) and the "
    "correct side (--stimulus-column)"
)


def accuracy(table: pd.DataFrame, log: Log) -> None:
    """At chance, falling as the level rises, or with sides that are merely low and high levels."""
    scored = _scored(table, log)
    if log.sided:
        _check_sides(scored, log)
    for hits, total in _strongest(scored):
        fact = f"accuracy at the strongest level is {hits / total:.0%} ({hits:,} of {total:,})"
        if _is_below_chance(hits, total):
            return log.refuse(f"{fact}, which is below chance; {_mend('reverse', log)}")
        if _is_at_chance(hits, total):
            return log.refuse(f"{fact}, which is no better than chance; {_MISCODED}")
    _check_rise(scored, log)


def _mend(fault: str, log: Log) -> str:
    return log.mends.get(fault, _MISCODED)


def low_accuracy(table: pd.DataFrame, log: Log) -> None:
    """What is too little to refuse, in a small sample or in one group of several."""
    for hits, total in _strongest(_scored(table, log))[:1]:
        if hits < 0.65 * total and not any("strongest level" in text for text in log.warnings):
            log.warn(f"accuracy at the strongest level is only {hits:,} of {total:,}; {_MISCODED}")


def parts(table: pd.DataFrame, kind: str, names: pd.Series, log: Log) -> None:
    """Subjects, files or groups may differ in coding or unit, which their pool would hide."""
    if names.nunique() < 2:
        return
    mend = f'read each apart with --by "{kind}"'
    guessing = []
    for measure, name in _in_other_units(table, names):
        log.refuse(f"the {measure} of {kind} {name!r} seem to be in another unit; {mend}")
    scored = _scored(table, log)
    groups = scored.groupby(names[scored.index], sort=False)
    for name, rows in groups if groups.ngroups <= _MOST_PARTS else ():
        hits, total = _strongest(rows)[-1]
        if binom.cdf(hits, total, 0.5) < 0.005 / groups.ngroups:
            log.refuse(f"{kind} {name!r} is below chance ({hits:,} of {total:,}); {mend}")
        elif _is_at_chance(hits, total):
            guessing.append(str(name))
    if guessing:
        log.warn(f"accuracy is no better than chance for {kind} {listing(guessing, 10)}")


def copies(table: pd.DataFrame, files: pd.Series, log: Log) -> None:
    """A file whose trials, in their order, are all in another, whatever their formats."""
    known = table.filter(["coherence", "choice", "rt"]).astype(float)
    if "subject" in table and (table["subject"] != "").all():
        known["subject"] = table["subject"]
    hashes = pd.util.hash_pandas_object(known, index=False).groupby(files, sort=False)
    fewest = 3 if "rt" in table else 2 * _FEWEST
    runs = {str(name): rows.to_numpy().tobytes() for name, rows in hashes if len(rows) >= fewest}
    seen = bytearray()
    repeated = []
    for name in sorted(runs, key=lambda name: (-len(runs[name]), len(name))):
        if runs[name] in seen:
            repeated.append(name)
        seen += runs[name]
    if repeated:
        log.refuse(
            f"the trials of {listing(repeated, 3)} are in another file too, and would count twice; "
            f"leave them out with {without(str(files.name), repeated)}"
        )


def _in_other_units(table: pd.DataFrame, names: pd.Series) -> Iterator[tuple[str, str]]:
    if "rt" in table:
        spans = table["rt"].groupby(names).agg(["median", "count"])
        ratio = spans["median"][spans["count"] > 5] / table["rt"].median()
        yield from (("times", name) for name in ratio.index[~ratio.between(1 / 50, 50)])
    levels = table["coherence"].abs().replace(0, np.nan).groupby(names).agg(["max", "nunique"])
    tiny = (levels["nunique"] > 1) & (levels["max"] <= 0.01) & (levels["max"].max() > 0.1)
    yield from (("coherences", name) for name in levels.index[tiny])


def _scored(table: pd.DataFrame, log: Log) -> pd.DataFrame:
    rows = table[table["correct"].notna() & (table["coherence"].abs() > 0) & (not log.by_accuracy)]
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
                f"levels up to {low.max():g} all have one correct side, and higher ones the other; "
                f"{_mend('recentre', log)}"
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
        f"to {worst.hits / worst.n:.0%} at level {worst.level:g}; {_mend('recentre', log)}"
    )
    if weak.hits / weak.n - worst.hits / worst.n > 0.15 and luck.min() < 0.05:
        (log.refuse if luck.min() < 1e-4 else log.warn)(fact)
