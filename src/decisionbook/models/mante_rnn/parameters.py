"""Parameters of the network of Mante, Sussillo, Shenoy & Newsome (2013), Nature 503:78."""

from types import MappingProxyType
from typing import Any, Self

from pydantic import model_validator

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParameterSet, quantity, resolve

POPULATIONS = ("hidden",)
COHERENCES = (-0.5, -0.12, -0.03, 0.03, 0.12, 0.5)
NOISE_STEP = 0.001  # s: the step for which the noise amplitudes are stated


class Parameters(ParameterSet):
    """τ dx/dt = -x + W tanh(x) + B u + b + noise, with one linear output."""

    units: int = quantity(100, "", "tanh units", ge=2, le=1000)
    tau: float = quantity(0.01, "s", "time constant", gt=0, le=1)
    signal: float = quantity(0.3, "", "input at full coherence", ge=0, le=100)
    input_noise: float = quantity(1.0, "", "SD of each sensory input in a 1 ms step", ge=0, le=100)
    unit_noise: float = quantity(0.1, "", "SD of each unit's drive in a 1 ms step", ge=0, le=10)
    lead: float = quantity(0.1, "s", "context alone, before the stimulus", ge=0.01, le=5)
    duration: float = quantity(0.75, "s", "stimulus", ge=0.05, le=5)
    dt: float = quantity(0.001, "s", "time step", ge=1e-4)
    training_dt: float = quantity(0.005, "s", "time step in training", ge=1e-4)
    updates: int = quantity(1500, "", "Adam steps", ge=1, le=100_000)
    batch: int = quantity(16, "", "trials an Adam step", ge=2, le=1024)
    learning_rate: float = quantity(3e-4, "", "Adam's peak step size", gt=0, le=1)

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        for name in ("dt", "training_dt"):
            if getattr(self, name) > self.tau / 2:
                raise InputError(f"{name} must be at most {self.tau / 2:g} s, half of tau")
        return self


PRESETS = MappingProxyType(dict.fromkeys(("book", "printed", "mante2013"), Parameters()))
DEFAULT_PRESET = "book"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """The `Parameters` of the paper's network, with any values changed.

    Every preset is that network, as Sharma's chapter trains it.

    >>> preset(units=50).units
    50
    """
    return resolve(name, PRESETS).replace(**changes)
