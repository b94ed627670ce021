"""What a result depends on, in columns, which neither pandas nor a CSV file drops."""

from typing import Any

import numpy as np
import pandas as pd

from decisionbook.trials.cells import Column
from decisionbook.trials.request import Request

SCALE = "coherence_scale"  # the file's value that became 1, under the unit "scaled"
_OWN_LAYOUT = {"coherence", "choice", "correct"}


def on_one_scale(*tables: Any) -> list[Any]:
    """Tables that were each scaled by their own largest level, scaled by the largest of all.

    Anything else is passed through.
    """
    scales = [table[SCALE].max() for table in tables if _is_scaled(table)]
    return [_rescaled(table, max(scales)) if _is_scaled(table) else table for table in tables]


def _is_scaled(table: object) -> bool:
    return isinstance(table, pd.DataFrame) and {SCALE, "coherence"} <= set(table)


def _rescaled(table: pd.DataFrame, scale: float) -> pd.DataFrame:
    factor = table[SCALE].fillna(scale) / scale
    return table.assign(coherence=(table["coherence"] * factor).round(9), **{SCALE: scale})


def with_scale(table: pd.DataFrame, raw: pd.DataFrame) -> pd.DataFrame:
    """A saved table keeps its scale, and several that are read together come to one."""
    if SCALE in table or not {SCALE, *_OWN_LAYOUT} <= set(raw):
        return table
    return on_one_scale(table.assign(**{SCALE: Column(raw[SCALE]).numbers()}))[0]


def with_cuts(table: pd.DataFrame, raw: pd.DataFrame, request: Request) -> pd.DataFrame:
    """With the columns `min_rt` and `max_rt`: the tighter of the cut asked for and an earlier one."""
    for name, tighter in (("min_rt", np.fmax), ("max_rt", np.fmin)):
        cut = _earlier_cut(table, raw, name, tighter)
        if (asked := getattr(request, name)) is not None:
            cut = tighter(cut, asked)
        if cut.notna().any():
            table = table.assign(**{name: cut})
    return table


def _earlier_cut(table: pd.DataFrame, raw: pd.DataFrame, name: str, tighter: np.ufunc) -> pd.Series:
    """A lab's own column of that name is no cut if any time lies beyond it."""
    if (
        "rt" in table
        and {name, "rt", *_OWN_LAYOUT} <= set(raw)
        and not Column(raw[name]).first_word()
    ):
        cut = Column(raw[name]).numbers()
        times = table["rt"].dropna()
        if cut.max() <= 100 and (tighter(cut[times.index], times) == times).all():
            return cut
    return pd.Series(np.nan, table.index)
