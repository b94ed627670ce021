"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import cohorts, measures, search, studies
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
from decisionbook.report.claims import PRINTED
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import Result
from decisionbook.runtime.run import Run

SMOOTH = np.linspace(-0.5, 0.5, 400)  # an even count, which leaves out zero
MIXED_TESTS = (-0.48, -0.24, -0.12, -0.06, -0.03, -0.01, 0, 0.01, 0.03, 0.06, 0.12, 0.24, 0.48)
MIXED_NETWORKS = 5
LONGER = (15, 150, 1500)
SHOWN_LEVEL = 0.24  # as in the paper's Fig. 2
_JUDGED = (*AS_PRINTED, RECONSTRUCTED, noisy(RECONSTRUCTED))
_MIXED_LEVELS = MIXED_NETWORKS * [list(LEVELS)]
_Call = tuple[Callable[..., Any], dict[str, Any], list[Network]]


@experiment
def optimum(parameters: Parameters = NOISELESS) -> Optimum:
    """The exact psychometric functions."""

    def knowing(p: Parameters, coherences: Any, rewards: tuple[int, int]) -> np.ndarray:
        return np.array([Observer(c, p).psychometric(c, rewards)[0] for c in coherences])

    whole, blind = np.linspace(-1, 1, 201), Observer(LEVELS, parameters)
    told = np.mean([Observer(c, parameters).expected_reward((2, 1)) for c in LEVELS])
    return Optimum(
        whole=whole,
        diffusion=diffusion_curve(parameters, whole),
        binomial=knowing(parameters, whole, (1, 1)),
        one_sample=knowing(parameters.replace(samples=1), whole, (1, 1)),
        known=np.array([knowing(parameters, SMOOTH, pair) for pair in REWARDS]),
        longer=np.array([knowing(parameters.replace(samples=n), SMOOTH, (2, 1)) for n in LONGER]),
        mixed=np.array([blind.psychometric(SMOOTH, pair) for pair in REWARDS]),
        fixed=np.array([np.ptp(Observer(c, parameters).rule((2, 1))) == 0 for c in COHERENCES]),
        rewards=np.array([told, blind.expected_reward((2, 1))]),
    )


@experiment
def training(run: Run, parameters: Parameters = NOISELESS) -> Training:
    """The paper's two models: a network for each of five coherences and several seeds."""
    ways, seeds = readings(parameters), cohorts.seeds(run)
    cases = [(ways[name], seed) for seed in seeds for name in AS_PRINTED]
    trained = parallel_map(
        lambda case: cohorts.train_levels(*case), cases, total=len(cases), label="training"
    )
    courses, count = list(trained), len(AS_PRINTED)
    return Training(
        cohorts={name: cohorts.gather(courses[n::count]) for n, name in enumerate(AS_PRINTED)}
    )


@experiment
def reconstructed_training(run: Run, parameters: Parameters = NOISELESS) -> Cohort:
    """The reconstruction's networks of Figure 4, whose study keeps no weights."""
    p, seeds = readings(parameters)[RECONSTRUCTED], cohorts.seeds(run)
    trained = parallel_map(
        lambda seed: cohorts.train_levels(p, seed), seeds, total=len(seeds), label="training"
    )
    return cohorts.gather(list(trained))


@experiment
def mixed_training(run: Run, parameters: Parameters = NOISELESS) -> Cohort:
    """Five networks that meet all the coherences, and are never told which."""
    from decisionbook.models.saxe.training import course

    return cohorts.gather([course(parameters, _MIXED_LEVELS, run.seed_for("mixed"))])


def calls_behind(results: Mapping[str, Any]) -> Iterator[_Call]:
    """The figures notebook's calls of `train`, with the published weights as their values."""
    for result, reading, cohort in _cohorts_by_level(results):
        p = readings(result.parameters)[reading]
        for number, seed in enumerate(cohorts.seeds(result.run)):
            weights = cohort.networks()[number * len(LEVELS) :][: len(LEVELS)]
            yield _call(p, LEVELS, seed, weights)
    if blind := results.get("mixed_training"):
        yield _call(blind.parameters, _MIXED_LEVELS, blind.run.seed_for("mixed"), blind.networks())


def _cohorts_by_level(results: Mapping[str, Any]) -> Iterator[tuple[Result, str, Cohort]]:
    if printed := results.get("training"):
        yield from ((printed, reading, cohort) for reading, cohort in printed.cohorts.items())
    if rebuilt := results.get("reconstructed_training"):
        yield rebuilt, RECONSTRUCTED, rebuilt


def _call(p: Parameters, levels: Any, seed: int, weights: list[reference.Weights]) -> _Call:
    arguments = {"parameters": p, "levels": levels, "seed": seed}
    return train, arguments, [Network(p, each) for each in weights]


# The arguments below are named after two of these experiments, and so hide them.
_training, _mixed_training = training, mixed_training


@experiment
def networks(
    run: Run, parameters: Parameters = NOISELESS, training: Training | None = None
) -> Networks:
    """Choices and units: of the networks in `training`, which are trained if not given, and the rest."""
    trained = training or _training(run, parameters)
    tested = studies.networks(run, parameters, trained).by_reading()
    drawn = {name: tested[name][: len(cohorts.seeds(run))] for name in _JUDGED}
    return Networks(
        **_behaviour(tested),
        weights={
            name: np.concatenate([each["units"][["u1", "u2", "gap"]] for each in sets])
            for name, sets in drawn.items()
        },
        units=cohorts.clearest(drawn[PRINTED], SHOWN_LEVEL),
    )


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
        filling: parts(Networks, **_behaviour(table.by_reading(filling=filling)))
        for filling in table.fillings
    }
    return Gaps(fillings=fillings)


@experiment
def tuning(run: Run) -> Search:
    return Search(
        grid=search.rank(search.GRID, studies.grid(run)),
        finalists=search.rank(studies.best_of_grid(run), studies.finalists(run)),
    )


@experiment
def mixed(
    run: Run, parameters: Parameters = NOISELESS, mixed_training: Cohort | None = None
) -> Mixed:
    """The choices of the networks in `mixed_training`, which are trained if not given."""
    cohort = mixed_training or _mixed_training(run, parameters)
    trained = cohort.networks()
    observer, seed = Observer(LEVELS, parameters), run.seed_for("mixed test")
    signed = np.repeat(MIXED_TESTS, 1000)

    def curve(w: reference.Weights, pair: tuple[int, int]) -> np.ndarray:
        _, o = respond(parameters, w, signed, np.tile(pair, (len(signed), 1)), seed)
        return (reference.output(w, o[-1]) > 0).reshape(len(MIXED_TESTS), -1).mean(axis=1)

    examined = [measures.examine(parameters, w, observer, 200, seed) for w in trained]
    return Mixed(
        curves=np.array([[curve(w, pair) for pair in REWARDS] for w in trained]),
        agreement=np.array([each.scores["agreement"] for each in examined]),
    )
