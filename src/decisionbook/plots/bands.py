"""Models' curves: of a fit beside its trials, or of several runs as a band."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from decisionbook.errors import InputError
from decisionbook.plots import tables
from decisionbook.plots.estimates import FEWEST_ERRORS
from decisionbook.plots.panel import named
from decisionbook.runtime.fitted import EXPECTED, Fitted

_CURVE = "curve of a model"  # a column: the number of a row's fit or run; blank for trials
Estimate = Callable[[pd.DataFrame, pd.Series], pd.Series]  # from rows and their levels


def stacked(data: Any, *needed: str) -> pd.DataFrame:
    """One table of trials, of a fit and its trials, or of a list of either."""
    if isinstance(data, Fitted):
        data = [data]
    if not isinstance(data, list | tuple):
        return tables.table_of(data, *needed)
    fits = [each.as_tables() for each in data if isinstance(each, Fitted)]
    if not data or 0 < len(fits) < len(data):
        raise InputError("a list must hold fits, or else tables, and at least one")
    if any(not trials.equals(fits[0][0]) for trials, _ in fits):
        raise InputError("a band needs fits to the same trials; draw these one by one")
    runs = [expected for _, expected in fits] or data
    parts = [tables.table_of(each, *needed).assign(**{_CURVE: n}) for n, each in enumerate(runs)]
    return pd.concat([*(trials for trials, _ in fits[:1]), *parts], ignore_index=True)


def usual_hue(table: pd.DataFrame) -> str | None:
    """A fit's conditions are not pooled."""
    return "condition" if EXPECTED in table and "condition" in table else None


def trials_in(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows[_CURVE].isna()] if _CURVE in rows else rows


def curves_in(rows: pd.DataFrame, level: pd.Series, estimate: Estimate) -> list[pd.Series]:
    if _CURVE not in rows:
        return []
    return [estimate(own, level[own.index]) for _, own in rows.groupby(_CURVE)]


def counts_in(rows: pd.DataFrame) -> pd.Series:
    """How many trials each row of a model stands for."""
    return rows[EXPECTED] if EXPECTED in rows else pd.Series(1.0, rows.index)


def percentage(column: str) -> Estimate:
    """Of choices that are +1, or that are correct."""
    return lambda rows, level: 100 * _mean(tables.outcomes_in(rows, column), rows, level)["mean"]


def mean_time(outcome: str) -> Estimate:
    """In ms, for the `outcome` "correct" or "error"."""

    def estimate(rows: pd.DataFrame, level: pd.Series) -> pd.Series:
        chosen = tables.outcomes_in(rows, "correct") == (outcome == "correct")
        found = _mean(tables.times_in(rows[chosen]).reindex(rows.index), rows, level)
        enough = found["count"] >= (FEWEST_ERRORS if outcome == "error" else 0)
        return 1000 * found["mean"][enough]

    return estimate


def _mean(values: pd.Series, rows: pd.DataFrame, level: pd.Series) -> pd.DataFrame:
    counts = counts_in(rows).where(values.notna())
    total = counts.groupby(level).sum()
    return pd.DataFrame({"mean": (counts * values).groupby(level).sum() / total, "count": total})


def draw(ax: Axes, curves: Sequence[pd.Series], style: dict[str, Any]) -> Any:
    """The curves' median, and if there are several their range. Returns the line's colour."""
    known = pd.concat(curves, axis=1).sort_index().dropna()
    across = known.index.to_numpy()
    style = named(style, "model")
    (line,) = ax.plot(across, np.median(known, axis=1), **style)
    if len(curves) > 1:
        name = f"_{str(style['label']).lstrip('_')}, range"
        look: Any = {"color": line.get_color(), "alpha": 0.25, "lw": 0, "label": name}
        ax.fill_between(across, known.min(axis=1), known.max(axis=1), **look)
    return line.get_color()
