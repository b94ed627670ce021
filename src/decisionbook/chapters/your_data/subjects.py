"""Simulated subjects, whose true parameters are known, and fitting with a given effort."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.fitting.circuit import as_parameters
from decisionbook.fitting.design import Design
from decisionbook.fitting.fits import Fitting
from decisionbook.fitting.likelihood import LAPSE, Clock
from decisionbook.fitting.model import Noise
from decisionbook.fitting.problem import solve
from decisionbook.models.wong_wang.simulation import simulate
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.table import trial_table

TRUTH = {
    "mu0": 28.0,
    "coherence_gain": 0.6,
    "sigma": 0.018,
    "tau_s": 0.08,
    "non_decision_time": 0.25,
    "non_decision_sd": 0.04,
}
TRUTHS = {
    "wong-wang": TRUTH,
    "ddm": {"drift": 10.0, "bound": 0.8, "non_decision_time": 0.3},
    "gddm": {
        "drift": 12.0,
        "bound": 1.2,
        "leak": 2.0,
        "collapse": 1.0,
        "non_decision_time": 0.25,
        "non_decision_sd": 0.04,
    },
}
SPREAD = 0.3  # of the logarithms of subjects' true values
LEVELS = np.array([-0.4, -0.15, -0.05, 0.05, 0.15, 0.4])
_CLOCK = Clock(span=2, silent=0, deadline=6)


class Effort(NamedTuple):
    """The last two options of a `Design`."""

    thoroughness: float
    hasty: bool


def fitting(
    trials: pd.DataFrame, effort: Effort, test: pd.DataFrame | None = None, **options: Any
) -> Fitting:
    return Fitting(trials, Design(**options, **effort._asdict()), test)


def near(usual: Mapping[str, float], seed: int) -> dict[str, float]:
    """One subject's own values."""
    factors = np.exp(generator(seed, "truth").uniform(-SPREAD, SPREAD, len(usual)))
    return {name: value * k for (name, value), k in zip(usual.items(), factors, strict=True)}


def synthetic(values: Mapping[str, float], trials: int, seed: int) -> pd.DataFrame:
    """Trials from `wong_wang.simulate`, with the lapses that a fit assumes."""
    return simulate(as_parameters({"lapse": LAPSE, **values}), trials=trials, seed=seed)


def subject(
    model: str, values: Mapping[str, float], trials: int, seed: int, timed: bool = True
) -> pd.DataFrame:
    """Trials from any model that can be fitted, with any of its options, evenly over `LEVELS`."""
    solver = Design(model).solver(pd.DataFrame({"rt": [0.4]}), _CLOCK if timed else None)
    decisions = solve(solver, values, LEVELS, Noise(100 * trials, derive_seed(seed, "subject")))
    rng = generator(seed, "behaviour")
    level = rng.permutation(trials) % len(LEVELS)
    totals = decisions.mass.reshape(len(LEVELS), -1).cumsum(axis=1)
    cell = (totals[level] < rng.random(trials)[:, None] * totals[level, -1:]).sum(axis=1)
    side, when = np.divmod(cell, len(decisions.times))
    rt = np.ones(trials)
    if timed:
        timing = solver.time(values)
        rt = rng.normal(timing.mean + timing.scale * decisions.times[when], timing.sd)
    table = _with_lapses(LEVELS[level], 2 * side - 1, rt, values.get("lapse", LAPSE), seed)
    return table if timed else table.drop(columns="rt")


def _with_lapses(
    coherence: np.ndarray, choice: np.ndarray, rt: np.ndarray, share: float, seed: int
) -> pd.DataFrame:
    rng, count = generator(seed, "lapses"), len(choice)
    lapse = rng.random(count) < share
    rt = np.where(lapse, rng.uniform(0, _CLOCK.span, count), rt).round(3).clip(0.001)
    return trial_table(coherence, np.where(lapse, rng.choice([-1, 1], count), choice), seed, rt=rt)
