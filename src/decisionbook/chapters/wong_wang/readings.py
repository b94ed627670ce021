"""The models on which the report's claims are judged."""

import numpy as np
import pandas as pd

from decisionbook.models.wong_wang.parameters import PRESETS, Parameters
from decisionbook.runtime.seeds import generator
from decisionbook.trials.table import trial_table

REPORT, APPENDIX = PRESETS["ayers2008"], PRESETS["wong2006"]

# The nulls. Without excitation it takes 320 Hz of input to bring both pools to the threshold.
NO_EXCITATION = REPORT.replace(j_self=0, mu0=320)
COIN = REPORT.replace(coherence_gain=0)
_DRIFT, _BOUND, _STEP = 14.0, 0.8, 0.002  # 1/s, -, s: about the monkeys' accuracy and pace


def as_printed(parameters: Parameters) -> Parameters:
    """The report names no read-out window, so no claim is given one as printed."""
    return parameters.replace(window=0)


def diffusion_trials(levels: tuple[float, ...], each: int, seed: int) -> pd.DataFrame:
    """The null for slow errors: evidence summed between fixed bounds, with no saddle."""
    rng, coherence = generator(seed, "diffusion"), np.repeat(levels, each)
    total, time = np.zeros(len(coherence)), np.zeros(len(coherence))
    while (running := np.flatnonzero(np.abs(total) < _BOUND)).size:
        total[running] += rng.normal(_DRIFT * coherence[running] * _STEP, np.sqrt(_STEP))
        time[running] += _STEP
    return trial_table(coherence, np.sign(total), seed, rt=time)
