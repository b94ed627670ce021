"""How the likelihood changes around a point, by finite differences."""

from typing import NamedTuple

import numpy as np

from decisionbook.fitting.problem import Point, Problem
from decisionbook.runtime.parallel import parallel_map

_SMALL = 0.002  # a step for what has no noise
_BLIND = 0.03  # a step for a simulation of which nothing is known yet
_CHANGE = 0.12  # or else one that moves a typical trial's log density by this much
_LONGEST = 0.2


class Scores(NamedTuple):
    """Each cell's log density, differentiated."""

    slopes: np.ndarray  # coordinates × cells
    counts: np.ndarray
    room_slopes: np.ndarray  # of the point's `room`, by coordinate

    @property
    def information(self) -> np.ndarray:
        return (self.slopes * self.counts) @ self.slopes.T


def probes(problem: Problem, known: Scores | None, moving: np.ndarray) -> np.ndarray:
    """A step for each `moving` coordinate, as the rows of a matrix.

    Along the circuit's valley, slopes in its own parameters are small differences of large, noisy
    numbers. So each step moves the coordinates before it too, by as much as makes up for it, and is
    long enough to be seen. The timing comes first, since its steps need no new solution.
    """
    noisy = problem.is_shape & problem.model.simulated
    steps = np.diag(np.where(noisy, _BLIND, _SMALL))
    if known is None or not noisy.any():
        return steps
    order = np.concatenate([np.flatnonzero(moving & ~noisy), np.flatnonzero(moving & noisy)])
    square = np.ix_(order, order)
    per_trial = known.information / known.counts.sum() / _CHANGE**2
    long = np.zeros_like(steps)
    long[square] = np.linalg.inv(
        np.linalg.cholesky(per_trial[square] + np.eye(len(order)) / _LONGEST**2)
    )
    return np.where(noisy[:, None], long, steps)


def scores(
    problem: Problem, point: Point, steps: np.ndarray, moving: np.ndarray, jobs: int | None
) -> Scores:
    """By these steps, which may cross a limit a little. Coordinates not `moving` get zeros."""

    def change(step: np.ndarray) -> tuple[np.ndarray, float]:
        moved = problem.evaluate(point.at + step, point.draw, point)
        # Unlike a difference of logarithms, this has a mean of zero however long the step.
        return moved.densities / densities - 1, moved.room - point.room

    densities, steps = point.densities, steps[moving]
    if problem.model.simulated and problem.is_shape[moving].any():
        changes = list(parallel_map(change, steps, jobs=jobs))
    else:
        changes = [change(step) for step in steps]
    slopes = np.zeros((len(moving), len(densities)))
    room_slopes = np.zeros(len(moving))
    of_densities, of_room = zip(*changes, strict=True)
    slopes[moving] = np.linalg.solve(steps[:, moving], of_densities)
    room_slopes[moving] = np.linalg.solve(steps[:, moving], of_room)
    return Scores(slopes, problem.counts, room_slopes)
