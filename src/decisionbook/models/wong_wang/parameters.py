"""Parameters of the reduced model of Wong & Wang (2006), J Neurosci 26:1314.

The defaults are those printed by Ayers & Krishnamurthy (2008), Eqs 1-5.
"""

from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from decisionbook.errors import InputError
from decisionbook.runtime.fitted import Fitted
from decisionbook.runtime.parameters import ParametersWithTask, quantity, resolve
from decisionbook.trials.evidence import felt
from decisionbook.trials.tasks import ReactionTime

POPULATIONS = ("pool 1", "pool 2")
MOST_URGENCY = 150  # Hz
_MAX_WINDOW_SLIDES = 1000


class Parameters(ParametersWithTask):
    """The circuit, its read-out and its time step, in s, Hz and nA."""

    a: float = quantity(270.0, "Hz/nA", "gain of the rate function", gt=0, le=1e4)
    b: float = quantity(108.0, "Hz", "offset of the rate function", ge=0, le=1e4)
    d: float = quantity(0.154, "s", "sharpness of the rate function", ge=1e-3, le=10)
    gamma: float = quantity(0.641, "", "NMDA gates opened by a spike", gt=0, le=100)
    tau_s: float = quantity(0.06, "s", "NMDA decay time", gt=0, le=5)
    j_self: float = quantity(0.3725, "nA", "excitation within a pool", ge=0, le=10)
    j_cross: float = quantity(0.1137, "nA", "inhibition between pools", ge=0, le=10)
    i0: float = quantity(0.3297, "nA", "mean background current", ge=-10, le=10)
    j_ext: float = quantity(5e-4, "nA/Hz", "weight of the stimulus", ge=0, le=1)
    mu0: float = quantity(30.0, "Hz", "stimulus rate at zero coherence", ge=0, le=1e4)
    coherence_gain: float = quantity(0.45, "", "effect of coherence on that rate (f)", ge=0, le=1e3)
    sigma: float = quantity(0.009, "nA", "noise amplitude", ge=0, le=1)
    tau_noise: float = quantity(0.002, "s", "noise correlation time", gt=0, le=1)
    threshold: float = quantity(15.0, "Hz", "rate that ends a trial", gt=0)
    window: float = quantity(0.05, "s", "rates are averaged over this long", ge=0, le=1)
    slide: float = quantity(0.005, "s", "time between readings of the window", ge=0, le=1)
    non_decision_time: float = quantity(0.0, "s", "added to the decision time", ge=0, le=60)
    dt: float = quantity(1e-4, "s", "Euler step", ge=1e-6)
    # What fits add to the published model. These shape its input and its responses.
    urgency: float = quantity(0.0, "Hz", "added to both inputs every 10 tau_s, up to 150", ge=0)
    bias: float = quantity(0.0, "", "added to the coherence")
    exponent: float = quantity(1.0, "", "power to which coherence is raised", gt=0, le=10)
    gap_input: float = quantity(0.0, "Hz", "input to both pools between samples", ge=0, le=1e4)
    non_decision_sd: float = quantity(0.0, "s", "SD of the non-decision time", ge=0, le=5)
    lapse: float = quantity(0.0, "", "share of trials that are guesses", ge=0, le=1)
    lapse_span: float = quantity(2.0, "s", "a guess comes at any time up to this", gt=0, le=100)

    LATER = ("urgency", "bias", "exponent", "gap_input", "non_decision_sd", "lapse", "lapse_span")

    def input_rates(self, coherence: ArrayLike) -> np.ndarray:
        """Eq. 3: the inputs to pools 1 and 2 in Hz, which are mu0 (1 ± coherence_gain × coherence).

        `coherence` is a number, or an array such as one over time. The pools are the first axis of
        the result, so that a `stimulus` can return it as it is. Any `exponent` and `bias` are applied.
        """
        contrast = self.coherence_gain * (felt(coherence, self.exponent) + self.bias)
        return self.mu0 * np.array([1 + contrast, 1 - contrast])

    def urgency_at(self, time: np.ndarray) -> np.ndarray:
        """What both pools get, in Hz, so many seconds after the onset."""
        return np.minimum(self.urgency * time / (10 * self.tau_s), MOST_URGENCY)

    @property
    def steps_a_slide(self) -> int:
        return max(1, round(min(self.slide, self.window) / self.dt))

    @property
    def slide_time(self) -> float:
        """`slide`, rounded to whole steps."""
        return self.steps_a_slide * self.dt

    @property
    def slides_a_window(self) -> int:
        return max(1, round(self.window / self.slide_time))

    def longest_step(self, peak_input: float) -> float:
        """Half of the fastest time scale that an input of so many Hz can cause."""
        peak_current = self.j_self + self.i0 + self.j_ext * peak_input + 3 * self.sigma
        peak_rate = max(self.a * peak_current - self.b, 0) + 1 / self.d
        fastest = 1 / self.tau_s + self.gamma * (peak_rate + self.a * self.j_cross)
        return min(self.tau_noise, 1 / fastest) / 2

    def check_step(self, peak_input: float) -> None:
        limit = self.longest_step(peak_input)
        if self.dt > limit:
            raise InputError(
                f"dt = {self.dt:g} s is too long for stable Euler steps: "
                f"use at most {limit:.3g} s, half of the model's fastest time constant"
            )

    @model_validator(mode="after")
    def _check_timing(self) -> Self:
        self.check_step(self.mu0 * (1 + self.coherence_gain))
        if self.slides_a_window > _MAX_WINDOW_SLIDES:
            raise InputError(f"window must span at most {_MAX_WINDOW_SLIDES} slides; raise slide")
        return self


# The appendix of Wong & Wang (2006): the model without recurrent AMPA.
_APPENDIX = Parameters(
    tau_s=0.1,
    j_self=0.2609,
    j_cross=0.0497,
    i0=0.3255,
    j_ext=5.2e-4,
    coherence_gain=1.0,
    sigma=0.02,
    non_decision_time=0.1,
)
# Its main text, where recurrent AMPA of this strength (nC) is folded into the rate function.
_AMPA = 9.9026e-4
_MAIN_TEXT = _APPENDIX.replace(
    a=239_400 * _AMPA + 270,
    b=97_000 * _AMPA + 108,
    d=0.154 - 30 * _AMPA,
    j_self=0.1561,
    j_cross=0.0264,
    i0=0.35268,  # printed as 0.2346, which is silent; this value gives the published bifurcations
    j_ext=2.243e-4,
    sigma=0.007,
)

_NOISE_FIRST = ReactionTime(lead=0.5)  # as in the Wang lab's own script

PRESETS = MappingProxyType(
    {
        "book": _APPENDIX.bringing(_NOISE_FIRST),
        "printed": Parameters(window=0).bringing(_NOISE_FIRST),  # the report names no smoothing
        "ayers2008": Parameters(),
        "wong2006": _APPENDIX,
        "wong2006-ampa": _MAIN_TEXT,
        # Wong, Huk, Shadlen & Wang (2007), without that paper's input from the choice targets.
        "wong2007": Parameters(j_ext=1.1e-3, threshold=55.0, non_decision_time=0.225 + 0.075),
    }
)
DEFAULT_PRESET = "book"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """A published parameter set, with any values changed.

    "book" is the chapter's reconstruction, and "printed" the report's model. Both bring the
    chapter's task, which starts with half a second of noise. The manual lists the others.

    >>> preset("wong2006", sigma=0.01).tau_s
    0.1
    """
    return resolve(name, PRESETS).replace(**changes)


def circuit_of(given: Parameters | Fitted | str, condition: Any = None) -> Parameters:
    """The parameters themselves, a preset's, or those of a fit in one of its conditions."""
    if not isinstance(given, Fitted):
        if condition is not None:
            raise InputError("only a fit has conditions; leave condition out")
        return resolve(given, PRESETS)
    if given.model != "wong-wang":
        raise InputError(f"this needs the circuit, and not a fit of {given.model}; fit wong-wang")
    return given.as_parameters(condition)
