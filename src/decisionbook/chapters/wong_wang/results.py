"""What the chapter's experiments return.

A `reading` is "printed", "wong2006" (the reconstruction), "windowed" (the report's values, read
through the 2006 window), a key of `readings.MAIN_READINGS`, or a null, such as "coin".
"""

import numpy as np
import pandas as pd

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED, Close


class Behaviour(Result):
    levels: pd.DataFrame = part("The table of `summarise` for each reading")
    weibull: pd.DataFrame = part("By reading: alpha, beta, and their _low and _high; NaN if no fit")


class Planes(Result):
    kinds: pd.DataFrame = part(
        "Every fixed point's kind, by reading and by plane: rest, zero, weak"
    )


class Bifurcations(Result):
    critical: pd.DataFrame = part(
        "By reading: whether it can_err at zero coherence, and the coherence at which the losing "
        "attractor vanishes (NaN for never)",
        SOLVED,
    )


class MainText(Result):
    """The model with recurrent AMPA, whose background current is corrected."""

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
    counts: pd.DataFrame = part("By reading and seed: trials, decided and remembered")
    epochs: pd.DataFrame = part(
        "By reading, seed, epoch (s) and coherence: winner and loser, in Hz"
    )
