"""Curves read off the figures of Sharma et al. (2016) and Mante et al. (2013).

They are not raw data: they were digitised by a model-written script, to about 0.1 point in Fig. 3.
Sharma's Fig. 2 was traced by colour. In their Figs 4 and 5 a model located the markers on enlarged
images, to about a pixel, and the script checked them against the ink and scaled them by the bars.
Markers that others hide are left out. A full curve has 16, which we take to be 50 ms apart.
"""

import numpy as np
import pandas as pd

from decisionbook.literature import published
from decisionbook.models.sharma.task import FEATURES
from decisionbook.runtime.results import where

TRIALS, RNN_TRIALS = 14_688, 14_400
ERROR, RNN_ERROR = 7.33, 7.45  # %, against monkey A

_PATH = ["panel", "choice", "level", "time", "x", "y"]


def psychometric(subject: str) -> np.ndarray:
    """Sharma's Fig. 3 for "monkey_A", "sharma_model" or "mante_RNN", as `task.psychometric`."""
    table = where(published("sharma2016-fig3"), subject=subject)
    percent = table.groupby(["context", "sorted_by"])["percent_right_or_green"].agg(list)
    return np.array([[percent[context, feature] for feature in FEATURES] for context in FEATURES])


def decoded_values() -> pd.DataFrame:
    """Sharma's Fig. 2 in 25 ms means: `context`, `choice` and two inputs, by `time` (s) from onset."""
    return published("sharma2016-fig2")


def model_trajectories(figure: int = 4) -> pd.DataFrame:
    """The authors' model in their Fig. 4 or 5, in the layout of `monkey_trajectories`."""
    return where(published("sharma2016-trajectories"), figure=figure)[_PATH]


def monkey_trajectories() -> pd.DataFrame:
    """Mante's Fig. 2a-f, with choice 1 and 2 as +1 and -1, and times in s."""
    return published("mante2013-trajectories")[_PATH]


def rnn_trajectories(end: float = 0.8) -> pd.DataFrame:
    """Panel b for the RNN, from Mante's Extended Data Fig. 9, up to `end` (good to 0.05 s)."""
    table = where(published("mante2013-rnn"), correct=1)
    return table[table["time"] <= end].assign(panel="b")[_PATH]
