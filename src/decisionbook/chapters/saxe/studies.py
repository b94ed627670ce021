"""The chapter's studies: the reconstruction and the nulls, and the search for the reconstruction."""

from functools import partial
from typing import Any

import numpy as np

from decisionbook.chapters.saxe import cohorts, search
from decisionbook.chapters.saxe.readings import (
    AS_PRINTED,
    FILLINGS,
    NOISELESS,
    NULLS,
    RECONSTRUCTED,
    noisy,
    readings,
)
from decisionbook.models.saxe.parameters import Parameters, with_noise
from decisionbook.runtime.rules import SIMULATED, InDistribution
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.studies import Plan, Unit, Variant, study


def _mean_scores(units: list[dict[str, Any]]) -> np.ndarray:
    return np.mean([unit["scores"][["agreement", "reward"]].mean() for unit in units], axis=0)


_OF_TRAINING: dict[str, Any] = {
    "settings": cohorts.THRESHOLDS,
    "rule": SIMULATED,
    "whole": InDistribution(_mean_scores, 0.01, "training amplifies a processor's rounding"),
}


def _unit(run: Run, p: Parameters, seed: int, trials: int, tests: list[int]) -> Unit:
    """A probe stops training before rounding has grown, and so can be held tightly."""
    if isinstance(run, Probe):
        return partial(cohorts.trained_and_tested, p, seed, 50, tests, stop=5)
    return partial(cohorts.trained_and_tested, p, seed, trials, tests)


def _units(run: Run, p: Parameters, count: int) -> list[Unit]:
    return [
        _unit(run, p, seed, cohorts.TEST_TRIALS, cohorts.test_seeds(run, number))
        for number, seed in enumerate(cohorts.seeds(run, count))
    ]


@study("saxe-networks", **_OF_TRAINING)
def networks(run: Run, parameters: Parameters = NOISELESS) -> Plan:
    """The networks of each way of training, and of the nulls."""
    # Nulls miss the criteria widely, and the other readings lie near that of SA6.
    return {
        reading: _units(run, p, 2 if reading in NULLS else 30)
        for reading, p in readings(parameters).items()
    }


@study("saxe-gaps", **_OF_TRAINING)
def gaps(run: Run) -> Plan:
    """Networks that were trained with one gap at a time filled otherwise."""
    plan = {}
    for filling, (changes, both) in FILLINGS.items():
        # Those fillings are sizes, and each would be compiled anew, so a probe has the usual one.
        ways = readings(NOISELESS.replace(**({} if both and isinstance(run, Probe) else changes)))
        for name in (*AS_PRINTED, RECONSTRUCTED, noisy(RECONSTRUCTED))[: 4 if both else 2]:
            plan[Variant(name, filling=filling)] = _units(run, ways[name], 4)
    return plan


def _tries(run: Run, candidates: list[Parameters], numbers: range) -> list[Unit]:
    seeds = [derive_seed(0, "search", number) for number in numbers]
    seeds = run.scale(paper=seeds, quick=seeds[:1])
    candidates = run.scale(paper=candidates, quick=candidates, probe=candidates[-1:])
    return [_unit(run, p, seed, 500, 5 * [seed]) for p in candidates for seed in seeds]


@study("saxe-grid", **_OF_TRAINING)
def grid(run: Run) -> Plan:
    """The search's first round, on seeds that the rest of the chapter does not use."""
    return {"noiseless": _tries(run, search.GRID, range(2))}


def best_of_grid(run: Run) -> list[Parameters]:
    ranked = search.rank(search.GRID, grid(run))
    return [search.GRID[number] for number in ranked.index[: search.FINALISTS]]


@study("saxe-finalists", **_OF_TRAINING)
def finalists(run: Run) -> Plan:
    """Its second round: the best three on new seeds, with and without noise."""
    best = best_of_grid(run)
    return {
        "noiseless": _tries(run, best, range(2, 6)),
        "noisy": _tries(run, list(map(with_noise, best)), range(2, 6)),
    }
