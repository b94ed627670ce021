"""Approximate 95% intervals: Wald's, stretched over the plausible part of the model's ridge.

Wald's alone are far too narrow along a ridge, which is flat and curved. The prior has no part in
their width.
"""

from typing import NamedTuple

import numpy as np

from decisionbook.analysis.psychometrics import Z95
from decisionbook.fitting.model import Free
from decisionbook.fitting.problem import Draw, Problem
from decisionbook.fitting.scores import Scores, probes, scores
from decisionbook.fitting.search import Found, ridge_mask

_LEAST_INFORMATION = 0.1
_WALD_REACH = 0.5  # along a ridge, in logarithms: beyond it, only the profile is believed
_SIMULATION = 1.1  # its noise moves the estimates too, and widens the intervals by this factor


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Spread:
    """How far the trials let any weighted sum of the coordinates move."""

    def __init__(self, problem: Problem, found: Found, jobs: int | None) -> None:
        self.problem, self.best = problem, found.best
        information, held = _information(problem, found.best, jobs), ridge_mask(problem)
        width = Z95 * (_SIMULATION if problem.model.simulated else 1)
        tether = np.diag(held * (width / _WALD_REACH) ** 2)
        self._wald = width * _root(information + tether, np.ones_like(held))
        self._across = width * _root(information, ~held)  # at one place on the ridge
        self._plausible = np.array([found.best, *found.plausible()])
        # +1 where an estimate is pressed against its upper limit, and -1 against its lower one.
        lowest, highest = problem.at_limits(found.best).T
        may_vanish = np.array([free.may_vanish for free in problem.free.values()], bool)
        self._pressed = 1 * highest - (lowest & ~may_vanish)

    def at_limit(self) -> dict[str, str]:
        """The parameters whose values are only bounds, each with "at least" or "at most"."""
        pressed = zip(self.problem.names, self._pressed, strict=True)
        return {name: "at least" if way > 0 else "at most" for name, way in pressed if way}

    def parameters(self) -> dict[str, Estimate]:
        """Cut to the limits of the search, but for the open end of a bound."""
        found = {}
        for (name, free), row in zip(
            self.problem.free.items(), np.eye(len(self.best)), strict=True
        ):
            way = row @ self._pressed
            limits = -np.inf if way < 0 else free.low, np.inf if way > 0 else free.high
            value, low, high = self._of(row, free)
            ends = np.clip([low, high], *limits).tolist()
            found[name] = Estimate(float(np.clip(value, free.low, free.high)), *ends)
        return found

    def derived(self) -> dict[str, Estimate]:
        """Each condition against the first, and the model's products.

        What makes single values unsure is often shared, and cancels in these.
        """
        names, free = self.problem.names, self.problem.free
        row = dict(zip(names, np.eye(len(names)), strict=True))
        found: dict[str, Estimate] = {}
        for varied in self.problem.design.vary:
            first, *others = (name for name, base in names.items() if base == varied)
            sign = "-" if free[first].step else "/"
            found |= {f"{n} {sign} {first}": self._of(row[n] - row[first], free[n]) for n in others}
        for factors in self.problem.model.products:
            if set(factors) <= set(names):
                found[" * ".join(factors)] = self._of(
                    np.sum([row[n] for n in factors], axis=0), free[factors[0]]
                )
        return found

    def _of(self, weights: np.ndarray, free: Free) -> Estimate:
        wald, across = (np.linalg.norm(weights @ root) for root in (self._wald, self._across))
        along = self._plausible @ weights
        low = min(along[0] - wald, along.min() - across)
        high = max(along[0] + wald, along.max() + across)
        ways = weights * self._pressed
        ends = -np.inf if ways.min() < 0 else low, np.inf if ways.max() > 0 else high
        return Estimate(*(free.from_search(end) for end in (along[0], *ends)))


def _root(information: np.ndarray, moving: np.ndarray) -> np.ndarray:
    """A square root of the covariance, while the other coordinates are held.

    A negative strength is the simulation's noise, and shows how much could hide in it.
    """
    strengths, directions = np.linalg.eigh(information[np.ix_(moving, moving)])
    root = np.zeros((len(moving), moving.sum()))
    root[moving] = directions / np.sqrt(np.maximum(np.abs(strengths), _LEAST_INFORMATION))
    return root


def _information(problem: Problem, at: np.ndarray, jobs: int | None) -> np.ndarray:
    """It multiplies scores from two simulations, so that their noise is not counted in it."""
    if not len(at):
        return np.empty((0, 0))
    moving = np.ones(len(at), bool)

    def scored(draw: Draw, steps: np.ndarray) -> Scores:
        return scores(problem, problem.evaluate(at, draw), steps, moving, jobs)

    pilot = scored(Draw(1, 2), probes(problem, None, moving))
    if not problem.model.simulated:
        return pilot.information
    steps = probes(problem, pilot, moving)
    one, other = scored(Draw(3, 3), steps), scored(Draw(3, 4), -steps)
    crossed = (one.slopes * problem.counts) @ other.slopes.T
    return (crossed + crossed.T) / 2
