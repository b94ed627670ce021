"""The diffusion models, with unit noise and drift in proportion to the evidence. PyDDM solves them."""

from math import ceil, exp, sqrt
from types import MappingProxyType

import numpy as np
from scipy.special import ndtr

from decisionbook.fitting.model import (
    NON_DECISION_SD,
    Decisions,
    Free,
    Model,
    Noise,
    Timing,
    Values,
    non_decision,
)

_DRIFT = Free(0.05, 10, 1e6, "1/s", "drift at full coherence")
_BOUND = Free(0.1, 0.8, 6, "", "distance from the middle to either bound")
_BIAS = Free(-0.95, 0, 0.95, "", "starting point, as a share of the way to choice +1", step=1)
_DRIFT_SD = Free(0, 0.5, 10, "1/s", "SD of the drift from trial to trial", step=1, may_vanish=True)
_HEIGHT, _CELL, _TICK = 0.5, 0.01, 0.01  # PyDDM's grid, onto which evidence and time are scaled
_LOWEST_BOUND = 0.01


def _probabilities(mass: np.ndarray) -> np.ndarray:
    """A search would find, and live on, any numerical error that made them sum to over 1."""
    mass = np.maximum(mass, 0)
    return mass / np.maximum(mass.sum(axis=(1, 2), keepdims=True), 1)


class Diffusion(Model):
    """Flat bounds. `reach` is the longest time that matters and `typical` the median, in s."""

    title, bias = "diffusion model", _BIAS
    extras = MappingProxyType({"drift_sd": _DRIFT_SD})

    def __init__(self, reach: float, typical: float) -> None:
        self.step = max(typical / 130, reach / 3000)
        self.times = self.step * np.arange(ceil(reach / self.step) + 1)
        self.shape = {"drift": _DRIFT, "bound": _BOUND}
        self.timing = {"non_decision_time": non_decision(reach)}
        self.starts = [[{"drift": d, "bound": b} for d in (2, 10) for b in (0.4, 0.8, 1.6)]]

    def solve(self, values: Values, evidence: np.ndarray, noise: Noise) -> Decisions:
        from pyddm.analytic import analytic_ddm

        def density(drift: float) -> np.ndarray:
            start = (1 + values.get("bias", 0)) / 2
            return np.array(analytic_ddm(drift, 1, values["bound"], self.times.copy(), start)[::-1])

        drifts = values["drift"] * evidence
        if "drift_sd" in values:
            densities = density(0) * self._tilt(values, drifts[:, None, None])
        else:
            densities = np.array(list(map(density, drifts)))
        mass = np.nan_to_num(densities, posinf=0) * self.step * (self.times > 0)
        return Decisions(self.times, _probabilities(mass))

    def _tilt(self, values: Values, drift: np.ndarray) -> np.ndarray:
        """A drift v multiplies the density without one by exp(v·d − v²t/2), for a bound at d.

        This is the mean of that factor over a normal distribution of drifts.
        """
        d = values["bound"] * (np.array([[-1], [1]]) - values.get("bias", 0))
        variance, t = values["drift_sd"] ** 2, self.times
        power = (variance * d**2 + 2 * drift * d - drift**2 * t) / (2 * (1 + variance * t))
        return np.exp(np.minimum(power, 700)) / np.sqrt(1 + variance * t)

    def time(self, values: Values) -> Timing:
        return Timing(values["non_decision_time"], self.step, 1)  # a step's blur only interpolates


class GeneralDiffusion(Model):
    """A leak, bounds that collapse exponentially, and a spread of non-decision times."""

    title, bias = "generalised diffusion model", _BIAS

    def __init__(self, reach: float, typical: float) -> None:
        self.step = max(typical / 50, reach / 400)
        self.times = self.step * (np.arange(ceil(reach / self.step)) + 0.5)
        rate = 1 / typical
        self.shape = {
            "drift": _DRIFT,
            "bound": _BOUND._replace(high=20, meaning=f"{_BOUND.meaning}, at the start"),
            "leak": Free(-20 * rate, 0, 30 * rate, "1/s", "pull back to the middle", step=4 * rate),
            "collapse": Free(0, 0, 10 * rate, "1/s", "rate at which the bounds fall", rate, True),
        }
        least = max(NON_DECISION_SD.low, 0.6 * self.step)  # or the steps would show
        self.timing = {
            "non_decision_time": non_decision(reach),
            "non_decision_sd": NON_DECISION_SD._replace(low=min(least, 0.4)),
        }
        self.starts = [
            [{"drift": d, "bound": b, "collapse": fall} for d in (2, 10) for b in bounds]
            for fall, bounds in ((0, (0.4, 0.8, 1.6)), (rate, (0.8, 1.6, 3)))
        ]

    def solve(self, values: Values, evidence: np.ndarray, noise: Noise) -> Decisions:
        """PyDDM's implicit steps blur times in proportion to their length; two lengths cancel that."""
        mass = [2 * self._mass(values, e, 2) - self._mass(values, e, 1) for e in evidence.tolist()]
        return Decisions(self.times, _probabilities(np.array(mass)))

    def _mass(self, values: Values, evidence: float, substeps: int) -> np.ndarray:
        """Evidence is measured against the bound of the moment, so that the grid shrinks with it."""
        import pyddm

        pace, steps = self.step / substeps / _TICK, substeps * len(self.times)
        drift, fall = pace * values["drift"] * evidence, pace * values["collapse"]
        growth, start = fall - pace * values["leak"], _HEIGHT * values.get("bias", 0)

        def scale(t: float) -> float:
            return _HEIGHT / max(values["bound"] * exp(-fall * (t + _TICK / 2)), _LOWEST_BOUND)

        solution = pyddm.gddm(
            drift=lambda x, t: drift * scale(t) + growth * x,
            noise=lambda t: scale(t) * sqrt(pace),
            bound=_HEIGHT,
            starting_position=lambda x: np.maximum(1 - np.abs(x - start) / _CELL, 0),
            mixture_coef=0,
            dx=_CELL,
            dt=_TICK,
            T_dur=(steps + 1) * _TICK,
        ).solve_numerical_implicit()
        mass = np.array([solution.choice_lower, solution.choice_upper])[:, 1 : steps + 1]
        return mass.reshape(2, -1, substeps).sum(axis=2)


class ViewingDiffusion(Model):
    """For choices alone: the sign of the evidence after `duration` seconds, with no bounds.

    A duration among the values takes its place.
    """

    title = Diffusion.title
    bias = Free(-5, 0, 5, "", "starting point, towards choice +1", step=1)

    def __init__(self, duration: float) -> None:
        self.duration = duration
        self.shape, self.timing = {"drift": _DRIFT}, {}
        self.starts = [[{"drift": drift} for drift in (1, 5, 20)]]

    def solve(self, values: Values, evidence: np.ndarray, noise: Noise) -> Decisions:
        duration = values.get("duration", self.duration)
        end = values.get("bias", 0) + values["drift"] * evidence * duration
        mass = ndtr(np.outer(end / np.sqrt(duration), [-1, 1]))
        return Decisions(np.array([duration]), mass[..., None])
