"""The models on which the claims are judged, and the other ways to fill the papers' gaps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from decisionbook.models.wong_wang.parameters import PRESETS, Parameters
from decisionbook.runtime.variants import Filling

REPORT, APPENDIX = PRESETS["ayers2008"], PRESETS["wong2006"]
PRINTED_NAME = "the printed model"
NOISE_FIRST = 0.5  # s before the motion, as in the Wang lab's own script, wong06.m

AMPA = "wong2006-ampa"
MAIN_TEXT = PRESETS[AMPA].replace(sigma=0.008)  # the noise of its Fig. 3
# Its readings: as printed, reconstructed, and the null for its bifurcations.
MAIN_PRINTED, MAIN_NO_EXCITATION = "main text", "main, no excitation"
MAIN_COIN = "main, coin"  # the null for its choices
MAIN_READINGS = {
    MAIN_PRINTED: MAIN_TEXT.replace(i0=0.2346),
    AMPA: MAIN_TEXT,
    MAIN_NO_EXCITATION: MAIN_TEXT.replace(j_self=0),
}

# The nulls. Without excitation it takes 320 Hz of input to bring both pools to the threshold.
NO_EXCITATION = REPORT.replace(j_self=0, mu0=320)
COIN = REPORT.replace(coherence_gain=0)
_DRIFT, _BOUND = 14.0, 0.8  # 1/s, -: about the monkeys' accuracy and pace


def as_printed(parameters: Parameters) -> Parameters:
    """The report names no read-out window, so no claim is given one as printed."""
    return parameters.replace(window=0)


class Variation(NamedTuple):
    change: Callable[[Parameters], Parameters] = lambda p: p
    lead: float = NOISE_FIRST


FILLINGS = {
    Filling("the starting state", "no noise first"): Variation(lead=0),
    Filling("the starting state", "1 s of noise"): Variation(lead=1),
    Filling("the read-out", "a 50 ms mean"): Variation(lambda p: p.replace(window=0.05)),
    Filling("the read-out", "unsmoothed"): Variation(as_printed),
    Filling("what σ means", "the noise's SD"): Variation(
        lambda p: p.replace(sigma=p.sigma * 2**0.5)
    ),
}


def diffusion_levels(levels: tuple[float, ...]) -> pd.DataFrame:
    """The null for slow errors: evidence summed between fixed bounds, with no saddle.

    It is solved exactly, since its errors take just as long as its correct choices, and a sample
    would make them slower by chance.
    """
    product = _DRIFT * _BOUND * np.maximum(levels, 1e-9)
    time = _BOUND**2 * np.tanh(product) / product
    times = {"rt_correct": time, "rt_error": time, "rt_correct_sem": 0.0, "rt_error_sem": 0.0}
    return pd.DataFrame({"coherence": levels, "accuracy": expit(2 * product), **times})
