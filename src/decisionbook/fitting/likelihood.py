"""The one likelihood under which every model is fitted and scored.

A model gives the distribution of its decision times for each coherence and choice. A trial's
density, per second, adds a non-decision time to that, mixes in lapses, and allows for cuts on time.
Without times, it is the probability of the choice.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.model import Decisions, Timing

LAPSE = 0.02
_MOST_LEVELS = 8
_GRID = 250  # times at which densities are computed, and between which they are interpolated


class Clock(NamedTuple):
    """Which times a table can hold, in s. A lapse is a random choice at a uniform time."""

    span: float  # of the lapses
    silent: float  # the share of them that give no response
    deadline: float
    earliest: float | None = None  # cuts
    latest: float | None = None

    @classmethod
    def of(cls, trials: pd.DataFrame, deadline: float | None, cuts: Cuts) -> "Clock":
        longest, silent = float(trials["rt"].max()), 0.5 * trials["choice"].isna().any()
        return cls(max(2.0, float(np.ceil(longest))), silent, deadline or longest, *cuts)

    @property
    def reach(self) -> float:
        """No later decision matters."""
        return max(self.deadline, self.latest or 0)


class Responses(NamedTuple):
    """A model's predictions for the trials that a table keeps."""

    decisions: Decisions
    timing: Timing
    lapse: float
    clock: Clock

    def density(self, times: np.ndarray) -> np.ndarray:
        """In 1/s: levels × choices × times."""
        lapses = self.lapse * (1 - self.clock.silent) / (2 * self.clock.span)
        own = (1 - self.lapse) * self.timing.density(self.decisions, times)
        return (own + lapses * (times <= self.clock.span)) / self._kept()[:, None, None]

    def silence(self) -> np.ndarray:
        """The probability of no response by the deadline, at each level."""
        return (1 - self._answered(self.clock.deadline)) / self._kept()

    def _answered(self, time: float) -> np.ndarray:
        lapses = self.lapse * (1 - self.clock.silent) * min(time / self.clock.span, 1)
        return (1 - self.lapse) * self.timing.answered(self.decisions, time) + lapses

    def _kept(self) -> np.ndarray:
        clock, kept = self.clock, np.ones(len(self.decisions.mass))
        if clock.latest is not None:
            kept = self._answered(clock.latest)
            if clock.silent:  # trials without a response pass the cut too
                kept = np.minimum(kept + 1 - self._answered(clock.deadline), 1)
        if clock.earliest:
            kept -= self._answered(clock.earliest)
        return np.maximum(kept, 1e-9)


def choice_probabilities(decisions: Decisions, lapse: float) -> np.ndarray:
    """Levels × choices, for a task in which every trial ends in one."""
    return (1 - lapse) * decisions.mass.sum(axis=2) + lapse / 2


def levels_of(coherence: np.ndarray) -> np.ndarray:
    """The signed coherences at which a model is solved. With many, densities are interpolated."""
    sizes = np.unique(np.abs(coherence))
    if len(sizes) <= _MOST_LEVELS:
        return np.unique(coherence)
    knots = sizes[0] + np.ptp(sizes) * np.linspace(0, 1, _MOST_LEVELS + 1) ** 2
    return np.union1d(knots, -knots if coherence.min() < 0 else knots)


class Likelihood:
    """Trials, as counts of distinct cells so that the cost does not grow with their number."""

    def __init__(self, trials: pd.DataFrame) -> None:
        self.levels = levels_of(trials["coherence"].to_numpy())
        rows = np.column_stack(
            [
                np.interp(trials["coherence"], self.levels, range(len(self.levels))).round(2),
                trials["choice"].fillna(0),
                trials["rt"].fillna(0).round(3) if "rt" in trials else np.zeros(len(trials)),
            ]
        )
        cells, self.cell_of_trial, self.counts = np.unique(
            rows, axis=0, return_inverse=True, return_counts=True
        )
        place, choice, rt = cells.T
        self._undecided, self._side = choice == 0, (choice > 0).astype(int)
        # Closer at short times, so that one very slow trial does not coarsen them all.
        self._times = rt.max() * np.linspace(0, 1, _GRID) ** 2
        self._level = neighbours(place, len(self.levels))
        self.at_level = sum(  # so many trials
            np.bincount(level, share * self.counts, len(self.levels))
            for level, share in self._level
        )
        self._time = neighbours(np.interp(rt, self._times, range(_GRID)), _GRID)

    def of_responses(self, responses: Responses) -> np.ndarray:
        """Each cell's density; for an undecided trial, its probability."""
        density = responses.density(self._times)
        found = sum(
            a * b * density[level, self._side, time]
            for level, a in self._level
            for time, b in self._time
        )
        if self._undecided.any():
            silence = responses.silence()
            found = np.where(self._undecided, sum(a * silence[n] for n, a in self._level), found)
        return np.maximum(found, 1e-12)

    def of_choices(self, probabilities: np.ndarray) -> np.ndarray:
        """Each cell's probability."""
        return np.maximum(sum(a * probabilities[n, self._side] for n, a in self._level), 1e-12)


def neighbours(position: Any, size: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """The two indices on either side, each with its weight."""
    below = np.clip(position.astype(int), 0, size - 1)
    return [(below, 1 - position + below), (np.minimum(below + 1, size - 1), position - below)]
