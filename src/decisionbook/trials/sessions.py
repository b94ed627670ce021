"""Trials that follow one another without a reset."""

import numpy as np

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParameterSet, quantity
from decisionbook.runtime.seeds import generator


class Consecutive(ParameterSet):
    """A `session` in which each trial starts where the last one ended.

    >>> Consecutive(0.5, inhibition=60).decay
    0.2
    """

    pause: float = quantity(1.0, "s", "from a trial's end to the next onset", ge=0.05, le=60)
    inhibition: float = quantity(0.0, "Hz", "taken from both inputs after a choice", ge=0, le=2400)
    decay: float = quantity(0.2, "s", "time constant of that inhibition", gt=0)

    def __init__(self, pause: float, inhibition: float = 0.0, decay: float = 0.2) -> None:
        super().__init__(pause=pause, inhibition=inhibition, decay=decay)

    def fading(self, elapsed: np.ndarray | float) -> np.ndarray:
        """The share of an inhibition that is left so many seconds later."""
        return np.exp(-np.asarray(elapsed) / self.decay)

    def next_inhibition(self, last: float, elapsed: float, chose: bool) -> float:
        """In Hz, as a trial ends whose pause began with `last`."""
        return float(last * self.fading(elapsed) + self.inhibition * chose)


def check_session(session: Consecutive | None) -> None:
    if not (session is None or isinstance(session, Consecutive)):
        raise InputError(f"session must be Consecutive(pause), not {session!r}")


def shuffled(levels: np.ndarray, trials: int, seed: int) -> np.ndarray:
    """Each trial's level. Taken in turn, they would pass for an effect of one trial on the next.

    With a level for each trial, the order is the reader's own.
    """
    if trials <= len(levels):
        return levels[:trials]
    return generator(seed, "order of a session").permutation(np.resize(levels, trials))
