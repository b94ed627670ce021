"""Parameters of Sharma, Komer, Stewart & Eliasmith (2016), Proceedings of CogSci 38.

The defaults are Eq. 1's integrator. Where the paper is silent they are Nengo's, but for the read-out's filter.
"""

from types import MappingProxyType
from typing import Any, Literal, Self

from pydantic import model_validator

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParameterSet, quantity, resolve

POPULATIONS = ("pfc", "choice")
Read = Literal["end", "threshold", "random", "share"]


class Parameters(ParameterSet):
    """The recurrent connection feeds back keep · x4 + gain · f(x).

    `adaptation` and `latch` are our own additions, and are off in every reading of the paper.
    """

    neurons: int = quantity(1000, "", "LIF neurons in pfc", ge=10, le=10_000)
    choice_neurons: int = quantity(200, "", "LIF neurons in the read-out", ge=10, le=10_000)
    min_rate: float = quantity(20.0, "Hz", "lowest maximum rate", ge=1)
    max_rate: float = quantity(120.0, "Hz", "highest maximum rate", le=400)
    tau: float = quantity(0.2, "s", "recurrent synapse", gt=0, le=10)
    input_scale: float = quantity(0.45, "", "multiplies both coherences", ge=0, le=10)
    keep: float = quantity(1.0, "", "share of x4 that is fed back", ge=0, le=2)
    gain: float = quantity(0.2, "", "weight of f(x); τ makes dx4/dt = f", ge=0, le=10)
    radius: float = quantity(1.0, "", "range that pfc represents", gt=0, le=10)
    cue: float = quantity(1.0, "", "size of the context input", ge=0, le=10)
    noise: float = quantity(0.0, "", "SD of each coherence from trial to trial", ge=0, le=1)
    lapse: float = quantity(0.0, "", "share of choices made by lot", ge=0, le=1)
    eval_points: Literal["ball", "task"] = quantity("ball", "", "where decoders are fitted")
    regularisation: float = quantity(0.1, "", "of the decoders", ge=1e-4, le=1)
    synapse: float = quantity(0.005, "s", "input and forward synapses", gt=0, le=1)
    readout_synapse: float = quantity(0.03, "s", "filter on the decoded choice", gt=0, le=1)
    read: Read = quantity("end", "", "when the choice is read, or share")
    threshold: float = quantity(0.5, "", "of the decoded choice, if read there", gt=0, le=10)
    adaptation: float = quantity(0.0, "", "share of each sensory input that fades", ge=0, le=1)
    adaptation_tau: float = quantity(0.3, "s", "how fast it fades", gt=0, le=10)
    latch: float = quantity(0.0, "", "self-excitation of x4 while a cue is on", ge=0, le=10)
    duration: float = quantity(0.75, "s", "stimulus", ge=0.05, le=10)
    delay: float = quantity(0.75, "s", "time between stimuli", ge=0, le=10)
    dt: float = quantity(0.001, "s", "time step", ge=1e-4, le=0.002)
    cue_synapse: float | None = quantity(None, "s", "on the cue, if not `synapse`", gt=0, le=1)
    sense_synapse: float | None = quantity(None, "s", "on motion and colour, likewise", gt=0, le=1)
    gate_offset: float = quantity(1.0, "", "stands for the 1s in Eq. 2", ge=0, le=10)
    block: int = quantity(0, "", "trials in a row with one context; 0 mixes them", ge=0)
    hold_cue: bool = quantity(False, "", "keep the cue on between trials")
    min_intercept: float = quantity(-1.0, "", "least x4 that wakes a read-out neuron", ge=-1, lt=1)
    max_intercept: float = quantity(0.9, "", "the greatest such x4", ge=-1, le=1)

    LATER = (
        *("cue_synapse", "sense_synapse", "gate_offset", "block", "hold_cue"),
        *("min_intercept", "max_intercept"),
    )

    @property
    def input_synapses(self) -> tuple[float, float, float]:
        """On context, motion and colour, in s."""
        senses = self.sense_synapse or self.synapse
        return self.cue_synapse or self.synapse, senses, senses

    @property
    def stimulus_steps(self) -> int:
        return round(self.duration / self.dt)

    @property
    def trial_steps(self) -> int:
        return self.stimulus_steps + round(self.delay / self.dt)

    @model_validator(mode="after")
    def _check_rates(self) -> Self:
        if self.min_rate > self.max_rate:
            raise InputError(f"min_rate must be at most max_rate, {self.max_rate:g} Hz")
        if self.min_intercept > self.max_intercept:
            raise InputError(f"min_intercept must be at most max_intercept, {self.max_intercept:g}")
        return self


# What Nengo does when f itself is given as the recurrent function.
_UNTRANSFORMED = Parameters(keep=0.0, gain=1.0)
_UNTUNED = _UNTRANSFORMED.replace(readout_synapse=0.005)  # Nengo's default
# The values of a public Nengo script of this network, whose author is unknown. It holds the cue
# between trials, where the paper's Fig. 2 has it off. It scores no trial, so `read` is our guess.
_SCRIPT = _UNTRANSFORMED.replace(
    radius=2,
    cue=2,
    gate_offset=2,
    input_scale=1,
    tau=0.1,
    cue_synapse=0.2,
    sense_synapse=0.2,
    block=36,
    min_intercept=0.2,
    max_intercept=1,
    readout_synapse=0.01,
    read="share",
)

PRESETS = MappingProxyType(
    {
        "book": _UNTUNED.replace(keep=0.75, gain=2, read="share"),  # the best of `sharma-families`
        "printed": _UNTUNED,
        "integrator": Parameters(),
        "untuned": _UNTUNED,
        "script": _SCRIPT,
        "slow-leak": _UNTUNED.replace(keep=0.9),  # the best of `sharma-search`
        # Tuned on the authors' figures alone, but read at a random moment, against their text.
        "leaky": Parameters(keep=0.75, gain=5.0, regularisation=0.005, read="random"),
        # Noise, cue and lapse come from `sharma-noise-search`: on the authors' curve, and on monkey A.
        "reconstructed": _UNTRANSFORMED.replace(noise=0.1, lapse=0.14),
        "fitted": _UNTRANSFORMED.replace(noise=0.18, cue=0.9, lapse=0.03, eval_points="task"),
    }
)
DEFAULT_PRESET = "book"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """A named set of values, with any of them changed.

    Args:
        name: `book` is the chapter's reconstruction. `printed` has the values in the paper's text,
            and feeds back Eq. 2 itself. The manual lists the others.
        changes: New values for fields of `Parameters`, in SI units.

    Returns:
        Frozen `Parameters`.

    Example:
        >>> preset("printed", tau=0.1).keep
        0.0
    """
    return resolve(name, PRESETS).replace(**changes)
