"""Curves read off the figures of Sharma et al. (2016) and Mante et al. (2013).

They are not raw data: a model-written script digitised them, to about 0.1 point in Fig. 3.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from decisionbook.papers.sharma.task import FEATURES
from decisionbook.runtime.results import where

TRIALS, RNN_TRIALS = 14_688, 14_400
ERROR, RNN_ERROR = 7.33, 7.45  # %, against monkey A

_DATA = Path(__file__).parent / "data"


def psychometric(subject: str) -> np.ndarray:
    """Sharma's Fig. 3 for "monkey_A", "sharma_model" or "mante_RNN", as `task.psychometric`."""
    table = where(pd.read_csv(_DATA / "sharma2016_fig3_digitised.csv"), subject=subject)
    percent = table.groupby(["context", "sorted_by"])["percent_right_or_green"].agg(list)
    return np.array([[percent[context, feature] for feature in FEATURES] for context in FEATURES])


def monkey_trajectories() -> pd.DataFrame:
    """Mante's Fig. 2a-f, with choice 1 and 2 as +1 and -1, and times in s."""
    table = pd.read_csv(_DATA / "mante2013_fig2_monkeyA_trajectories.csv")
    return _tidy(table, "y_proj")


def rnn_trajectories() -> pd.DataFrame:
    """Panel b for the RNN, from Mante's Extended Data Fig. 9. Its times are good to 50 ms."""
    table = where(pd.read_csv(_DATA / "mante2013_rnn_timecourses.csv"), correct=1)
    return _tidy(table[table["t_ms"] <= 800].assign(panel="b"), "colour_proj")


def _tidy(table: pd.DataFrame, y: str) -> pd.DataFrame:
    table = table.assign(choice=3 - 2 * table["choice"], time=table["t_ms"] / 1000)
    table = table.assign(x=table["choice_proj"], y=table[y])
    return table[["panel", "choice", "level", "time", "x", "y"]]
