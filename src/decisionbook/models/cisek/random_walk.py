"""The supplement's random walk through ten parameters."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice, check_count
from decisionbook.models.cisek.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.models.cisek.simulation import score
from decisionbook.models.cisek.task import CRITERION, TASKS, Task, can_be_scored, task_for
from decisionbook.models.cisek.walk_rules import STEP_SIZE, WALKED, Bounds, Rules
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator

PATIENCE = 20  # failures in a row that make a dead-end
LEG = 500  # simulations between checkpoints
_MOST_STEPS = 10**7


def strict_score(p: Parameters, seed: int, task: Task = TASKS["two-target"]) -> float:
    """The lower of Eq. 11 under the two cues, with the same network and the same noise.

    If the cue does nothing, the two trials are one, and it cannot be right both times.
    """
    red = score(p, seed, "red", task)
    return float(np.minimum(red, score(p, seed, "blue", task))) if red > 0 else red


CRITERIA = {"paper": score, "strict": strict_score}


def walk(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    steps: int = 10_000,
    step_size: float = STEP_SIZE,
    criterion: str = "paper",
    seed: int = 0,
    step_rule: str = "additive",
    task: Task | str | None = None,
    bounds: Bounds | None = None,
    restart: str = "near",
) -> pd.DataFrame:
    """Change one of ten parameters at a time, and keep the change if a trial then succeeds.

    The walk starts from `parameters` and runs `steps` simulations of `task`, by default the
    preset's. A step is at most `step_size` times the parameter's starting value, or with
    `step_rule="proportional"` its present value.

    The `criterion` "paper" is Eq. 11 under the red cue; "strict" must pass under
    both cues. `seed` fixes the steps, networks and noise. An interrupted walk resumes from the cache.

    `bounds`, such as {"beta": (0.5, 4)}, fences parameters in, and a step bounces off a fence. After
    20 failures in a row (a dead-end) the walk starts anew: with `restart="near"` within 20% of its
    first values, and with "anywhere" evenly within the bounds. That needs bounds on all ten, and
    so does `step_rule="box"`, whose step is at most `step_size` times a parameter's whole range.

    The table has a row a simulation: the ten parameters tried, `performance` (Eq. 11), `success`
    and `dead_end`. One that blew up numerically has no `performance`, and is no failure.

    >>> walk(steps=20).shape
    (20, 13)
    """
    p = resolve(parameters, PRESETS)
    task = task_for(p, task)
    rules = Rules.of(p, step_size, step_rule, bounds, restart)
    check_count("steps", steps, most=_MOST_STEPS)
    check_choice("criterion", criterion, CRITERIA)
    if not can_be_scored(task):
        raise InputError("a walk's task needs one red and one blue target, both before the cue")
    values, failures, tables = rules.start, 0, []
    with progress("walk", steps) as bar:
        for done in range(0, steps, LEG):
            length = min(LEG, steps - done)
            leg = _leg(p, task, criterion, rules, seed, done, length, values, failures)
            values, failures = leg["values"], leg["failures"]
            tables.append(leg["table"])
            bar.update(length)
    return pd.concat(tables, ignore_index=True)


def coin_walk(
    chance: float,
    parameters: Parameters | str = DEFAULT_PRESET,
    steps: int = 10_000,
    step_size: float = STEP_SIZE,
    step_rule: str = "additive",
    seed: int = 0,
    bounds: Bounds | None = None,
    restart: str = "near",
) -> pd.DataFrame:
    """The control for `walk`, with no model: each step succeeds with this `chance`, wherever it leads.

    `parameters` gives only the starting values, and `seed` fixes the steps and the tosses. `steps`,
    `step_size`, `step_rule`, `bounds` and `restart` are as for `walk`, and so is the table, whose
    `performance` is 1 or 0.

    >>> int(coin_walk(1.0, steps=20)["success"].sum())
    20
    """
    if not (isinstance(chance, Real) and 0 <= chance <= 1):
        raise InputError(f"chance must be a number from 0 to 1, not {chance!r}")
    check_count("steps", steps, most=_MOST_STEPS)
    rules = Rules.of(resolve(parameters, PRESETS), step_size, step_rule, bounds, restart)
    coin = generator(seed, "coin")

    def toss(*_: object) -> float:
        return float(coin.random() < chance)

    return advance(toss, rules, generator(seed, "walk"), steps, rules.start, 0)["table"]


@cached
def _leg(
    p: Parameters,
    task: Task,
    criterion: str,
    rules: Rules,
    seed: int,
    done: int,
    length: int,
    values: np.ndarray,
    failures: int,
) -> dict[str, Any]:
    def evaluate(tried: np.ndarray, trial: int) -> float:
        changed = p.replace(**dict(zip(WALKED, tried, strict=True)))
        return CRITERIA[criterion](changed, trial, task=task)  # type: ignore[operator]

    return advance(evaluate, rules, generator(seed, "walk", done), length, values, failures)


def advance(
    evaluate: Callable[[np.ndarray, int], float],
    rules: Rules,
    rng: np.random.Generator,
    length: int,
    values: np.ndarray,
    failures: int,
) -> dict[str, Any]:
    """Walk on from `values`, after `failures` failures in a row."""
    rows = []
    for _ in range(length):
        tried = rules.step(values, rng)
        performance = evaluate(tried, int(rng.integers(2**63)))
        if performance > CRITERION:
            values, failures = tried, 0
        elif not np.isnan(performance):
            failures += 1
        rows.append((*tried, performance, performance > CRITERION, failures == PATIENCE))
        if failures == PATIENCE:
            values, failures = rules.new_start(rng), 0
    table = pd.DataFrame(rows, columns=[*WALKED, "performance", "success", "dead_end"])
    return {"table": table, "values": values, "failures": failures}
