"""The circuit of Wong & Wang (2006), as a model to fit. Its likelihood is simulated."""

from functools import lru_cache
from math import ceil, hypot
from types import MappingProxyType

import numpy as np

from decisionbook.fitting.kernel import BASE, count_decisions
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
from decisionbook.models.wong_wang.parameters import MOST_URGENCY, Parameters
from decisionbook.runtime.kernels.vector_random import seed_streams
from decisionbook.runtime.seeds import generator

_GAIN = Free(0.02, 0.7, 1000, "", "effect of coherence on the stimulus rate")
_BIAS = Free(-1, 0, 1, "", "evidence for choice +1 that is always there, as a coherence", step=0.2)
_MOST_READINGS = 1600
_STIMULATION = 500  # Hz, for which the step of a fitted circuit leaves room
# Whole families of circuits behave alike. A weak prior picks the one nearest the published values:
# a factor of 10 away from one of them costs 1.2 in the log-likelihood of all trials together.
_PULL = 1 / 1.5**2
_THRESHOLD = Free(2.2, 15, 60, "Hz", "rate that ends a trial", pull=_PULL)
_URGENCY = Free(0.3, 10, 300, "Hz", "added to both inputs every 10 τ_S", may_vanish=True)
# The likelihood has a peak for each way in which the circuit can decide, so each gets a search.
_DRIVEN, _NOISY = {"mu0": 30, "sigma": 0.02}, {"mu0": 20, "sigma": 0.09}
_POISED = {"mu0": 11, "sigma": 0.025}  # near the stimulus at which rest loses its stability
_COLLAPSING = {
    "mu0": 8,
    "sigma": 0.03,
    "threshold": 4,
    "urgency": 20,
}  # noise reaches the threshold
_HURRIED = {"mu0": 5, "sigma": 0.07, "threshold": 18, "urgency": 50}  # which still commits
_SENSITIVITIES = (300, 1000, 3000)  # mu0 × coherence_gain / sigma, which is what choices reflect


def _groups(*regimes: Values) -> list[list[Values]]:
    return [
        [{**each, "coherence_gain": k * each["sigma"] / each["mu0"]} for k in _SENSITIVITIES]
        for each in regimes
    ]


class Circuit(Model):
    """For choices and their times, up to `reach` seconds."""

    title, simulated, ridge, bias = "Wong-Wang circuit", True, "mu0", _BIAS
    products = (("mu0", "coherence_gain"),)
    extras = MappingProxyType({"threshold": _THRESHOLD, "urgency": _URGENCY})

    def __init__(self, reach: float, urgency: bool) -> None:
        self.reach = reach
        self.shape = {
            "mu0": Free(0.5, 30, 200, "Hz", "stimulus rate at zero coherence", pull=_PULL),
            "coherence_gain": _GAIN,
            "sigma": Free(0.002, 0.02, 0.3, "nA", "noise amplitude", pull=_PULL),
        }
        self.timing = {
            "tau_s": Free(
                0.005, 0.1, 2, "s", "NMDA decay time, which sets the circuit's pace", pull=_PULL
            ),
            "non_decision_time": non_decision(reach),
            "non_decision_sd": NON_DECISION_SD,
        }
        if urgency:
            self.shape |= self.extras
        self.starts = _groups(_DRIVEN, _NOISY, _COLLAPSING if urgency else _POISED)
        self.committing_starts = _groups(_DRIVEN, _HURRIED if urgency else _POISED)

    def solve(self, values: Values, evidence: np.ndarray, noise: Noise) -> Decisions:
        readings = min(ceil(1.5 * self._readings(values)), _MOST_READINGS)
        return _simulate(values, evidence, noise, values.get("threshold", BASE.threshold), readings)

    def time(self, values: Values) -> Timing:
        scale = values["tau_s"] / BASE.tau_s
        blur = scale * BASE.slide / 2  # or a slow circuit's readings would show as a comb
        return Timing(values["non_decision_time"], hypot(values["non_decision_sd"], blur), scale)

    def covers(self, decisions: Decisions, values: Values) -> bool:
        return len(decisions.times) > min(self._readings(values), _MOST_READINGS)

    def _readings(self, values: Values) -> float:
        return self.reach / (BASE.slide * self.time(values).scale)


class ViewingCircuit(Model):
    """For choices alone: the more active pool after `duration` seconds."""

    title, simulated, bias = Circuit.title, True, _BIAS

    def __init__(self, duration: float) -> None:
        self.duration = duration
        self.shape, self.timing = {"coherence_gain": _GAIN}, {}
        self.starts = [[{"coherence_gain": gain} for gain in (0.15, 0.7, 3)]]

    def solve(self, values: Values, evidence: np.ndarray, noise: Noise) -> Decisions:
        published = {"mu0": BASE.mu0, "sigma": BASE.sigma}
        readings = ceil(round(values.get("duration", self.duration) / BASE.slide, 6))
        return _simulate({**published, **values}, evidence, noise, np.inf, readings)


@lru_cache(2)
def _seeds(seed: int, trials: int) -> np.ndarray:
    return seed_streams(generator(seed), trials)


def _simulate(
    values: Values, evidence: np.ndarray, noise: Noise, threshold: float, readings: int
) -> Decisions:
    each = ceil(noise.trials / len(evidence))
    seeds = _seeds(noise.seed, each * len(evidence))
    contrast = values["coherence_gain"] * (evidence + values.get("bias", 0))
    inputs = values["mu0"] * (1 + np.outer(contrast, [1, -1]))
    ramp = values.get("urgency", 0) / (10 * BASE.tau_s)
    counts, margins = count_decisions(inputs, values["sigma"], threshold, ramp, readings, seeds)
    return Decisions(np.arange(readings + 1) * BASE.slide, counts / each, margins / each)


def stretched(tau_s: float) -> dict[str, float]:
    """What follows from `tau_s`. Stretching all times alike stretches decision times exactly."""
    scale = tau_s / BASE.tau_s
    times = {name: getattr(BASE, name) * scale for name in ("tau_noise", "window", "slide", "dt")}
    return {"gamma": BASE.gamma / scale, **times}


def as_parameters(values: Values, strongest: float = 1) -> Parameters:
    """The fitted circuit, with a step that is stable up to the `strongest` evidence."""
    fitted = {name: value for name, value in values.items() if name in Parameters.model_fields}
    times = stretched(values.get("tau_s", BASE.tau_s))
    unstimulated = BASE.replace(**times | fitted | {"mu0": 0})
    mu0 = values.get("mu0", BASE.mu0)
    evidence = max(strongest, 1) ** unstimulated.exponent + abs(unstimulated.bias)
    peak = mu0 * (1 + unstimulated.coherence_gain * evidence) + MOST_URGENCY + _STIMULATION
    parts = ceil(unstimulated.dt / unstimulated.longest_step(peak))
    return unstimulated.replace(mu0=mu0, dt=unstimulated.dt / parts)


def read_often(p: Parameters) -> Parameters:
    """For a task without a threshold, whose length must be a whole number of readings."""
    return p.replace(slide=p.window / 25)
