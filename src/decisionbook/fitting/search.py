"""Finding a model's most likely parameters.

The circuit's likelihood is a long, narrow valley. Steps by the method of Berndt, Hall, Hall and
Hausman (1974) follow it, since they measure distance by how much the predictions change.
"""

from collections.abc import Callable, Iterator, Sequence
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
_HOPELESS = -0.02  # a circuit's room, at which the search for one that commits has failed
_RIDGE_STRIDES = 0.25 * 1.5 ** np.arange(7)
_SHORT_STRIDES = np.full(8, 0.25)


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
_CAREFUL = Stage(Draw(2), 6, 0.3, 0.5, patience=2)
_MEMBER = Stage(Draw(1), 4, 0.4, 0.3)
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

    problem: Problem  # with any options that the search chose
    best: np.ndarray
    cost: float  # with the prior
    ridge: np.ndarray  # the best points along the model's ridge, in order: points × coordinates
    ridge_costs: np.ndarray
    peaks: Sequence[np.ndarray] = ()  # others that are about as good
    rival: np.ndarray | None = None  # the best circuit of all, if it does not commit

    def plausible(self) -> Iterator[np.ndarray]:
        return _plausible(self.ridge, self.ridge_costs)


class Foothold(NamedTuple):
    """A point, and the latest scores from near it."""

    point: Point
    scores: Scores | None = None


def search(problem: Problem, jobs: int | None, tick: Callable[[], object]) -> Found:
    """Unless the design says what to do with lapses, they are a last coordinate if they gain enough."""
    if not problem.names:
        return Found(problem, np.empty(0), np.nan, np.empty((0, 0)), np.empty(0))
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
        """The best circuit of all often commits. If not, those that do get a search of their own."""
        if not self.problem.has_regimes:
            return self.refined(self.peaks())
        loose, strict = (
            Search(self.problem.changed(any_regime=each), self.jobs, self._tick)
            for each in (True, False)
        )
        peaks = loose.peaks()
        if _best(peaks).point.room >= 0:
            return self.refined([self._judged(each) for each in peaks])
        committing = strict.peaks()
        if self.problem.design.any_regime:
            return self.refined([self._judged(each) for each in peaks + committing])
        if _best(committing).point.room < _HOPELESS:
            return loose.refined(peaks)
        return self.refined(committing)._replace(rival=_best(peaks).point.at)

    def peaks(self) -> list[Foothold]:
        """The best from each group of starts; of a simulated model, only those that may win."""
        model = self.problem.model
        stage = _ROUGH if model.simulated else _EXACT
        groups = model.committing_starts if self.problem.stiffness else model.starts
        if self.problem.design.start:
            groups = [[self.problem.design.start]]
        starts = [
            [self._start(each, stage.draw) for each in group[: self._most]] for group in groups
        ]
        firsts = (Foothold(self._retime(min(group, key=_cost))) for group in starts)
        ends = [self._descend(first, self._all, stage) for first in firsts]
        if not model.simulated:
            return ends
        # The search for a circuit that commits is a second one, and can afford only one contender.
        contenders = _contenders(ends)[: 1 if self.problem.stiffness else 2]
        return [self._descend(end, self._all, _MIDDLE) for end in contenders]

    def refined(self, peaks: list[Foothold]) -> Found:
        top = best = _best(peaks)
        ridge = []
        if self.problem.model.simulated:
            ridge = self._follow(top, ridge_mask(self.problem), _RIDGE_STRIDES, _RIDGE)
            best = self._descend(_best(ridge or peaks), self._all, _FINE)
        least = min(each.point.loss for each in [top, *ridge])
        others = (each.point for each in peaks if each is not top)
        return Found(
            self.problem,
            best.point.at,
            best.point.cost,
            np.array([each.point.at for each in ridge]).reshape(len(ridge), len(self._all)),
            np.array([each.point.loss for each in ridge]),
            [point.at for point in others if point.loss < least + PLAUSIBLE],
        )

    def profile(self, at: np.ndarray, name: str) -> list[np.ndarray]:
        """Plausible points on the profile of a parameter through `at`, found with more care."""
        held = mask_of(self.problem, name)
        if not held.any():
            return []
        start = Foothold(self.problem.evaluate(at, _CAREFUL.draw))
        found = self._follow(
            self._descend(start, self._all, _RIDGE), held, _SHORT_STRIDES, _CAREFUL
        )
        places, losses = zip(*((each.point.at, each.point.loss) for each in found), strict=True)
        return list(_plausible(np.array(places), np.array(losses)))

    def settled(self, at: np.ndarray, name: str | None) -> np.ndarray:
        """The best point near `at` with the same value of this parameter, unless no other is free."""
        moving = ~mask_of(self.problem, name)
        start = Foothold(self.problem.evaluate(at, _MEMBER.draw))
        return self._descend(start, moving if moving.any() else self._all, _MEMBER).point.at

    def _judged(self, found: Foothold) -> Foothold:
        """Another search's point, at this one's cost."""
        point = found.point
        return found._replace(point=self.problem.evaluate(point.at, point.draw, point))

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

    def _start(self, values: Values, draw: Draw) -> Point:
        """The best of a few timings."""
        points: list[Point] = []
        for timing in _timing_starts(self.problem):
            at = self.problem.coordinates({**timing, **values})
            points.append(self.problem.evaluate(at, draw, points[-1] if points else None))
        return min(points, key=_cost)

    def _follow(
        self, start: Foothold, held: np.ndarray, strides: np.ndarray, stage: Stage
    ) -> list[Foothold]:
        """The profile likelihood of the coordinate that is `held`."""
        if not held.any() or start.scores is None:
            return []
        along = np.linalg.solve(self._curvature(start.scores), held)
        found, (low, high) = [start], self.problem.limits[held][0]
        for direction in (-1, 1):
            last, slope = start, along / along[held]
            for stride in direction * strides[: self._most]:
                here = last.point.at
                move = np.clip(here[held][0] + stride, low, high) - here[held][0]
                if abs(move) < 0.01 or last.point.loss > _best(found).point.loss + 1.5 * PLAUSIBLE:
                    break
                guess = self._venture(last.point, move * slope)
                last = self._descend(Foothold(guess, last.scores), ~held, stage)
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
        if not moving.any():  # on the profile of the only parameter that is free
            return Foothold(point, known)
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
        limits = tuple(np.clip(self.problem.limits.T - point.at, -radius, radius)[:, moving])
        rows = (directions * roots).T
        step = np.zeros(len(moving))
        step[moving] = lsq_linear(rows, target, limits, method="bvls").x
        if self.problem.stiffness and point.room + step @ known.room_slopes < 0:
            # Where the step leads, the penalty for not committing is one more square to lower.
            root = np.sqrt(self.problem.stiffness)
            rows = np.vstack([rows, root * known.room_slopes[moving]])
            target = np.append(target, -root * point.room)
            step[moving] = lsq_linear(rows, target, limits, method="bvls").x
        return step

    def _curvature(self, known: Scores) -> np.ndarray:
        return known.information + np.diag(self.problem.pulls + _DAMPING)


def ridge_mask(problem: Problem) -> np.ndarray:
    return mask_of(problem, problem.model.ridge)


def mask_of(problem: Problem, name: str | None) -> np.ndarray:
    """Marks a parameter's coordinate: of one that varies, the first."""
    same = np.array([base == name for base in problem.names.values()], bool)
    return same & (np.cumsum(same) == 1)


def _plausible(profile: np.ndarray, costs: np.ndarray) -> Iterator[np.ndarray]:
    """A profile's plausible points, and the places between its points where it stops being so."""
    excess = costs - np.min(costs, initial=np.inf)
    yield from profile[excess < PLAUSIBLE]
    depth = np.sqrt(excess) - np.sqrt(PLAUSIBLE)  # which a parabola makes linear
    for n in np.flatnonzero((depth[:-1] < 0) != (depth[1:] < 0)):
        share = depth[n] / (depth[n] - depth[n + 1])
        yield profile[n] + share * (profile[n + 1] - profile[n])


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
