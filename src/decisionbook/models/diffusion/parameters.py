"""Parameters of the diffusion models, under the names that a fit gives them."""

from types import MappingProxyType
from typing import Any, Self

from pydantic import model_validator

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParametersWithTask, quantity, resolve

POPULATIONS = ("evidence",)


class Parameters(ParametersWithTask):
    """dx = (drift × coherence − leak × x) dt + dW, between bounds at ±bound × exp(−collapse × t)."""

    drift: float = quantity(10.0, "1/s", "drift at full coherence", ge=0, le=1e9)
    bound: float | None = quantity(0.8, "", "from the middle to either bound; None for none", gt=0)
    leak: float = quantity(0.0, "1/s", "pull back to the middle; if negative, it amplifies")
    collapse: float = quantity(0.0, "1/s", "rate at which the bounds fall", ge=0)
    drift_sd: float = quantity(0.0, "1/s", "SD of the drift from trial to trial", ge=0, le=1e3)
    bias: float = quantity(0.0, "", "start, as a share of the bound; without one, the start itself")
    shift: float = quantity(0.0, "", "added to a forced choice's evidence, in SDs of its noise")
    exponent: float = quantity(1.0, "", "power to which coherence is raised", gt=0, le=10)
    non_decision_time: float = quantity(0.3, "s", "added to the decision time", ge=0, le=60)
    non_decision_sd: float = quantity(0.0, "s", "its standard deviation", ge=0, le=5)
    lapse: float = quantity(0.0, "", "share of trials that are guesses", ge=0, le=1)
    lapse_span: float = quantity(2.0, "s", "a guess comes at any time up to this", gt=0, le=100)
    dt: float = quantity(0.001, "s", "step", ge=1e-6, le=0.01)

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.bound is None and self.collapse:
            raise InputError("a collapse needs a bound; give one, or leave collapse out")
        if self.bound is not None and abs(self.bias) >= 1:
            raise InputError(f"bias is a share of the bound, between -1 and 1, not {self.bias:g}")
        if abs(self.leak) * self.dt > 1:
            raise InputError(f"this leak needs a dt of at most {1 / abs(self.leak):.3g} s")
        return self


class Plain(Parameters):
    """Without a leak, and with flat bounds."""

    @model_validator(mode="after")
    def _check_plain(self) -> Self:
        if self.leak or self.collapse:
            raise InputError("ddm has no leak and no collapse; use gddm")
        return self


PRESETS = MappingProxyType({"gddm": Parameters(), "ddm": Plain()})
DEFAULT_PRESET = "gddm"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """The model "gddm" or "ddm", with any values changed. The two are alike until a leak is set.

    >>> preset("gddm", leak=2).bound
    0.8
    """
    return resolve(name, PRESETS).replace(**changes)
