"""The search over readings of the equations.

For each reading of the equations, differential evolution varies the inputs, the timing and the
walk's steps together. It aims at the two-target task (CI1), PMd3's decision level, the count of
successes (CI2) and Table S1 (CI4, and so CI5). It never sees dead-ends, M1 or reaction times.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import OptimizeResult, differential_evolution

from decisionbook.chapters.cisek import published
from decisionbook.chapters.cisek.measures.ranges import log_ranges, overlaps
from decisionbook.models.cisek.parameters import PMD3, Parameters
from decisionbook.models.cisek.random_walk import STEP_RULES, walk
from decisionbook.models.cisek.simulation import frames
from decisionbook.models.cisek.task import COLOURS, CRITERION, Task, performance, two_targets
from decisionbook.runtime.seeds import derive_seed

READINGS = {  # the printed one first
    "rectify": ("kernel", "sum"),
    "f_baseline": (0.3, 0.15, 0.0),
    "normalise": (False, True),
    "pool_pfc": (False, True),
}
INPUTS = {
    "target_input": (1, 30),
    "target_width": (1.5, 8),
    "pfc_target_input": (3, 300),
    "pfc_cue_input": (3, 300),
    "noise_step": (0.003, 0.1),
}
PERIODS = ((0.3, 1.5), (0.5, 1.5), (0.5, 2.5))  # s: targets, memory, cue
STEP_SIZES = (0.03, 0.35)
COARSE_DT = 0.025  # s
UNFIT = 10.0  # added to the loss for each hurdle that a candidate does not clear
PATIENCE = {3: 0.8, 12: 0.3}  # a reading is dropped if, after so many generations, it is so short
SETTINGS = (COARSE_DT, INPUTS, PERIODS, STEP_SIZES, UNFIT, PATIENCE, published.DECISION_LEVEL)


class Effort(NamedTuple):
    """For each reading."""

    population: int
    generations: int  # at most
    walks: int  # at most
    hurdles: tuple[
        tuple[int, int, float], ...
    ]  # a range of trials, and how far they may fall short
    steps: (
        int  # of a candidate's walk, whose steps are lengthened so that it spreads as a whole one
    )
    finalists: int
    final_trials: int
    final_steps: int


THOROUGH = Effort(3, 30, 120, ((0, 6, 0.2), (6, 56, 0.03)), 1000, 4, 200, published.SIMULATIONS)
BRIEF = Effort(1, 3, 5, ((0, 4, 0.2), (6, 16, 0.03)), 200, 1, 30, 500)
TOKEN = Effort(1, 0, 1, ((0, 1, 9), (6, 7, 9)), 4, 1, 2, 10)


class Candidate(NamedTuple):
    parameters: Parameters
    task: Task
    step_rule: str
    step_size: float

    def as_row(self) -> dict[str, Any]:
        values = {name: getattr(self.parameters, name) for name in (*READINGS, *INPUTS)}
        times = {"off": self.task.targets[0].off, "cue_on": self.task.cue_on, "go": self.task.go}
        return {**values, **times, "step_rule": self.step_rule, "step_size": self.step_size}


def decode(reading: Parameters, point: np.ndarray) -> Candidate:
    """From the unit cube. Values are rounded here, so that what is tried is what is published."""
    shares = iter(point)

    def between(low: float, high: float) -> float:
        return float(f"{low * (high / low) ** next(shares):.2g}")

    sizes = {name: between(*ends) for name, ends in INPUTS.items()}
    task = two_targets(*(round(between(*ends), 1) for ends in PERIODS))
    rule = STEP_RULES[int(next(shares) > 0.5)]
    return Candidate(reading.replace(**sizes), task, rule, between(*STEP_SIZES))


def attempts(candidate: Candidate, trials: range, dt: float = COARSE_DT) -> np.ndarray:
    """Trials × (whether Eq. 11 passed, PMd3's peak at the cue, and at GO)."""
    p, task, rows = candidate.parameters.replace(dt=dt), candidate.task, []
    for trial in trials:
        cue, seed = COLOURS[trial % 2], derive_seed(0, "search", trial)
        at_cue, at_go = frames(p, task, cue, seed, np.array([task.cue_on, task.go]))
        passed = performance(p, task, cue, at_cue, at_go) > CRITERION
        rows.append((passed, at_cue[PMD3].max(), at_go[PMD3].max()))
    return np.array(rows, float)


def task_loss(tried: np.ndarray) -> float:
    """0 if all trials pass, with PMd3 under the decision level at the cue and over it at GO."""
    passed, early, late = tried.T
    level = published.DECISION_LEVEL
    return float(np.mean(1 - passed + np.maximum(early - level, 0) + np.maximum(level - late, 0)))


def walk_loss(candidate: Candidate, steps: int, seed: int) -> float:
    """The share by which the ranges miss Table S1, plus that by which the successes miss 5,719."""
    table = walk(
        candidate.parameters.replace(dt=COARSE_DT),
        steps=steps,
        step_size=candidate.step_size * (published.SIMULATIONS / steps) ** 0.5,
        step_rule=candidate.step_rule,
        task=candidate.task,
        seed=seed,
    )
    successes = table["success"].mean() * published.SIMULATIONS
    return float(1 - overlaps(log_ranges(table)).mean() + abs(successes / published.SUCCESSES - 1))


def loss(candidate: Candidate, effort: Effort) -> float:
    """Only a candidate that does the task takes a walk, since a walk costs far more."""
    for cleared, (first, last, allowed) in enumerate(effort.hurdles):
        if (missed := task_loss(attempts(candidate, range(first, last)))) > allowed:
            return UNFIT * (len(effort.hurdles) - cleared) + missed
    return walk_loss(candidate, effort.steps, derive_seed(0, "search walk"))


def evolve(reading: Parameters, effort: Effort) -> dict[Candidate, float]:
    """The loss of every candidate tried."""
    losses: dict[Candidate, float] = {}

    def noted(point: np.ndarray) -> float:
        candidate = decode(reading, point)
        losses[candidate] = loss(candidate, effort)
        return losses[candidate]

    def enough(intermediate_result: OptimizeResult) -> bool:
        short = intermediate_result.fun - UNFIT * len(effort.hurdles)
        hopeless = short > PATIENCE.get(intermediate_result.nit, np.inf)
        return hopeless or sum(value < UNFIT for value in losses.values()) >= effort.walks

    cube = [(0, 1)] * (len(INPUTS) + len(PERIODS) + 2)
    sizes = {"popsize": effort.population, "maxiter": effort.generations}
    differential_evolution(noted, cube, **sizes, tol=0, polish=False, callback=enough, rng=0)
    return losses


def finalists(reading: Parameters, effort: Effort) -> pd.DataFrame:
    """A reading's best, judged on new networks and, if they do the task, on a whole walk each."""
    losses, rows = evolve(reading, effort), []
    ranked = sorted(losses, key=losses.__getitem__)
    for candidate in ranked[: effort.finalists if losses[ranked[0]] < UNFIT else 1]:
        tried = attempts(candidate, range(100, 100 + effort.final_trials), dt=0.01)
        fit = losses[candidate] < UNFIT and task_loss(tried) <= effort.hurdles[-1][-1]
        scores = dict(zip(("passed", "pmd3_cue", "pmd3_go"), tried.mean(axis=0), strict=True))
        whole = (
            walk_loss(candidate, effort.final_steps, derive_seed(0, "final walk"))
            if fit
            else np.nan
        )
        rows.append({**candidate.as_row(), **scores, "tried": len(losses), "walk_loss": whole})
    return pd.DataFrame(rows)


def readings() -> list[Parameters]:
    """All but two, in which PMd3 climbs past 1 with no cue, so that 0.75 could mark no decision."""
    every = (dict(zip(READINGS, values, strict=True)) for values in product(*READINGS.values()))
    runaway = {"rectify": "sum", "f_baseline": 0.0, "normalise": False}
    return [Parameters().replace(**each) for each in every if not runaway.items() <= each.items()]
