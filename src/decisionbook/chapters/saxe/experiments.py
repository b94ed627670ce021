"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import cohorts, measures
from decisionbook.chapters.saxe.readings import (
    COSTLY,
    MEMORYLESS,
    NOISELESS,
    RECONSTRUCTED,
    noisy,
    readings,
)
from decisionbook.chapters.saxe.results import Cohort, Mixed, Networks, Optimum, Training
from decisionbook.models.saxe import reference
from decisionbook.models.saxe.observer import Observer, diffusion_curve
from decisionbook.models.saxe.parameters import LEVELS, REWARDS, Parameters
from decisionbook.models.saxe.simulation import COHERENCES, respond
from decisionbook.report.claims import PRINTED
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.run import Run

SMOOTH = np.linspace(-0.5, 0.5, 400)  # an even count, which leaves out zero
MIXED_TESTS = (-0.48, -0.24, -0.12, -0.06, -0.03, -0.01, 0, 0.01, 0.03, 0.06, 0.12, 0.24, 0.48)
MIXED_NETWORKS = 5
LONGER = (15, 150, 1500)
SHOWN_LEVEL = LEVELS.index(0.24)  # as in the paper's Fig. 2


@cached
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


@cached
def training(run: Run, parameters: Parameters = NOISELESS) -> Training:
    """A network for each of five coherences and several seeds, in each way of training."""
    ways = readings(parameters)
    seeds = {name: cohorts.seeds(run, null=name.startswith((MEMORYLESS, COSTLY))) for name in ways}
    cases = [(seed, name) for name in ways for seed in seeds[name]]
    courses = parallel_map(
        lambda case: cohorts.train_levels(ways[case[1]], case[0]),
        cases,
        total=len(cases),
        label="training",
    )
    found = dict(zip(cases, courses, strict=True))
    return Training(
        cohorts={name: cohorts.gather([found[seed, name] for seed in seeds[name]]) for name in ways}
    )


@cached
def mixed_training(run: Run, parameters: Parameters = NOISELESS) -> Cohort:
    """Five networks that meet all the coherences, and are never told which."""
    from decisionbook.models.saxe.training import course

    levels = MIXED_NETWORKS * [list(LEVELS)]
    return cohorts.gather([course(parameters, levels, run.seed_for("mixed"))])


# The arguments below are named after these two experiments, and so hide them.
_training, _mixed_training = training, mixed_training


@cached
def networks(
    run: Run, parameters: Parameters = NOISELESS, training: Training | None = None
) -> Networks:
    """The choices and the units of the networks in `training`, which are trained if not given."""
    trained, ways = (training or _training(run, parameters)).cohorts, readings(parameters)
    examined = parallel_map(lambda name: cohorts.examine(run, ways[name], trained[name]), ways)
    found = dict(zip(ways, examined, strict=True))
    rows = [{"reading": name, **each.scores} for name in ways for each in found[name]]
    shown = (PRINTED, noisy(PRINTED), RECONSTRUCTED, noisy(RECONSTRUCTED))
    return Networks(
        networks=pd.DataFrame(rows),
        curves={name: cohorts.curves(found[name]) for name in shown},
        weights={
            name: np.concatenate([each.units[["u1", "u2", "gap"]] for each in found[name]])
            for name in shown
        },
        units=cohorts.clearest(found[PRINTED][SHOWN_LEVEL :: len(LEVELS)]),
    )


@cached
def mixed(
    run: Run, parameters: Parameters = NOISELESS, mixed_training: Cohort | None = None
) -> Mixed:
    """The choices of the networks in `mixed_training`, which are trained if not given."""
    cohort = mixed_training or _mixed_training(run, parameters)
    trained = [cohort.network(number) for number in range(MIXED_NETWORKS)]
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
