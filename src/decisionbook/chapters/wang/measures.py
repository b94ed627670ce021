"""From trials to the tables that results hold, and reading those tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from decisionbook.chapters.wang.protocols import mean_rates
from decisionbook.chapters.wong_wang import measures as reduced
from decisionbook.models.wang.parameters import BIN
from decisionbook.report import resampling
from decisionbook.trials.tasks import LEVELS

TIME_BINS = np.linspace(0, 2, 41)  # s


def psychometrics(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The `levels` and `weibull` of each reading's trials."""
    return reduced.by_reading({name: reduced.psychometrics(t) for name, t in tables.items()})


def scored(trials: pd.DataFrame) -> pd.DataFrame:
    """For trials whose motion favours pool 1."""
    return trials.assign(correct=(trials["choice"] == 1).astype(int))


def determined(fits: pd.DataFrame) -> pd.DataFrame:
    """The Weibull fits whose threshold lies, with its interval, below the strongest motion."""
    return fits[fits["alpha_high"] <= max(LEVELS)]


def time_histograms(trials: pd.DataFrame) -> pd.DataFrame:
    """How many `trials` end in the bin up to each `time`, at the weakest and strongest motion."""
    tables = []
    for level in (min(LEVELS), max(LEVELS)):
        times = trials.loc[trials["coherence"] == level, "rt"].dropna().to_numpy(float)
        counts, _ = np.histogram(times - BIN / 2, TIME_BINS)  # so that none lies on an edge
        tables.append(pd.DataFrame({"coherence": level, "time": TIME_BINS[1:], "trials": counts}))
    return pd.concat(tables)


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


def mismatch(two: pd.DataFrame, many: pd.DataFrame) -> np.ndarray:
    """The largest gaps between the levels of a reduced model and of the network, and resamples.

    They are in points of accuracy and in % of the time, and NaN if either never decides somewhere.
    """

    def drawn(levels: pd.DataFrame, label: str) -> tuple[np.ndarray, np.ndarray]:
        accuracy = resampling.of_shares(
            levels["accuracy"], levels["n"] - levels["undecided"], label
        )
        return accuracy, resampling.of_means(levels["rt_correct"], levels["rt_correct_sem"], label)

    (accuracy, time), (their_accuracy, their_time) = drawn(two, "two"), drawn(many, "many")
    return 100 * np.abs([accuracy - their_accuracy, time / their_time - 1]).max(axis=-1)
