"""The two networks on which Wang's claims are judged, and nulls that lack their mechanisms."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from decisionbook.chapters.wang.protocols import FIRST_COHERENCE, REVERSAL_TASK, reversing
from decisionbook.models.wang.parameters import BIN, PRESETS, Parameters
from decisionbook.runtime.variants import Filling
from decisionbook.trials.tasks import LEVELS

PRINTED = PRESETS["wang2002"]
STRONGER = "stronger"  # the reconstruction
NETWORKS = ("printed", STRONGER)
RECONSTRUCTED = "the reconstruction"
NAMES = {"printed": "the printed network", STRONGER: RECONSTRUCTED}
EARLY = ", read after 0.5 s"  # ends the name of a reading of the reversals
EXTRA_WEIGHT = round(PRESETS[STRONGER].w_plus - PRINTED.w_plus, 6)
WEAK, USUAL, STRONG = 1.4, PRINTED.w_plus, 1.8  # the paper's three values of w+

# Other ways to fill the paper's gaps. The reconstruction was tuned with ours, and is not varied.
FILLINGS: dict[Filling, dict[str, float]] = {
    Filling("the rounding of GABA's 1.3 nS", "1.29"): {"g_gaba": 1.29},
    Filling("the rounding of GABA's 1.3 nS", "1.295"): {"g_gaba": 1.295},
    Filling("the rounding of GABA's 1.3 nS", "1.31"): {"g_gaba": 1.31},
    Filling("the starting state", "1.5 s of rest"): {"settle": 1.5},
    Filling("the time step", "0.02 ms"): {"dt": 2e-5},
}


def weight(reading: str, printed: float) -> float:
    """The reconstruction adds the same amount to every w+ that the paper uses."""
    return round(printed + EXTRA_WEIGHT * (reading == STRONGER), 6)


def networks(parameters: Parameters) -> dict[str, Parameters]:
    return {"printed": parameters, STRONGER: parameters.replace(w_plus=weight(STRONGER, USUAL))}


def names(parameters: Parameters, name: str) -> dict[str, str]:
    """What to call the `networks` of a model called `name`. Its changes, but for w+, reach both."""
    stronger = networks(parameters)[STRONGER]
    is_ours = stronger == PRESETS[STRONGER]
    other = RECONSTRUCTED if is_ours else f"{name} with w+ = {stronger.w_plus:g}"
    return {"printed": name, STRONGER: other}


def roles(reading: str, parameters: Parameters) -> dict[str, Parameters]:
    """A reading's network at each of the paper's three values of w+."""
    usual = networks(parameters)[reading]
    weak, strong = (usual.replace(w_plus=weight(reading, each)) for each in (WEAK, STRONG))
    return {"weak": weak, "usual": usual, "strong": strong}


def coin(trials: pd.DataFrame) -> pd.DataFrame:
    """A network that ignores the motion does at every level what this one did at zero."""
    blind = trials[trials["coherence"] == 0]
    correct = (blind["choice"] + 1) // 2
    return pd.concat(
        [blind.assign(coherence=c, correct=correct) for c in LEVELS], ignore_index=True
    )


def integrator(when: float, strength: float, accuracy: float) -> float:
    """How often the sum of all the noisy evidence, with no attractor, favours the first direction.

    Its noise is what makes it right with probability `accuracy` when nothing is reversed.
    """
    time = np.arange(BIN / 2, REVERSAL_TASK.duration, BIN)
    return ndtr(ndtri(accuracy) * reversing(time, when, strength).mean() / FIRST_COHERENCE)
