"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import cohorts, search, studies
from decisionbook.chapters.saxe.readings import (
    AS_PRINTED,
    NOISELESS,
    RECONSTRUCTED,
    noisy,
    readings,
)
from decisionbook.chapters.saxe.results import Cohort, Mixed, Networks, Optimum, Search, Training
from decisionbook.models.saxe import reference
from decisionbook.models.saxe.network import Network, train
from decisionbook.models.saxe.observer import Observer, diffusion_curve
from decisionbook.models.saxe.parameters import LEVELS, REWARDS, Parameters
from decisionbook.models.saxe.simulation import COHERENCES, respond
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.run import Run

SMOOTH = np.linspace(-0.5, 0.5, 400)  # an even count, which leaves out zero
MIXED_TESTS = (-0.48, -0.24, -0.12, -0.06, -0.03, -0.01, 0, 0.01, 0.03, 0.06, 0.12, 0.24, 0.48)
MIXED_NETWORKS = 5
LESSON_REPEATS = 2  # its seeds for each way of training
_JUDGED = (*AS_PRINTED, RECONSTRUCTED, noisy(RECONSTRUCTED))
_MIXED_LEVELS = MIXED_NETWORKS * [list(LEVELS)]
_Call = tuple[Callable[..., Any], dict[str, Any], list[Network]]


@experiment
def optimum(parameters: Parameters = NOISELESS) -> Optimum:
    """The exact psychometric functions."""

    def knowing(p: Parameters, coherences: Any, rewards: tuple[int, int]) -> np.ndarray:
        return np.array([Observer(c, p).psychometric(c, rewards)[0] for c in coherences])

    whole = np.linspace(-1, 1, 201)
    return Optimum(
        diffusion=diffusion_curve(parameters, whole),
        binomial=knowing(parameters, whole, (1, 1)),
        one_sample=knowing(parameters.replace(samples=1), whole, (1, 1)),
        known=np.array([knowing(parameters, SMOOTH, pair) for pair in REWARDS]),
        fixed=np.array([np.ptp(Observer(c, parameters).rule((2, 1))) == 0 for c in COHERENCES]),
    )


def _lesson_calls(run: Run, parameters: Parameters) -> dict[str, dict[str, Any]]:
    """The arguments with which the lesson calls `train`."""
    ways = readings(parameters)
    repeats = range(run.scale(paper=LESSON_REPEATS, quick=1))
    calls = {
        f"{name} {repeat}": {"parameters": ways[name], "levels": LEVELS, "seed": run.seed + repeat}
        for name, repeat in product((*AS_PRINTED, RECONSTRUCTED), repeats)
    }
    return calls | {"mixed": {"parameters": parameters, "levels": _MIXED_LEVELS, "seed": run.seed}}


@experiment
def training(run: Run, parameters: Parameters = NOISELESS) -> Training:
    """The lesson's networks. `check` gives it these weights, since each processor trains others."""
    calls = _lesson_calls(run, parameters)
    trained = parallel_map(_cohort, calls.values(), total=len(calls), label="training")
    return Training(cohorts=dict(zip(calls, trained, strict=True)))


def _cohort(call: dict[str, Any]) -> Cohort:
    from decisionbook.models.saxe.training import course

    levels = [np.ravel(met).tolist() for met in call["levels"]]
    return cohorts.gather([course(call["parameters"], levels, call["seed"])])


@experiment
def mixed_training(run: Run, parameters: Parameters = NOISELESS) -> Cohort:
    """Five networks that meet all the coherences, and are never told which."""
    return _cohort(
        {"parameters": parameters, "levels": _MIXED_LEVELS, "seed": run.seed_for("mixed")}
    )


def calls_behind(results: Mapping[str, Any]) -> Iterator[_Call]:
    """The lesson's calls of `train`, with the published weights as their values."""
    if published := results.get("training"):
        for name, call in _lesson_calls(published.run, published.parameters).items():
            weights = published.cohorts[name].networks()
            yield train, call, [Network(call["parameters"], each) for each in weights]


@experiment
def networks(run: Run, parameters: Parameters = NOISELESS) -> Networks:
    """The choices and the units of each way of training."""
    return Networks(**_behaviour(studies.networks(run, parameters).by_reading()))


def _behaviour(tested: Mapping[str, list[Any]]) -> dict[str, Any]:
    scores = pd.concat(
        unit["scores"].assign(reading=reading, seed=number)
        for reading, units in tested.items()
        for number, unit in enumerate(units)
    )
    curves = {
        reading: np.array([unit["curves"] for unit in tested[reading]])
        for reading in _JUDGED
        if reading in tested
    }
    return {"networks": scores, "curves": curves}


@experiment
def gaps(run: Run) -> Gaps:
    table = studies.gaps(run)
    fillings = {
        filling: parts(
            Networks, "SA2 SA3 SA4 SA5 SA6 SA7", **_behaviour(table.by_reading(filling=filling))
        )
        for filling in table.fillings
    }
    return Gaps(fillings=fillings)


@experiment
def tuning(run: Run) -> Search:
    return Search(
        grid=search.rank(search.GRID, studies.grid(run)),
        finalists=search.rank(studies.best_of_grid(run), studies.finalists(run)),
    )


_mixed_training = mixed_training  # which the argument below hides


@experiment
def mixed(
    run: Run, parameters: Parameters = NOISELESS, mixed_training: Cohort | None = None
) -> Mixed:
    """The choices of the networks in `mixed_training`, which are trained if not given."""
    cohort = mixed_training or _mixed_training(run, parameters)
    trained = cohort.networks()
    seed = run.seed_for("mixed test")
    signed = np.repeat(MIXED_TESTS, 1000)

    def curve(w: reference.Weights, pair: tuple[int, int]) -> np.ndarray:
        _, o = respond(parameters, w, signed, np.tile(pair, (len(signed), 1)), seed)
        return (reference.output(w, o[-1]) > 0).reshape(len(MIXED_TESTS), -1).mean(axis=1)

    return Mixed(curves=np.array([[curve(w, pair) for pair in REWARDS] for w in trained]))
