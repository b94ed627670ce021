"""Trials drawn from a fitted model, by the very distribution that its likelihood uses."""

import numpy as np
import pandas as pd

from decisionbook.errors import check_count
from decisionbook.fitting.preparing import GIVEN, has_sides
from decisionbook.fitting.problem import Condition, Point, Problem, Solved
from decisionbook.runtime.seeds import generator
from decisionbook.trials.samples import is_sampled, sample_columns
from decisionbook.trials.table import MAX_HELD_TRIALS, outcomes, trial_table

_BINS = 2000  # of time, within each of which the density is taken as flat
FURTHER = 3  # times the slowest fitted trial, by which a model without a deadline has decided


def draw_trials(problem: Problem, point: Point, trials: int, seed: int) -> pd.DataFrame:
    """Each fitted trial's stimulus and condition is used as often as any other's, to within one."""
    check_count("trials", trials, most=MAX_HELD_TRIALS)
    clock = problem.clock
    may_time_out = bool(clock and clock.silent) or problem.design.deadline is not None
    if clock and clock.latest is None and not may_time_out:
        problem = problem.changed(deadline=FURTHER * clock.deadline)
        point = problem.evaluate(point.at, point.draw)
    rng, fitted = generator(seed, "fitted trials"), problem.trials
    rounds, rest = divmod(trials, len(fitted))
    extra = np.sort(rng.choice(len(fitted), rest, replace=False))
    rows = fitted.iloc[np.append(np.tile(np.arange(len(fitted)), rounds), extra)]
    choice, rt = np.zeros(trials, int), np.full(trials, np.nan)
    for condition, solved in zip(problem.conditions, point.conditions, strict=True):
        places = condition.trials.index.get_indexer(rows.index)
        own = places >= 0
        levels = _levels(condition, places[own], rng)
        choice[own], rt[own] = _responses(problem, solved, levels, may_time_out, rng)
    return _table(problem, rows.reset_index(drop=True), choice, rt, seed)


def _levels(condition: Condition, places: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Between two levels at which the model was solved, a trial gets either, by its nearness."""
    if is_sampled(condition.trials):
        return condition.data.level[places]
    solved, coherence = condition.data.levels, condition.trials["coherence"].to_numpy()[places]
    between = np.interp(coherence, solved, range(len(solved)))
    return (between + rng.random(len(places))).astype(int)


def _responses(
    problem: Problem,
    solved: Solved,
    levels: np.ndarray,
    may_time_out: bool,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Choices, with 0 for none, and their times."""
    clock = problem.clock
    if clock is None:
        chances = problem.choices(solved.decisions, solved.values)
        plus = rng.random(len(levels)) < (chances[:, 1] / chances.sum(axis=1))[levels]
        return np.where(plus, 1, -1), np.full(len(levels), np.nan)
    responses = problem.responses(solved.decisions, solved.values)
    first, last = clock.earliest or 0, min(clock.latest or np.inf, clock.deadline)
    edges = first + (last - first) * np.linspace(0, 1, _BINS + 1) ** 2
    mass = responses.density((edges[1:] + edges[:-1]) / 2) * np.diff(edges)
    silence = responses.silence() * may_time_out
    outcome = np.empty(len(levels), int)
    for level in np.unique(levels):
        chances, own = np.append(mass[level], silence[level]), levels == level
        outcome[own] = rng.choice(len(chances), own.sum(), p=chances / chances.sum())
    side, time_bin = np.divmod(outcome, _BINS)
    choice = np.array([-1, 1, 0])[side]
    rt = rng.uniform(edges[time_bin], edges[time_bin + 1])
    return choice, np.where(choice == 0, np.nan, rt)


def _table(
    problem: Problem, rows: pd.DataFrame, choice: np.ndarray, rt: np.ndarray, seed: int
) -> pd.DataFrame:
    table = trial_table(rows["coherence"].to_numpy(), choice, seed)
    if not has_sides(problem.trials) and (rows["side"] == 1).any():
        table = table.assign(**outcomes(choice, np.ones(len(choice))))
    if problem.clock:
        table = table.assign(rt=rt, **problem.cuts.made())
    if is_sampled(rows):
        table = table.join(sample_columns(rows))
    given = rows.filter(regex=f"^{GIVEN}").rename(columns=lambda name: name.removeprefix(GIVEN))
    return table.join(given.drop(columns=list(table), errors="ignore"))
