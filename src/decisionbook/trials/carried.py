"""What a result depends on, in columns, which neither pandas nor a CSV file drops."""

import numpy as np
import pandas as pd

from decisionbook.trials.cells import Column
from decisionbook.trials.request import Request

_OWN_LAYOUT = {"coherence", "choice", "correct", "rt"}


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
    if "rt" in table and {name, *_OWN_LAYOUT} <= set(raw) and not Column(raw[name]).first_word():
        cut = Column(raw[name]).numbers()
        times = table["rt"].dropna()
        if cut.max() <= 100 and (tighter(cut[times.index], times) == times).all():
            return cut
    return pd.Series(np.nan, table.index)
