"""Finding a model's most likely parameters.

The circuit's likelihood is a long, narrow valley. Steps by the method of Berndt, Hall, Hall and
Hausman (1974) follow it, since they measure distance by how much the predictions change.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from decisionbook.analysis.psychometrics import WORTH_A_LAPSE
from decisionbook.fitting.model import Values
from decisionbook.fitting.problem import Draw, Point, Problem
from decisionbook.fitting.scores import Scores, probes, scores

PLAUSIBLE = 3.4  # log-likelihood below the best: 1.9 for 95%, and 1.5 for the simulation's noise
_DAMPING = 0.3  # information that is added in every direction, so that flat ones get finite steps
_ROUGH_NOISE = 15  # in log-likelihood
_LOST = 0.05  # in log-likelihood a trial
_LONGEST_STRIDE = 1.0
_HINT = 1.0  # standard errors, by which lapses must seem to exceed the usual to earn a search
_RIDGE_STRIDES = 0.25 * 1.5 ** np.arange(7)


class Stage(NamedTuple):
    draw: Draw
    steps: int
    radius: float  # the longest first step, in any one coordinate
    enough: float  # a gain in log-likelihood that is not worth another step
    patience: int = 1  # the steps over which that gain is counted


_ROUGH = Stage(Draw(0.3), 12, 0.6, 2, patience=2)
_MIDDLE = Stage(Draw(1), 10, 0.4, 1, patience=2)
_RIDGE = Stage(Draw(1), 3, 0.3, 2)
_FINE = Stage(Draw(2.5), 6, 0.3, 0.4, patience=2)
_EXACT = Stage(Draw(1), 60, 0.6, 0.02)
_TIMING = Stage(Draw(1), 5, 0.5, 1)
# What a hasty search hardly meets, and a study of fits must therefore declare.
SETTINGS = (
    PLAUSIBLE,
    _ROUGH_NOISE,
    _LOST,
    _LONGEST_STRIDE,
    _RIDGE_STRIDES,
    _ROUGH,
    _MIDDLE,
    _RIDGE,
    _FINE,
    _EXACT,
    _TIMING,
)


class Found(NamedTuple):
    """All in search coordinates. Costs are negative log-likelihoods of all the trials."""

    best: np.ndarray
    cost: float  # with the prior
    ridge: np.ndarray  # the best points along the model's ridge, in order: points × coordinates
    ridge_costs: np.ndarray


class Foothold(NamedTuple):
    """A point, and the latest scores from near it."""

    point: Point
    scores: Scores | None = None


def search(problem: Problem, jobs: int | None, tick: Callable[[], object]) -> Found:
    """Unless the design says what to do with lapses, they are a last coordinate if they gain enough."""
    held = Search(problem, jobs, tick).run()
    if problem.design.lapse is not None or problem.design.asks_for("lapse"):
        return held
    lapsing = Search(problem.changed(lapse=True), jobs, tick)
    if lapsing.pull_on("lapse", problem.named(held.best)) < _HINT:
        return held
    free = lapsing.run()
    return free if free.cost < held.cost - WORTH_A_LAPSE else held


class Search:
    def __init__(self, problem: Problem, jobs: int | None, tick: Callable[[], object]) -> None:
        self.problem, self.jobs, self._tick = problem, jobs, tick
        self._most = 1 if problem.design.hasty else None
        self._all = np.ones(len(problem.names), bool)

    def run(self) -> Found:
        model = self.problem.model
        stage = _ROUGH if model.simulated else _EXACT
        starts = [
            [self._start(each, stage.draw) for each in group[: self._most]]
            for group in model.starts
        ]
        firsts = (Foothold(self._retime(min(group, key=_cost))) for group in starts)
        ends, ridge = [self._descend(first, self._all, stage) for first in firsts], []
        if model.simulated:
            ends = [self._descend(end, self._all, _MIDDLE) for end in _contenders(ends)]
            ridge = self._follow_ridge(_best(ends))
            ends = [self._descend(_best(ridge or ends), self._all, _FINE)]
        best = _best(ends).point
        return Found(
            best.at,
            best.cost,
            np.array([each.point.at for each in ridge]).reshape(len(ridge), len(best.at)),
            np.array([each.point.nll for each in ridge]),
        )

    def pull_on(self, name: str, values: Values) -> float:
        """Rao's score test: by how many standard errors a step from `values` would raise `name`."""
        problem = self.problem
        point = problem.evaluate(problem.coordinates(values), _MIDDLE.draw)
        moving: Any = ~problem.at_limits(point.at).any(axis=1)
        known = scores(problem, point, probes(problem, None, moving), moving, self.jobs)
        place = list(problem.names).index(name)
        covariance = np.linalg.inv(self._curvature(known))[place]
        return float(covariance @ self._uphill(point, known) / np.sqrt(covariance[place]))

    def _uphill(self, point: Point, known: Scores) -> np.ndarray:
        return known.slopes @ known.counts + self.problem.pulls * (self.problem.usual - point.at)

    def _start(self, shape: Values, draw: Draw) -> Point:
        """The best of a few timings."""
        points: list[Point] = []
        for timing in _timing_starts(self.problem):
            at = self.problem.coordinates({**shape, **timing})
            points.append(self.problem.evaluate(at, draw, points[-1] if points else None))
        return min(points, key=_cost)

    def _follow_ridge(self, start: Foothold) -> list[Foothold]:
        """The profile likelihood of the parameter against which the others trade."""
        held = ridge_mask(self.problem)
        if not held.any() or start.scores is None:
            return []
        along = np.linalg.solve(self._curvature(start.scores), held)
        found, (low, high) = [start], self.problem.limits[held][0]
        for direction in (-1, 1):
            last, slope = start, along / along[held]
            for stride in direction * _RIDGE_STRIDES[: self._most]:
                here = last.point.at
                move = np.clip(here[held][0] + stride, low, high) - here[held][0]
                if abs(move) < 0.01 or last.point.nll > _best(found).point.nll + 1.5 * PLAUSIBLE:
                    break
                guess = self._venture(last.point, move * slope)
                last = self._descend(Foothold(guess, last.scores), ~held, _RIDGE)
                found.append(last)
                slope = (last.point.at - here) / (last.point.at - here)[held]
        return sorted(found, key=lambda each: each.point.at[held][0])

    def _venture(self, point: Point, step: np.ndarray) -> Point:
        """Take the step, or less of it if the valley bends away."""
        for share in (1, 0.5, 0.25):
            moved = self._retime(self._move(point, share * step))
            if moved.cost < point.cost + _LOST * self.problem.counts.sum():
                break
        return moved

    def _descend(self, start: Foothold, moving: np.ndarray, stage: Stage) -> Foothold:
        """Step the `moving` coordinates until little is gained."""
        point, known = self.problem.evaluate(start.point.at, stage.draw, start.point), start.scores
        radius, trail = stage.radius, [point]
        for number in range(stage.steps)[: self._most]:
            steps = (-1) ** number * probes(self.problem, known, moving)
            known = scores(self.problem, point, steps, moving, self.jobs)
            for _ in range(3):
                moved, length = self._attempt(point, known, moving, radius)
                if moved.cost < point.cost:
                    point = moved
                    break
                radius = max(length / 3, 1e-6)
            if self.problem.is_shape[moving].any():
                point = self._stride(trail[-2:][0], point)
            trail.append(point)
            if (
                len(trail) > stage.patience
                and trail[-1 - stage.patience].cost < point.cost + stage.enough
            ):
                break
            radius = min(max(2 * radius, stage.radius / 4), stage.radius)
        return Foothold(point, known)

    def _stride(self, origin: Point, point: Point) -> Point:
        """Go on the way that the last steps went, since noise makes single steps too timid."""
        while 0.01 < np.abs(step := point.at - origin.at).max() < _LONGEST_STRIDE:
            moved = self._retime(self._move(point, step))
            if moved.cost >= point.cost:
                break
            point = moved
        return point

    def _attempt(
        self, point: Point, known: Scores, moving: np.ndarray, radius: float
    ) -> tuple[Point, float]:
        """A step and its length. If it gains little, a second bends it back into the valley."""
        step = self._step(point, known, self._uphill(point, known), moving, radius)
        moved, expected = self._move(point, step), step @ known.slopes
        if not self.problem.is_shape[moving].any():
            return moved, np.abs(step).max()
        if point.cost - moved.cost < known.counts @ (expected - expected**2 / 2) / 2 - 0.5:
            surprise = np.log(moved.densities / point.densities) - expected
            back = -known.slopes @ (known.counts * surprise)
            bent = self._move(moved, self._step(moved, known, back, moving, radius / 2))
            moved = min(moved, bent, key=_cost)
        return self._retime(moved), np.abs(step).max()

    def _retime(self, point: Point) -> Point:
        """Timing costs no new solution."""
        timing = ~self.problem.is_shape
        self._tick()
        if not timing.any():
            return point
        return self._descend(Foothold(point), timing, _TIMING._replace(draw=point.draw)).point

    def _move(self, point: Point, step: np.ndarray) -> Point:
        at = np.clip(point.at + step, *self.problem.limits.T)
        return self.problem.evaluate(at, point.draw, point)

    def _step(
        self, point: Point, known: Scores, uphill: np.ndarray, moving: np.ndarray, radius: float
    ) -> np.ndarray:
        """The best step within the radius and the limits, on a parabola with the gradient `uphill`."""
        strengths, directions = np.linalg.eigh(self._curvature(known)[np.ix_(moving, moving)])
        roots = np.sqrt(np.maximum(strengths, _DAMPING))
        target = directions.T @ uphill[moving] / roots
        room = np.clip(self.problem.limits.T - point.at, -radius, radius)[:, moving]
        step = np.zeros(len(moving))
        step[moving] = lsq_linear((directions * roots).T, target, tuple(room), method="bvls").x
        return step

    def _curvature(self, known: Scores) -> np.ndarray:
        return known.information + np.diag(self.problem.pulls + _DAMPING)


def ridge_mask(problem: Problem) -> np.ndarray:
    """Marks the coordinate that is profiled: of a parameter that varies, its first."""
    same = np.array([base == problem.model.ridge for base in problem.names.values()])
    return same & (np.cumsum(same) == 1)


def _cost(point: Point) -> float:
    return point.cost


def _best(found: list[Foothold]) -> Foothold:
    return min(found, key=lambda each: each.point.cost)


def _contenders(found: list[Foothold]) -> list[Foothold]:
    """The two best, unless a rough simulation can already tell them apart."""
    best = sorted(found, key=lambda each: each.point.cost)[:2]
    return [each for each in best if each.point.cost < best[0].point.cost + _ROUGH_NOISE]


def _timing_starts(problem: Problem) -> Iterator[dict[str, float]]:
    """As shares of the median reaction time."""
    shares = {
        "tau_s": [0.06, 0.15, 0.35, 0.8],
        "non_decision_time": [0.1, 0.3, 0.55],
        "non_decision_sd": [0.12],
    }
    names = [name for name in shares if name in problem.model.timing]
    typical = problem.trials["rt"].median() if names else 0
    for chosen in product(*(shares[name] for name in names)):
        yield {name: typical * share for name, share in zip(names, chosen, strict=True)}
