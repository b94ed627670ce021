"""Parameters of Saxe & Herbach, "A model of perceptual decision making in lateral intraparietal area".

The paper gives the first eight. The hidden layer's size and the training are ours.
"""

from types import MappingProxyType
from typing import Any

from decisionbook.runtime.parameters import ParameterSet, quantity, resolve

POPULATIONS = ("hidden",)
LEVELS = (0.03, 0.06, 0.12, 0.24, 0.48)
REWARDS = ((1, 1), (2, 1), (1, 2), (2, 2))  # drops for a correct choice: (right, left)


class Parameters(ParameterSet):
    """The measurement model, the network's noise, and its training."""

    samples: int = quantity(15, "", "motion samples in a trial (T)", ge=1, le=100_000)
    viewing_time: float = quantity(5.0, "", "of the matched diffusion (t_f)", gt=0, le=1e6)
    drift: float = quantity(1.0, "", "its drift at full coherence (a)", ge=0, le=1e6)
    diffusion: float = quantity(1.0, "", "its noise (k); 0 is certain evidence", ge=0, le=1e6)
    synaptic_noise: float = quantity(0.0, "", "scale of ζ's variance (α)", ge=0, le=10)
    depression: float = quantity(0.1, "", "saturation of ζ's variance (a)", ge=0, le=100)
    fast_noise: float = quantity(0.0, "", "variance of η, drawn each step", ge=0, le=10)
    slow_noise: float = quantity(0.0, "", "variance of ν, drawn each trial", ge=0, le=10)
    prior: float = quantity(0.5, "", "probability that the answer is right", ge=0, le=1)
    lead: int = quantity(10, "", "steps of rewards alone, before the motion", ge=1, le=100)
    hidden: int = quantity(20, "", "hidden units", ge=1, le=500)
    rate_cost: float = quantity(0.0, "", "weight of the mean rate in the loss", ge=0, le=100)
    weight_decay: float = quantity(0.0, "", "shrinks all weights at each Adam step", ge=0, le=10)
    updates: int = quantity(1500, "", "Adam steps", ge=1, le=1_000_000)
    batch: int = quantity(32, "", "trials an Adam step", ge=1, le=4096)
    learning_rate: float = quantity(0.03, "", "Adam's first step size", gt=0, le=1)
    start_scale: float = quantity(1.0, "", "starting weights' SD × √(their inputs)", gt=0, le=10)
    input_decay: float = quantity(0.0, "", "as weight_decay, for input weights alone", ge=0, le=10)
    recurrent: bool = quantity(True, "", "whether hidden units connect to one another")


_RECONSTRUCTED = Parameters(start_scale=3, input_decay=0.3)
PRESETS = MappingProxyType(
    {
        "book": _RECONSTRUCTED,
        "printed": Parameters(),
        "noiseless": Parameters(),
        "noisy": Parameters(synaptic_noise=0.1, fast_noise=0.001, slow_noise=0.001),
        "reconstructed": _RECONSTRUCTED,
    }
)
DEFAULT_PRESET = "book"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """The `Parameters` of a preset, with any values changed.

    `printed` is the paper's first model, and `noisy` its second. `book`, the chapter's
    reconstruction, is the first with the training that a search chose.

    >>> preset("noisy", hidden=8).hidden
    8
    """
    return resolve(name, PRESETS).replace(**changes)


def with_noise(p: Parameters) -> Parameters:
    """`p` with the paper's three kinds of noise."""
    kinds = {"synaptic_noise", "fast_noise", "slow_noise"}
    return p.replace(**PRESETS["noisy"].model_dump(include=kinds))
