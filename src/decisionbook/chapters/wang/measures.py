"""From trials to the tables that results hold, and reading those tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import summarise
from decisionbook.chapters.wang.protocols import mean_rates
from decisionbook.chapters.wong_wang.measures import weibull_row


def psychometrics(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The `levels` and `weibull` of each reading's trials."""
    return {
        "levels": pd.concat(summarise(t).assign(reading=name) for name, t in tables.items()),
        "weibull": pd.DataFrame({"reading": name, **weibull_row(t)} for name, t in tables.items()),
    }


def delay_trials(responses: dict[str, np.ndarray], threshold: float) -> pd.DataFrame:
    """A row for each delayed response, with rates in Hz and the decision time in ms.

    `rest` is the non-selective pool before the motion, and `peak` is pool 1 at its end. `winner`
    and `loser` are pools 1 and 2 from 0.5 s into the delay, and `left` the higher of them at 1 s.
    """
    time, delay = responses["time"], mean_rates(responses, 1.5, 3)
    over = (responses["rates"][..., :2].max(axis=-1) >= threshold) & (time > 0)
    columns = {
        "rest": mean_rates(responses, -0.2, 0)[:, 2],
        "decision": np.where(over.any(axis=1), 1000 * time[over.argmax(axis=1)], np.nan),
        "peak": mean_rates(responses, 0.8, 1)[:, 0],
        "winner": delay[:, 0],
        "loser": delay[:, 1],
        "left": mean_rates(responses, 1.9, 2.1)[:, :2].max(axis=1),
    }
    return pd.DataFrame(columns)


def at(table: pd.DataFrame, column: str, value: float) -> pd.Series:
    """The row with this value, which storage may have rounded."""
    return table[np.isclose(table[column], value)].iloc[0]


def gaps(reduced: pd.DataFrame, network: pd.DataFrame) -> tuple[float, float]:
    """The largest gaps between two tables of levels: in points of accuracy, and in % of the time.

    They are NaN if either model never decides at some level.
    """
    two, many = (
        levels[["accuracy", "rt_correct"]].to_numpy(float).T for levels in (reduced, network)
    )
    return 100 * np.abs(two[0] - many[0]).max(), 100 * np.abs(two[1] / many[1] - 1).max()
