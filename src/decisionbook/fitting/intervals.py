"""Approximate 95% intervals for fitted parameters."""

import numpy as np

from decisionbook.analysis.psychometrics import Z95
from decisionbook.fitting.likelihood import Likelihood
from decisionbook.fitting.models import Model
from decisionbook.fitting.search import RIDGE_STEP, Point, bounds, named

_PLAUSIBLE = Z95**2 / 2 + 1.5  # log-likelihood below the best; 1.5 allows for simulation noise
_NUDGE = {"shape": 0.08, "timing": 0.01}


def intervals(
    model: Model, data: Likelihood, best: Point, ridge: list[Point], effort: int
) -> dict[str, tuple[float, float]]:
    """Wald's intervals on the logarithms, stretched over the plausible part of the ridge.

    Wald's alone are far too narrow along a ridge, which is flat and curved.
    """
    free = model.shape | model.timing
    values = named(free, np.append(best.shape, best.timing))
    reach = Z95 * _errors(model, data, values, list(free)[1 if ridge else 0 :], effort)
    if ridge:
        reach = np.append(RIDGE_STEP / 2, reach)
    lowest = min((point.cost for point in ridge), default=0)
    plausible = [best, *(point for point in ridge if point.cost < lowest + _PLAUSIBLE)]
    logs = np.array([np.append(point.shape, point.timing) for point in plausible])
    ends = [logs.min(axis=0) - reach, logs.max(axis=0) + reach]
    low, high = np.exp(np.clip(ends, *bounds(free).T)).tolist()
    return dict(zip(free, zip(low, high, strict=True), strict=True))


def _errors(
    model: Model, data: Likelihood, values: dict[str, float], names: list[str], effort: int
) -> np.ndarray:
    """The information multiplies scores from two simulations, so their noise is not counted in it."""
    one, other = (_scores(model, data, values, names, effort, draw) for draw in (2, 3))
    information = (one * data.counts) @ other.T
    strengths, directions = np.linalg.eigh((information + information.T) / 2)
    return np.sqrt(directions**2 @ (1 / np.maximum(strengths, 0.1)))


def _scores(
    model: Model,
    data: Likelihood,
    values: dict[str, float],
    names: list[str],
    effort: int,
    draw: int,
) -> np.ndarray:
    """Each cell's log density, differentiated by each named parameter's logarithm."""
    centre = model.solve(values, data.levels, effort, draw)

    def moved(name: str, step: float) -> np.ndarray:
        at = values | {name: values[name] * np.exp(step)}
        decisions = model.solve(at, data.levels, effort, draw) if name in model.shape else centre
        return data.log_densities(decisions, model.time(at))

    steps = {name: _NUDGE["shape" if name in model.shape else "timing"] for name in names}
    return np.array(
        [(moved(name, step) - moved(name, -step)) / (2 * step) for name, step in steps.items()]
    )
