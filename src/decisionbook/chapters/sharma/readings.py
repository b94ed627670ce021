"""The readings of the paper that the chapter runs, and the other ways to fill its gaps."""

from collections.abc import Callable
from typing import Any

from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.runtime.variants import Filling

RECONSTRUCTION = "book"
PRINTED, BOOK, LEAKY = PRESETS["printed"], PRESETS[RECONSTRUCTION], PRESETS["leaky"]
SCRIPT, SLOW_LEAK = PRESETS["script"], PRESETS["slow-leak"]
INTEGRATOR = PRINTED.replace(keep=1, gain=PRINTED.tau)  # Eq. 1
_KEEPING = PRINTED.replace(keep=0.75, read="share")  # a remark in the script offers this `keep`
# Fig. 2 displays a cue of 2. The script has that too, with this radius and this gate.
LARGE_CUE = _KEEPING.replace(cue=2, radius=2, gate_offset=2)
FAMILIES = {
    "as printed": PRINTED,
    "as printed, as a share": PRINTED.replace(read="share"),
    "keep 0.75, as a share": _KEEPING,
    "keep 0.75, at a random moment": _KEEPING.replace(read="random"),
    "keep 0.75 and gain 2, as a share": _KEEPING.replace(gain=2),
    "keep 0.75 and a cue of 2, as a share": LARGE_CUE,
    "the script": SCRIPT,
    "the script, with keep 0.75 and a fast cue": SCRIPT.replace(
        cue_synapse=0.005, keep=0.75, block=0
    ),
}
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
