"""Finding a model's most likely parameters, and their intervals."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from decisionbook.analysis.psychometrics import Z95
from decisionbook.fitting.likelihood import Decisions, Likelihood
from decisionbook.fitting.models import Free, Model
from decisionbook.runtime.parallel import progress

# Simulated trials a level, and the search's first and last step in log units.
_ROUGH, _FINE = (1000, 0.5, 0.05), (8000, 0.15, 0.02)
FINAL_EFFORT = 50_000
_NUDGE = {"shape": 0.08, "timing": 0.01}


class _Point(NamedTuple):
    cost: float
    shape: np.ndarray
    timing: np.ndarray


def _logs(free: dict[str, Free], field: str) -> np.ndarray:
    return np.log([getattr(each, field) for each in free.values()])


def _named(free: dict[str, Free], logs: np.ndarray) -> dict[str, float]:
    return dict(zip(free, np.exp(logs).tolist(), strict=True))


def _bounds(free: dict[str, Free]) -> np.ndarray:
    return np.column_stack([_logs(free, "low"), _logs(free, "high")])


def best_timing(
    model: Model, data: Likelihood, decisions: Decisions, starts: np.ndarray
) -> tuple[float, np.ndarray]:
    """Timing needs no new solution, so it is optimised afresh for each shape."""

    def cost(logs: np.ndarray) -> float:
        return data.per_trial(decisions, model.time(_named(model.timing, logs)))

    start = min(starts, key=cost)
    found = minimize(
        cost,
        start,
        method="SLSQP",
        bounds=_bounds(model.timing),
        options={"ftol": 1e-5, "eps": 1e-4},
    )
    return (found.fun, found.x) if found.fun < cost(start) else (cost(start), start)


def maximise(model: Model, data: Likelihood, thoroughness: float = 1) -> dict[str, float]:
    """A trust-region search without derivatives: roughly from each start, then finely from the best."""
    timings = _timing_starts(model, data)
    tried: list[_Point] = []

    def cost(shape: np.ndarray, effort: int) -> float:
        shape = np.clip(shape, *_bounds(model.shape).T)
        decisions = model.solve(
            _named(model.shape, shape), data.levels, round(effort * thoroughness), 0
        )
        recent = [point.timing for point in tried[-3:]]
        value, timing = best_timing(model, data, decisions, np.vstack([timings, *recent]))
        tried.append(_Point(value, shape, timing))
        bar.update()
        return value

    def descend(shape: np.ndarray, effort: int, first: float, last: float) -> _Point:
        since, options = (
            len(tried),
            {"initial_tr_radius": first, "final_tr_radius": last, "maxfev": 100},
        )
        minimize(cost, shape, (effort,), "COBYQA", bounds=_bounds(model.shape), options=options)
        return min(tried[since:], key=lambda point: point.cost)

    with progress("fit", None) as bar:
        groups = (
            [[s.get(n, free.start) for n, free in model.shape.items()] for s in g]
            for g in model.starts
        )
        rough = [
            descend(min(np.log(group), key=lambda s: cost(s, _ROUGH[0])), *_ROUGH)
            for group in groups
        ]
        best = descend(min(rough, key=lambda point: point.cost).shape, *_FINE)
    return _named(model.shape, best.shape) | _named(model.timing, best.timing)


def _timing_starts(model: Model, data: Likelihood) -> np.ndarray:
    shares = {"non_decision_time": [0.1, 0.25, 0.4, 0.6], "tau_s": [0.07, 0.15, 0.35]}
    options = (
        data.typical * np.array(shares[name]) if name in shares else [free.start]
        for name, free in model.timing.items()
    )
    return np.clip(np.log(list(product(*options))), *_bounds(model.timing).T)


def intervals(
    model: Model, data: Likelihood, values: dict[str, float], effort: int
) -> dict[str, tuple[float, float]]:
    """Wald's 95% intervals on the logarithms, cut to the bounds of the search.

    The information multiplies scores from two independent simulations. Squaring one would count
    its noise as information, and make the intervals too narrow.
    """
    free = model.shape | model.timing
    one, other = (_scores(model, data, values, effort, draw) for draw in (2, 3))
    information = (one * data.counts) @ other.T
    strengths, directions = np.linalg.eigh((information + information.T) / 2)
    errors = np.sqrt(directions**2 @ (1 / np.maximum(strengths, 0.1)))
    ends = np.log([values[name] for name in free]) + Z95 * errors * np.array([[-1], [1]])
    low, high = np.exp(np.clip(ends, *_bounds(free).T)).tolist()
    return dict(zip(free, zip(low, high, strict=True), strict=True))


def _scores(
    model: Model, data: Likelihood, values: dict[str, float], effort: int, draw: int
) -> np.ndarray:
    """Each cell's log density, differentiated by each parameter's logarithm."""
    centre = model.solve(values, data.levels, effort, draw)

    def moved(name: str, step: float) -> np.ndarray:
        at = values | {name: values[name] * np.exp(step)}
        decisions = model.solve(at, data.levels, effort, draw) if name in model.shape else centre
        return data.log_densities(decisions, model.time(at))

    steps = {
        name: _NUDGE["shape" if name in model.shape else "timing"]
        for name in model.shape | model.timing
    }
    return np.array(
        [(moved(name, step) - moved(name, -step)) / (2 * step) for name, step in steps.items()]
    )
