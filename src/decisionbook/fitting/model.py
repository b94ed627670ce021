"""What a fit needs of a model.

A model has `shape` parameters, for which it must be solved again, and `timing` parameters, which
only move and stretch its decision times.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from math import exp
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from decisionbook.runtime.kernels.jit import kernel

Values = Mapping[str, float]


class Free(NamedTuple):
    """A fitted parameter. It is searched by its logarithm, or if it has a `step`, in such steps."""

    low: float
    start: float
    high: float
    unit: str
    meaning: str
    step: float | None = None
    may_vanish: bool = False  # its lower limit stands for none at all, which is no fault
    pull: float = 0.0  # towards `start`: the precision of a normal prior on its coordinate

    def to_search(self, value: float) -> float:
        return value / self.step if self.step else float(np.log(value))

    def from_search(self, coordinate: float) -> float:
        return float(coordinate * self.step if self.step else np.exp(coordinate))


NON_DECISION_SD = Free(0.01, 0.04, 0.5, "s", "its standard deviation", may_vanish=True)


def non_decision(longest: float) -> Free:
    return Free(0.01, 0.25, max(3, longest), "s", "mean non-decision time")


class Decisions(NamedTuple):
    """Probabilities as levels × (choice -1, choice +1) × even times. What is missing is undecided."""

    times: np.ndarray
    mass: np.ndarray
    margins: np.ndarray | None = None  # of a circuit: levels × the bins of `commitment`


@kernel
def _bells(centres: np.ndarray, step: float, count: int) -> np.ndarray:
    """exp(-z² / 2) around each of the `centres`, at `count` places a `step` apart from 0.

    Each value is its neighbour's times a ratio, since exponentials would be a sixth of a search.
    """
    bells = np.zeros((len(centres), count))
    shrinking = exp(-(step**2))
    for row, centre in enumerate(centres if count else centres[:0]):
        nearest = min(max(round(centre / step), 0), count - 1)
        z = nearest * step - centre
        for way in (-1, 1):
            place, value, ratio = nearest, exp(-(z**2) / 2), exp(-way * z * step - step**2 / 2)
            while 0 <= place < count and value > 1e-20:
                bells[row, place] = value
                place, value, ratio = place + way, value * ratio, ratio * shrinking
    return bells


class Timing(NamedTuple):
    """Reaction time = scale × decision time + a Gaussian non-decision time."""

    mean: float
    sd: float
    scale: float

    def density(self, decisions: Decisions, times: np.ndarray) -> np.ndarray:
        """Of reaction times, in 1/s: levels × choices × times."""
        arrivals = self.mean + self.scale * decisions.times
        likely = np.flatnonzero(decisions.mass.max(axis=(0, 1)) > 1e-8)
        count = min(np.searchsorted(arrivals, times[-1] + 6 * self.sd), likely.max(initial=0) + 1)
        step = np.diff(arrivals[:2]).sum() / self.sd
        bell = _bells((times - arrivals[0]) / self.sd, step or 1.0, int(count))
        return decisions.mass[..., :count] @ bell.T / (self.sd * np.sqrt(2 * np.pi))

    def answered(self, decisions: Decisions, time: float) -> np.ndarray:
        """The probability of a response by `time`, at each level."""
        z = (time - self.mean - self.scale * decisions.times) / self.sd
        return np.minimum((decisions.mass @ ndtr(z)).sum(axis=1), 1)


class Noise(NamedTuple):
    """How a simulated model is solved. The same noise serves every value of the parameters."""

    trials: int  # shared among the levels
    seed: int
    effort: float = 1  # for a model with a level for each trial


class Model(ABC):
    title: str
    shape: dict[str, Free]
    timing: dict[str, Free]
    bias: Free  # joins `shape` if it is asked for
    extras: Mapping[str, Free] = MappingProxyType({})  # each does so too, by the option of its name
    simulated = False
    ridge: str | None = None  # the parameter against which the others trade
    products: Sequence[tuple[str, ...]] = ()  # of parameters, better known than their factors
    starts: Sequence[Sequence[Values]] = [[{}]]  # a search runs from the best of each group
    committing_starts: Sequence[Sequence[Values]] = ()  # likewise, where a circuit must commit

    @abstractmethod
    def solve(self, values: Values, evidence: Any, noise: Noise) -> Decisions:
        """`evidence` holds signed coherences, or `Sequences`, raised to their exponent."""

    def time(self, values: Values) -> Timing:
        return Timing(values["non_decision_time"], values["non_decision_sd"], 1)

    def covers(self, decisions: Decisions, values: Values) -> bool:
        """Whether a solution is still long enough, now that the timing has changed."""
        return True
