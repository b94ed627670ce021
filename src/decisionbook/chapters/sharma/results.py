"""What each of the chapter's experiments returns.

The spiking kernel is exact, so its results are held to the default rule.
"""

import numpy as np
import pandas as pd

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED, Close, Ignored, InDistribution

_MEASURES = "a row a reading and network; columns as in `sessions.observe`, NaN if unmeasurable"
_CURVES = "% of choices to the right or green: context × sorting feature × level"
_PANELS = "a row a point of Fig. 4: panel, choice, level, time (s), x and y (z-scores)"


class Inside(Result):
    decoding: pd.DataFrame = part("a row a reading and network: r for each decoded value")
    choices: np.ndarray = part("values of x4", SOLVED)
    flows: dict[str, np.ndarray] = part(
        "1/s, by reading: networks × context × (drift, motion, colour) × choices", SOLVED
    )


class Networks(Result):
    networks: pd.DataFrame = part(_MEASURES)
    curves: np.ndarray = part(f"the reconstruction's networks × {_CURVES}")
    traces: dict[str, np.ndarray] = part(
        "by reading, the mean of x4: networks × `likeness.TRACE_TIME`"
    )
    shown: int = part("the network that is nearest to the authors' figures")
    trials: int = part("in each of the reconstruction's sessions")


class Edges(Result):
    panels: dict[str, pd.DataFrame] = part(f"by the way of smoothing; {_PANELS}")


class Variants(Result):
    networks: pd.DataFrame = part(_MEASURES)


class Beyond(Result):
    networks: pd.DataFrame = part(_MEASURES)
    curves: np.ndarray = part(f"the median network of our own model; {_CURVES}")
    panels: pd.DataFrame = part(f"the same network; {_PANELS}")


class Training(Result):
    amplifies_rounding = True

    first_losses: np.ndarray = part("at each of the first 20 updates", Close(0.001))
    last_losses: np.ndarray = part(
        "at each of the last 200",
        InDistribution(np.mean, 0.002, why="1,500 updates can amplify a processor's rounding"),
    )
    norms: np.ndarray = part("the length of each array of weights, at the end", Close(0.01))
    weights: dict[str, np.ndarray] = part("by name", Ignored("held through losses and norms"))


class Rnn(Result):
    curves: np.ndarray = part(_CURVES)
    panels: pd.DataFrame = part(_PANELS)
    slow_points: pd.DataFrame = part("a row a context and output; see `dynamics.slow_points`")


class Tuning(Result):
    """What each search tried, best first."""

    families: pd.DataFrame = part("as `searches.rank_families` gives them")
    feedbacks: pd.DataFrame = part(
        "keep, gain; error_authors (%), to_authors, and if that is alike"
    )
    noisy: pd.DataFrame = part("preset, noise, cue, lapse; error (%)")
    beyond: pd.DataFrame = part(
        "the tuned values; error_motion (%), to_monkey_motion, and their ranks"
    )
