"""Parameters of Wang (2002), Neuron 36:955. Cells are in the order of POOLS."""

from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParametersWithTask, quantity, resolve
from decisionbook.trials.tasks import ReactionTime

POOLS = POPULATIONS = ("pool 1", "pool 2", "non-selective", "inhibitory")

V_LEAK, V_THRESHOLD, V_RESET, V_INHIBITION = -70.0, -50.0, -55.0, -70.0  # mV; excitation is at 0
CAPACITANCE = np.array([0.5, 0.5, 0.5, 0.2])  # nF
G_LEAK = np.array([25.0, 25, 25, 20])  # nS
REFRACTORY = np.array([0.002, 0.002, 0.002, 0.001])  # s
G_EXTERNAL = np.array([2.1, 2.1, 2.1, 1.62])  # nS, as are the next three, for 2,000 cells
G_AMPA = np.array([0.05, 0.05, 0.05, 0.04])
G_NMDA = np.array([0.165, 0.165, 0.165, 0.13])
G_GABA = np.array([1.3, 1.3, 1.3, 1.0])  # `Parameters.g_gaba` replaces the first three
TAU_AMPA, TAU_GABA, TAU_NMDA, TAU_RISE = 0.002, 0.005, 0.1, 0.002  # s
NMDA_OPENING = 500.0  # 1/s
LATENCY = 0.0005  # s
REDRAW = 0.05  # s, between draws of the stimulus rates
BIN, WINDOW_BINS = 0.005, 10  # rates are read every 5 ms, over the last 50


class Parameters(ParametersWithTask):
    """The network, its stimulus, its read-out and its time step, in s and Hz."""

    neurons: int = quantity(2000, "", "cells, a fifth of them inhibitory", ge=100, le=200_000)
    f: float = quantity(0.15, "", "share of excitatory cells in each pool", ge=0.02, le=0.45)
    w_plus: float = quantity(1.7, "", "weight within a selective pool", ge=0)
    g_gaba: float = quantity(1.3, "nS", "GABA conductance onto excitatory cells", ge=0, le=10)
    background: float = quantity(2400.0, "Hz", "Poisson input to each cell", ge=0, le=4000)
    mu0: float = quantity(40.0, "Hz", "stimulus rate at zero coherence", ge=0, le=300)
    sigma: float = quantity(4.0, "Hz", "SD of the stimulus rates", ge=0, le=50)
    threshold: float = quantity(15.0, "Hz", "rate that ends a trial", gt=0)
    settle: float = quantity(0.5, "s", "background alone, before the stimulus", ge=0.05, le=10)
    non_decision_time: float = quantity(0.0, "s", "added to the decision time", ge=0, le=5)
    dt: float = quantity(1e-4, "s", "Euler step", ge=1e-6, le=1e-4)
    nmda_to_excitatory: float = quantity(1.0, "", "factor on their NMDA conductance", ge=0, le=2)
    nmda_to_inhibitory: float = quantity(1.0, "", "the same, for inhibitory cells", ge=0, le=2)

    LATER = ("nmda_to_excitatory", "nmda_to_inhibitory")

    def input_rates(self, coherence: ArrayLike) -> np.ndarray:
        """The mean stimulus to pools 1 and 2 in Hz, along the first axis, at a signed coherence.

        >>> Parameters().input_rates(0.5).tolist()
        [60.0, 20.0]
        """
        bias = np.asarray(coherence, dtype=float)
        return self.mu0 * np.array([1 + bias, 1 - bias])

    @property
    def w_minus(self) -> float:
        """Keeps a selective cell's total excitation at rest the same, whatever w+."""
        return 1 - self.f * (self.w_plus - 1) / (1 - self.f)

    @property
    def inhibition(self) -> np.ndarray:
        """The GABA conductance in nS onto each of POOLS."""
        return np.array([*3 * [self.g_gaba], G_GABA[-1]])

    @property
    def nmda(self) -> np.ndarray:
        """The NMDA conductance in nS onto each of POOLS."""
        return G_NMDA * [*3 * [self.nmda_to_excitatory], self.nmda_to_inhibitory]

    @property
    def sizes(self) -> np.ndarray:
        """The number of cells in each of POOLS."""
        excitatory = round(0.8 * self.neurons)
        pool = round(self.f * excitatory)
        return np.array([pool, pool, excitatory - 2 * pool, self.neurons - excitatory])

    @property
    def weights(self) -> np.ndarray:
        """To × from. The factor keeps total conductances the same at any size."""
        weights = np.ones((4, 4))
        weights[:2, :3] = self.w_minus
        weights[[0, 1], [0, 1]] = self.w_plus
        return weights * 2000 / self.neurons

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.w_minus < 0:
            raise InputError(
                f"w_plus must be at most 1/f = {1 / self.f:.3g}, or w- would be negative"
            )
        if abs(LATENCY / self.dt - round(LATENCY / self.dt)) > 1e-6:
            raise InputError("dt must divide the latency of 0.0005 s, as 0.0001 and 0.00002 do")
        return self


# The study `wang-search` looks for the w+ that gives the published 20 Hz in the delay.
_STRONGER = Parameters(w_plus=1.715)
_FIGURE_5 = ReactionTime(timeout=2)
PRESETS = MappingProxyType(
    {
        "book": _STRONGER.bringing(_FIGURE_5),
        "printed": Parameters().bringing(_FIGURE_5),
        "wang2002": Parameters(),
        "stronger": _STRONGER,
    }
)
DEFAULT_PRESET = "book"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """The parameters called `name`, with any values changed.

    "printed" is the paper's network. "book", the chapter's reconstruction, has about 1% more
    excitation within a pool. Both bring the paper's reaction-time task, with its 2 s of motion.

    >>> preset(neurons=1000).w_plus
    1.715
    """
    return resolve(name, PRESETS).replace(**changes)
