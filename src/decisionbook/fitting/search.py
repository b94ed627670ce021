"""Finding a model's most likely parameters. Points are logarithms throughout."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from decisionbook.fitting.likelihood import Decisions, Likelihood
from decisionbook.fitting.models import Free, Model

RIDGE_STEP = np.log(1.25)
_GIVE_UP = 10  # log-likelihood below the best, at which a walk along the ridge ends


class Stage(NamedTuple):
    effort: int  # simulated trials a level
    first_step: float
    last_step: float


_ROUGH, _RIDGE, _FINE = Stage(1000, 0.5, 0.05), Stage(4000, 0.1, 0.04), Stage(8000, 0.1, 0.02)


class Point(NamedTuple):
    cost: float  # the negative log-likelihood of all trials
    shape: np.ndarray
    timing: np.ndarray


def bounds(free: dict[str, Free]) -> np.ndarray:
    return np.log([(each.low, each.high) for each in free.values()])


def named(free: dict[str, Free], logs: np.ndarray) -> dict[str, float]:
    return dict(zip(free, np.exp(logs).tolist(), strict=True))


class Search:
    """A trust-region search without derivatives, for the shape; the timing is solved within it."""

    def __init__(
        self, model: Model, data: Likelihood, thoroughness: float, tick: Callable[[], object]
    ) -> None:
        self.model, self.data, self.thoroughness = model, data, thoroughness
        self._tick = tick
        self._timings, self._tried = _timing_starts(model, data), list[Point]()

    def run(self) -> tuple[Point, list[Point]]:
        """The best point, and the best at each step along the model's ridge, if it has one."""
        rough = []
        for group in self.model.starts:
            shapes = np.log(
                [[s.get(n, free.start) for n, free in self.model.shape.items()] for s in group]
            )
            rough.append(
                self._descend(min(shapes, key=lambda s: self._cost(s, _ROUGH.effort)), _ROUGH)
            )
        best = min(rough, key=_cost_of)
        ridge = self._follow_ridge(best) if self.model.has_ridge else []
        return self._descend(min(ridge, key=_cost_of, default=best).shape, _FINE), ridge

    def _follow_ridge(self, start: Point) -> list[Point]:
        """The profile likelihood of the first parameter, against which the others trade."""
        found, (low, high) = (
            [self._descend(start.shape, _RIDGE, held=1)],
            bounds(self.model.shape)[0],
        )
        for direction in (-1, 1):
            last, stride = found[0], direction * RIDGE_STEP * (np.arange(len(start.shape)) == 0)
            while (
                low <= (last.shape + stride)[0] <= high
                and last.cost < min(found, key=_cost_of).cost + _GIVE_UP
            ):
                found.append(self._descend(last.shape + stride, _RIDGE, held=1))
                last, stride = found[-1], found[-1].shape - last.shape
        return found

    def _descend(self, shape: np.ndarray, stage: Stage, held: int = 0) -> Point:
        """The first `held` parameters stay as they are."""
        since, limits = len(self._tried), bounds(self.model.shape)[held:]
        budget = round(100 * self.thoroughness) + 2 * len(shape)
        minimize(
            lambda rest: self._cost(np.append(shape[:held], rest), stage.effort),
            np.clip(shape[held:], *limits.T),
            method="COBYQA",
            bounds=limits,
            options={
                "initial_tr_radius": stage.first_step,
                "final_tr_radius": stage.last_step,
                "maxfev": budget,
            },
        )
        return min(self._tried[since:], key=_cost_of)

    def _cost(self, shape: np.ndarray, effort: int) -> float:
        shape = np.clip(shape, *bounds(self.model.shape).T)
        values, effort = named(self.model.shape, shape), round(effort * self.thoroughness)
        per_trial, timing = self._best_timing(self.model.solve(values, self.data.levels, effort, 0))
        self._tried.append(Point(per_trial * self.data.counts.sum(), shape, timing))
        self._tick()
        return per_trial

    def _best_timing(self, decisions: Decisions) -> tuple[float, np.ndarray]:
        def cost(logs: np.ndarray) -> float:
            return self.data.per_trial(decisions, self.model.time(named(self.model.timing, logs)))

        recent = [point.timing for point in self._tried[-2:]]
        start = min([*recent, *self._timings], key=cost)
        options = {"ftol": 1e-5, "eps": 1e-4}
        found = minimize(
            cost, start, method="SLSQP", bounds=bounds(self.model.timing), options=options
        )
        return min((found.fun, found.x), (cost(start), start), key=lambda pair: pair[0])


def _cost_of(point: Point) -> float:
    return point.cost


def _timing_starts(model: Model, data: Likelihood) -> np.ndarray:
    shares = {"non_decision_time": [0.1, 0.25, 0.4, 0.6], "tau_s": [0.07, 0.15, 0.35]}
    options = (
        data.typical * np.array(shares[name]) if name in shares else [free.start]
        for name, free in model.timing.items()
    )
    return np.clip(np.log(list(product(*options))), *bounds(model.timing).T)
