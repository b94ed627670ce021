"""Psychometric and chronometric points, with 95% intervals, from the table of `summarise`."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from decisionbook.analysis.psychometrics import Z95

FEWEST_ERRORS = 10  # a mean of fewer error trials is mostly noise


def plot_accuracy(ax: Axes, levels: pd.DataFrame, **style: Any) -> None:
    accuracy = levels["accuracy"]
    reach = 100 * pd.DataFrame(
        [accuracy - levels["accuracy_low"], levels["accuracy_high"] - accuracy]
    )
    ax.errorbar(100 * levels["coherence"], 100 * accuracy, reach.abs(), elinewidth=1, **style)


def plot_times(ax: Axes, levels: pd.DataFrame, outcome: str, **style: Any) -> None:
    """`outcome` is "correct", or "error", which is drawn dashed and open."""
    if outcome == "error":
        errors = (1 - levels["accuracy"]) * (levels["n"] - levels["undecided"])
        levels, style = levels[errors >= FEWEST_ERRORS], {"ls": "--", "mfc": "white", **style}
    mean, error = 1000 * levels[f"rt_{outcome}"], 1000 * Z95 * levels[f"rt_{outcome}_sem"]
    ax.errorbar(100 * levels["coherence"], mean, error, elinewidth=1, **style)
