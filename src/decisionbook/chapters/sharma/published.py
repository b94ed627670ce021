"""Curves read off the figures of Sharma et al. (2016) and Mante et al. (2013).

They are not raw data: they were digitised by a model-written script, to about 0.1 point in Fig. 3.
Sharma's Fig. 2 was traced by colour. In their Figs 4 and 5 a model located the markers on enlarged
images, to about a pixel, and the script checked them against the ink and scaled them by the bars.
Markers that others hide are left out. A full curve has 16, which we take to be 50 ms apart.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from decisionbook.models.sharma.task import FEATURES
from decisionbook.runtime.results import where

TRIALS, RNN_TRIALS = 14_688, 14_400
ERROR, RNN_ERROR = 7.33, 7.45  # %, against monkey A

_DATA = Path(__file__).parent / "data"


@cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(_DATA / f"{name}.csv")


def psychometric(subject: str) -> np.ndarray:
    """Sharma's Fig. 3 for "monkey_A", "sharma_model" or "mante_RNN", as `task.psychometric`."""
    table = where(_read("sharma2016_fig3_digitised"), subject=subject)
    percent = table.groupby(["context", "sorted_by"])["percent_right_or_green"].agg(list)
    return np.array([[percent[context, feature] for feature in FEATURES] for context in FEATURES])


def decoded_values() -> pd.DataFrame:
    """Sharma's Fig. 2 in 25 ms means: `context`, `choice` and two inputs, by `time` (s) from onset."""
    table = _read("sharma2016_fig2_digitised")
    return table.assign(time=table["t_ms"] / 1000)


def model_trajectories(figure: int = 4) -> pd.DataFrame:
    """The authors' model in their Fig. 4 or 5, in the layout of `monkey_trajectories`."""
    table = where(_read("sharma2016_fig4_fig5_digitised"), figure=figure)
    return table.assign(time=table["t_ms"] / 1000)[["panel", "choice", "level", "time", "x", "y"]]


def monkey_trajectories() -> pd.DataFrame:
    """Mante's Fig. 2a-f, with choice 1 and 2 as +1 and -1, and times in s."""
    table = _read("mante2013_fig2_monkeyA_trajectories")
    return _tidy(table, "y_proj")


def rnn_trajectories(end: float = 0.8) -> pd.DataFrame:
    """Panel b for the RNN, from Mante's Extended Data Fig. 9, up to `end` (good to 0.05 s)."""
    table = where(_read("mante2013_rnn_timecourses"), correct=1)
    return _tidy(table[table["t_ms"] <= 1000 * end].assign(panel="b"), "colour_proj")


def _tidy(table: pd.DataFrame, y: str) -> pd.DataFrame:
    table = table.assign(choice=3 - 2 * table["choice"], time=table["t_ms"] / 1000)
    table = table.assign(x=table["choice_proj"], y=table[y])
    return table[["panel", "choice", "level", "time", "x", "y"]]
