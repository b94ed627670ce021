"""The ranges that a walk through parameters covers."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from decisionbook.analysis.plotting.labels import literal
from decisionbook.errors import InputError
from decisionbook.plots.panel import axes, line_style
from decisionbook.plots.tables import is_binary, table_of, with_numbers

_OUTCOMES = ("performance", "success", "dead_end")
_APART = 0.18  # of a row, between the bars of one call and the next


def ranges(data: Any, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a bar from each parameter's least value to its greatest, on a logarithmic axis.

    `data` is the table of `cisek.walk`, whose successes count, or a table with the columns
    `parameter`, `low` and `high`. A further call on the same `ax` draws under the last.
    `style` goes to `Axes.plot`.
    """
    ends = _ends(table_of(data)).rename(index=literal)
    if (ends["low"] > ends["high"]).any():
        raise InputError("a range's low is above its high; swap them")
    ax = axes(ax)
    earlier = [line for line in ax.lines if line.get_gid() == "ranges"]
    names = [label.get_text() for label in ax.get_yticklabels()] if earlier else []
    names += [name for name in ends.index.unique() if name not in names]
    rows = np.array([names.index(name) for name in ends.index]) + _APART * (len(earlier) - 1)
    x = np.column_stack([ends["low"], ends["high"], np.full(len(ends), np.nan)])
    ax.plot(
        x.ravel(), rows.repeat(3), **line_style(style, lw=3, solid_capstyle="butt"), gid="ranges"
    )
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="Value", ylim=(len(names) - 0.4, -0.6))
    _scale_to_fit(ax, np.concatenate([x.ravel(), *(line.get_xdata() for line in earlier)]))
    return ax


def _scale_to_fit(ax: Axes, values: np.ndarray) -> None:
    """A logarithmic axis would hide the values from 0 down."""
    if (values <= 0).any():
        ax.set_xscale("symlog", linthresh=np.abs(values)[np.abs(values) > 0].min(initial=1))
    else:
        ax.set_xscale("log")


def _ends(table: pd.DataFrame) -> pd.DataFrame:
    if "success" not in table:
        return with_numbers(table_of(table, "parameter"), "low", "high").set_index("parameter")
    if not is_binary(table["success"]):
        raise InputError("column 'success' must be 1 or 0")
    passed = table[table["success"].isin([1, True])].drop(columns=list(_OUTCOMES), errors="ignore")
    if passed.empty:
        raise InputError("this walk had no success, and so has no ranges")
    passed = with_numbers(passed, *passed.columns)
    return pd.DataFrame({"low": passed.min(), "high": passed.max()})
