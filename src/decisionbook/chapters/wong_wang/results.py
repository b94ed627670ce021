"""What the chapter's experiments return.

A `reading` is "printed", "wong2006" (the reconstruction), "windowed" (the report's values, read
through the 2006 window), a key of `readings.MAIN_READINGS`, or a null, such as "coin".
"""

import numpy as np
import pandas as pd

from decisionbook.analysis.portraits import Portrait
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED, Close


class Behaviour(Result):
    levels: pd.DataFrame = part("The table of `summarise` for each reading")
    weibull: pd.DataFrame = part("By reading: alpha, beta, and their _low and _high; NaN if no fit")


class Ramps(Result):
    """Rates in Hz, on trials that pool 1 won. They are NaN where there is no such trial."""

    time: np.ndarray = part("s", SOLVED)
    threshold: float = part("Hz", SOLVED)
    rates: np.ndarray = part("SHOWN_LEVELS × five trials × time × pools")
    from_onset: np.ndarray = part("The winner's mean: SHOWN_LEVELS × time since the onset")
    to_decision: np.ndarray = part("The same by time before the decision")


class Planes(Result):
    rest: Portrait = part("No stimulus")
    zero: Portrait = part("0% coherence")
    weak: Portrait = part("6.4%")
    strong: Portrait = part("51.2%")
    full: Portrait = part("100%")
    strong2006: Portrait = part("51.2%, with the 2006 values")
    full2006: Portrait = part("100%, with the 2006 values")
    kinds: pd.DataFrame = part(
        "Every fixed point's kind, by reading and by plane: rest, zero, weak"
    )


class Paths(Result):
    """The first trial that each pool won, as winners × time × (S1, S2); NaN if it won none."""

    zero: np.ndarray = part("At 0% coherence")
    weak: np.ndarray = part("At 6.4%")


class Branches(Result):
    """Fixed points along one parameter: its value, their branch, s1, s2, kind and rate (Hz)."""

    coherence: pd.DataFrame = part("From 0 to 1", SOLVED)
    mu0: pd.DataFrame = part("From 0 to 100 Hz, at zero coherence", SOLVED)
    mu0_points: np.ndarray = part("Hz, at which their number changes", SOLVED)


class Bifurcations(Result):
    printed: Branches = part("The report's values")
    wong2006: Branches = part("Those of the 2006 appendix")
    critical: pd.DataFrame = part(
        "By reading: whether it can_err at zero coherence, and the coherence at which the losing "
        "attractor vanishes (NaN for never)",
        SOLVED,
    )


class MainText(Result):
    """The model with recurrent AMPA, whose background current is corrected."""

    planes: dict[str, Portrait] = part("By title: at rest, and at three coherences")
    branches: pd.DataFrame = part("Fixed points from μ0 = 0 to 100 Hz, as in `Branches`", SOLVED)
    pitchforks: pd.DataFrame = part(
        "By reading: the μ0 in Hz at which the symmetric state's stability is lost, and regained",
        SOLVED,
    )
    critical: float = part("The coherence at which the losing attractor vanishes", SOLVED)
    printed_rate: float = part("Hz at rest, with the printed background current", SOLVED)


class Basins(Result):
    areas: pd.DataFrame = part(
        "By reading and coherence: the correct basin's share of the plane, and its sampling error",
        Close(0.001, span=1),
    )
    # Basins may differ on their boundaries, which would excuse a fault in the integrator.
    moves: np.ndarray = part("Of a few starts, in one step of 5 ms: starts × (S1, S2)", SOLVED)


class Memory(Result):
    time: np.ndarray = part("s since the motion's onset", SOLVED)
    rates: np.ndarray = part("Hz as printed, on trials that pool 1 won: LEVELS × time × pools")
    counts: pd.DataFrame = part("By reading and seed: trials, decided and remembered")
    epochs: pd.DataFrame = part(
        "By reading, seed, epoch (s) and coherence: winner and loser, in Hz"
    )
