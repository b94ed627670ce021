"""How a model is set to the tokens task. All else keeps the values of one of its presets."""

from types import MappingProxyType
from typing import Any, Literal

from decisionbook.runtime.parameters import ParameterSet, quantity, resolve

Model = Literal["ideal", "integrator", "wong-wang", "urgency", "sharma", "cisek", "gating"]
_READ_ONLY_BY = {
    "feed": ("integrator", "wong-wang", "urgency", "sharma", "cisek", "gating"),
    "gain": ("wong-wang", "urgency", "sharma", "cisek"),
    "drive": ("wong-wang", "urgency", "cisek"),
    "urgency": ("wong-wang", "urgency"),
    "cost": ("ideal",),
    "filter": ("gating",),
    "book": ("sharma", "cisek"),
}


class Parameters(ParameterSet):
    """Which model decides, what it is fed, and when it answers."""

    model: Model = quantity("ideal", "", "`urgency` is Wong-Wang with a rising input")
    feed: Literal["lead", "jumps"] = quantity("lead", "", "the lead on display, or the last jump")
    gain: float = quantity(1.0, "", "input for a token: a coherence, or Cisek's cues", ge=0, le=100)
    noise: float = quantity(0.5, "tokens", "SD of the misreading of each interval", ge=0, le=100)
    threshold: float = quantity(15.0, "", "activity that ends a trial, in the model's units", ge=0)
    drive: float = quantity(1.0, "", "input to both sides, against the model's own", ge=0, le=10)
    urgency: float = quantity(0.0, "Hz/s", "rise of the input to both pools", ge=0, le=100)
    cost: float = quantity(0.01, "", "of waiting for a token, in rewards (ideal)", ge=0, le=1)
    delay: float = quantity(0.0, "s", "added to the decision time", ge=0, le=1)
    filter: float = quantity(0.2, "s", "time constant of the evidence (gating)", gt=0, le=10)
    book: bool = quantity(
        False, "", "Sharma's `slow-leak` or Cisek's `book`, not `leaky` or `searched`"
    )

    @property
    def unused(self) -> list[str]:
        """The fields that this model does not read."""
        return [name for name, models in _READ_ONLY_BY.items() if self.model not in models]


# Each was fitted to people's choices and times on random trials.
_FITTED = (
    Parameters(model="ideal", feed="lead", noise=3.298, threshold=0.0, cost=0.01709, delay=0.09354),
    Parameters(model="integrator", feed="lead", noise=0.8262, threshold=0.8465, delay=0.6758),
    Parameters(model="integrator", feed="jumps", noise=0.456, threshold=0.3623, delay=0.7216),
    Parameters(
        model="wong-wang", feed="lead", gain=0.1286, noise=0.2203, threshold=22.78, drive=0.2502
    ),
    Parameters(
        model="wong-wang", feed="jumps", gain=0.6054, noise=0.2488, threshold=28.11, drive=0.201
    ),
    Parameters(
        model="urgency", feed="lead", gain=0.07476, noise=0.8373, drive=0.2636, urgency=1.438
    ),
    Parameters(
        model="urgency", feed="jumps", gain=0.2162, noise=0.1751, drive=0.2004, urgency=4.68
    ),
    Parameters(
        model="sharma", feed="lead", gain=0.05272, noise=0.5246, threshold=0.9507, delay=0.5766
    ),
    Parameters(
        model="sharma", feed="jumps", gain=0.3407, noise=0.368, threshold=1.294, delay=0.9974
    ),
    Parameters(model="cisek", feed="lead", gain=0.2363, noise=0.05, threshold=0.752, drive=0.4537),
    Parameters(
        model="cisek", feed="jumps", gain=0.3869, noise=0.2008, threshold=0.6548, drive=0.1967
    ),
    Parameters(
        model="gating", feed="lead", noise=2.897, threshold=6.841, filter=0.04427, delay=0.04891
    ),
    Parameters(
        model="gating", feed="jumps", noise=0.35, threshold=0.8428, filter=0.3979, delay=0.1749
    ),
)
PRESETS = MappingProxyType({f"{p.model}-{p.feed}": p for p in _FITTED})
DEFAULT_PRESET = "ideal-lead"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """The `Parameters` of the preset `name`, with any values in `changes` replaced.

    Each is one model, fed the lead or the jumps, as it was fitted to people.

    >>> preset("gating-lead", noise=2).model
    'gating'
    """
    return resolve(name, PRESETS).replace(**changes)
