"""The readings of the paper that the chapter runs, and the other ways to fill its gaps."""

from collections.abc import Callable
from typing import Any

from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.runtime.variants import Filling

RECONSTRUCTION = "book"
PRINTED, BOOK, LEAKY = PRESETS["printed"], PRESETS[RECONSTRUCTION], PRESETS["leaky"]
SCRIPT, SLOW_LEAK = PRESETS["script"], PRESETS["slow-leak"]
FOR_FIG_3 = SCRIPT.replace(keep=0.5)  # of the script's neighbours, the nearest to that figure
INTEGRATOR = PRINTED.replace(keep=1, gain=PRINTED.tau)  # Eq. 1
# Fig. 2 displays a cue of 2, which needs a radius of 2. The rest is tuned on it alone.
SCREENSHOT = PRINTED.replace(cue=2, radius=2, gain=5, input_scale=0.4)
EDGES = {"printed": "mirrored", RECONSTRUCTION: "padded"}  # of the trial, in smoothing

# Each gives the changes that it makes to a reading, and is put to those that it changes.
FILLINGS: dict[Filling, Callable[[Parameters], dict[str, Any]]] = {
    Filling("the read-out", "whole choices at the end"): lambda _: {"read": "end"},
    Filling("the read-out", "a share of the time"): lambda _: {"read": "share"},
    Filling("the read-out", "a threshold"): lambda _: {"read": "threshold"},
    Filling("the read-out's filter", "30 ms"): lambda _: {"readout_synapse": 0.03},
    Filling("the cue", "held between trials"): lambda _: {"hold_cue": True},
    Filling("the cue", "through 200 ms"): lambda _: {"cue_synapse": 0.2},
    Filling("the radius", "half as large again"): lambda p: {"radius": 1.5 * p.radius},
    Filling("the regularisation", "0.01"): lambda _: {"regularisation": 0.01},
}
