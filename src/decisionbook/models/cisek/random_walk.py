"""The supplement's random walk through ten parameters."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice, check_count
from decisionbook.models.cisek.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.models.cisek.simulation import score
from decisionbook.models.cisek.task import CRITERION, TASKS, Task, can_be_scored
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator

WALKED = tuple(Parameters.model_fields)[:10]
PATIENCE = 20  # failures in a row that make a dead-end
STEP_SIZE = 0.2
STEP_RULES = ("additive", "proportional")
LEG = 500  # simulations between checkpoints
_FLOOR, _CEILING = 1e-6, 1e3  # what `Parameters` accepts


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
    task: Task | str = "two-target",
) -> pd.DataFrame:
    """Change one of ten parameters at a time, and keep the change if a trial then succeeds.

    The walk starts from `parameters` and runs `steps` simulations of `task`. A step is at most
    `step_size` times the parameter's starting value, or with `step_rule="proportional"` its
    present value. The `criterion` "paper" is Eq. 11 under the red cue; "strict" must pass under
    both cues. After 20 failures in a row (a dead-end) it starts anew, within 20% of its first
    values. `seed` fixes the steps, networks and noise. An interrupted walk resumes from the cache.

    The table has a row a simulation: the ten parameters tried, `performance` (Eq. 11), `success`
    and `dead_end`. One that blew up numerically has no `performance`, and is no failure.

    >>> walk(steps=20).shape
    (20, 13)
    """
    p, task = resolve(parameters, PRESETS), resolve(task, TASKS, "task")
    check_choice("step_rule", step_rule, STEP_RULES)
    check_count("steps", steps, most=10**7)
    check_choice("criterion", criterion, CRITERIA)
    if not can_be_scored(task):
        raise InputError("a walk's task needs one red and one blue target, both before the cue")
    if not 0 < step_size <= 100:
        raise InputError(f"step_size must be above 0 and at most 100, not {step_size}")
    values, failures, tables = starting_values(p), 0, []
    with progress("walk", steps) as bar:
        for done in range(0, steps, LEG):
            length = min(LEG, steps - done)
            leg = _leg(
                p, task, criterion, step_size, step_rule, seed, done, length, values, failures
            )
            values, failures = leg["values"], leg["failures"]
            tables.append(leg["table"])
            bar.update(length)
    return pd.concat(tables, ignore_index=True)


def coin_walk(
    chance: float, parameters: Parameters, steps: int, step_size: float, step_rule: str, seed: int
) -> pd.DataFrame:
    """The same walk with no model: each step succeeds with this chance, wherever it leads."""
    start, coin = starting_values(parameters), generator(seed, "coin")

    def toss(*_: object) -> float:
        return float(coin.random() < chance)

    rng = generator(seed, "walk")
    return advance(toss, start, step_size, rng, steps, start, 0, step_rule)["table"]


def starting_values(p: Parameters) -> np.ndarray:
    return np.array([getattr(p, name) for name in WALKED])


@cached
def _leg(
    p: Parameters,
    task: Task,
    criterion: str,
    step_size: float,
    step_rule: str,
    seed: int,
    done: int,
    length: int,
    values: np.ndarray,
    failures: int,
) -> dict[str, Any]:
    def evaluate(tried: np.ndarray, trial: int) -> float:
        changed = p.replace(**dict(zip(WALKED, tried, strict=True)))
        return CRITERIA[criterion](changed, trial, task=task)  # type: ignore[operator]

    rng = generator(seed, "walk", done)
    return advance(
        evaluate, starting_values(p), step_size, rng, length, values, failures, step_rule
    )


def advance(
    evaluate: Callable[[np.ndarray, int], float],
    start: np.ndarray,
    step_size: float,
    rng: np.random.Generator,
    length: int,
    values: np.ndarray,
    failures: int,
    step_rule: str = "additive",
) -> dict[str, Any]:
    """Walk on from `values`, after `failures` failures in a row."""
    rows = []
    for _ in range(length):
        scale = start if step_rule == "additive" else values
        moves = step_size * scale * rng.uniform(-1, 1, len(start))
        tried, chosen = values.copy(), rng.integers(len(start))
        tried[chosen] = _reflect(values[chosen] + moves[chosen])
        performance = evaluate(tried, int(rng.integers(2**63)))
        if performance > CRITERION:
            values, failures = tried, 0
        elif not np.isnan(performance):
            failures += 1
        rows.append((*tried, performance, performance > CRITERION, failures == PATIENCE))
        if failures == PATIENCE:
            values, failures = _reflect(start * (1 + rng.uniform(-0.2, 0.2, len(start)))), 0
    table = pd.DataFrame(rows, columns=[*WALKED, "performance", "success", "dead_end"])
    return {"table": table, "values": values, "failures": failures}


def _reflect(values: np.ndarray) -> np.ndarray:
    """A step that would pass zero bounces back."""
    return np.clip(np.abs(values), _FLOOR, _CEILING)
