"""What the chapter's experiments return."""

import numpy as np
import pandas as pd

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED


class Tokens(Result):
    fits: pd.DataFrame = part("The values by model, feed and block, with their misfit and `entry`")
    by_kind: pd.DataFrame = part(
        "`task.describe_trials` by model, feed, block and kind; `entry` marks the feed that fitted best"
    )
    traces: dict[str, np.ndarray] = part(
        "By model: the answer's mean activity less the other's, with no threshold to stop it, as "
        "(early for, early against) × TIME"
    )


class Rewards(Result):
    curves: dict[str, np.ndarray] = part(
        "By model: shares of rightward choices, as people × RICHER × PIXELS"
    )
    ratios: dict[str, float] = part("By model: the payoff ratio, fitted or given", SOLVED)
    earned: pd.DataFrame = part(
        "By ratio and person: their reward, and that of ignoring the payoffs, as shares of the optimum",
        SOLVED,
    )
