"""The one likelihood under which every model is fitted and scored.

A model gives the distribution of its decision times for each coherence and outcome. A trial's
density, per second, adds a non-decision time to that and mixes in lapses.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from decisionbook.errors import InputError
from decisionbook.trials.table import check_coherences, decided

LAPSE = 0.02
LONGEST = 30  # s
_MOST_LEVELS = 8
_GRID = 400  # times at which densities are computed, and between which they are interpolated


class Timing(NamedTuple):
    """Reaction time = scale × decision time + a Gaussian non-decision time."""

    mean: float
    sd: float
    scale: float

    def standardise(self, times: np.ndarray | float, decisions: np.ndarray) -> np.ndarray:
        """The z-scores of reaction times, given decision times."""
        return (times - self.mean - self.scale * decisions) / self.sd


class Decisions(NamedTuple):
    """A model's probabilities as levels × (error, correct) × times. What is missing is undecided."""

    times: np.ndarray
    mass: np.ndarray


class Lapses(NamedTuple):
    """A lapse is a random choice at a uniform time, or with probability `silent` no response."""

    span: float
    silent: float

    @classmethod
    def covering(cls, trials: pd.DataFrame) -> "Lapses":
        span = max(2.0, float(np.ceil(trials["rt"].max())))
        return cls(span, 0.5 if trials["choice"].isna().any() else 0.0)


def check_trials(trials: pd.DataFrame) -> None:
    if isinstance(trials, pd.DataFrame) and "rt" not in trials:
        raise InputError("a fit needs reaction times; give --rt-column")
    times = decided(trials, "coherence", "rt", "correct")["rt"]
    check_coherences(trials["coherence"].unique())
    if not len(times) or times.min() <= 0 or times.max() > LONGEST:
        raise InputError(
            f"reaction times must be from 0 to {LONGEST} s; give --max-rt or --rt-unit"
        )


def levels_of(trials: pd.DataFrame) -> np.ndarray:
    """The coherences at which a model is solved. With many, densities are interpolated."""
    levels = np.unique(trials["coherence"].abs())
    if len(levels) <= _MOST_LEVELS:
        return levels
    return levels[0] + np.ptp(levels) * np.linspace(0, 1, _MOST_LEVELS + 1) ** 2


class Likelihood:
    """Trials, as counts of distinct cells so that the cost does not grow with their number."""

    def __init__(self, trials: pd.DataFrame, lapses: Lapses, deadline: float) -> None:
        self.levels, self.lapses, self.deadline = levels_of(trials), lapses, deadline
        place = np.interp(trials["coherence"].abs(), self.levels, range(len(self.levels))).round(2)
        outcome = trials["correct"].astype(float).fillna(-1)
        columns = {
            "place": place,
            "outcome": outcome,
            "rt": trials["rt"].where(outcome >= 0, 0).round(3),
        }
        cells = pd.DataFrame(columns).value_counts(sort=False)
        place, outcome, rt = cells.index.to_frame().to_numpy().T
        self.counts, self._outcome = cells.to_numpy(), outcome.astype(int)
        self.typical = float(trials["rt"].median())
        # Closer at short times, so that one very slow trial does not coarsen them all.
        self.times = rt.max() * np.linspace(0, 1, _GRID) ** 2
        self._level, self._time = (
            _between(place, len(self.levels)),
            _between(np.interp(rt, self.times, range(_GRID)), _GRID),
        )

    def log_densities(self, decisions: Decisions, timing: Timing) -> np.ndarray:
        """For each cell. An undecided trial has the probability of no response by the deadline."""
        model, span, silent = density(decisions, timing, self.times), *self.lapses
        answered = sum(
            a * b * model[level, self._outcome, time]
            for level, a in self._level
            for time, b in self._time
        )
        in_time = ndtr(timing.standardise(self.deadline, decisions.times))
        late = np.clip(1 - (decisions.mass @ in_time).sum(axis=1), 0, 1)
        silence = sum(share * late[level] for level, share in self._level)
        lapse = np.where(self._outcome < 0, silent, (1 - silent) / (2 * span))
        return np.log(
            (1 - LAPSE) * np.where(self._outcome < 0, silence, answered) + LAPSE * lapse + 1e-12
        )

    def per_trial(self, decisions: Decisions, timing: Timing) -> float:
        """The mean negative log-likelihood."""
        return float(-self.counts @ self.log_densities(decisions, timing) / self.counts.sum())


def _between(position: np.ndarray, size: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """The two neighbouring indices, each with its weight."""
    below = np.clip(position.astype(int), 0, size - 1)
    return [(below, 1 - position + below), (np.minimum(below + 1, size - 1), position - below)]


def density(decisions: Decisions, timing: Timing, times: np.ndarray) -> np.ndarray:
    """Reaction times' density without lapses, as levels × (error, correct) × times."""
    used = decisions.mass.max(axis=(0, 1)) > 1e-8
    z = timing.standardise(times, decisions.times[used, None])
    bell = np.exp(-0.5 * np.minimum(z**2, 100)) / (timing.sd * np.sqrt(2 * np.pi))
    return decisions.mass[..., used] @ bell
