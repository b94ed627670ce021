"""The supplement's random walk through ten parameters."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice, check_count
from decisionbook.papers.cisek.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.papers.cisek.simulation import score
from decisionbook.papers.cisek.task import CRITERION
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.results import Results
from decisionbook.runtime.seeds import generator

WALKED = tuple(Parameters.model_fields)[:10]
PATIENCE = 20  # failures in a row that make a dead-end
STEP_SIZE = 0.2
_LEG = 500  # simulations between checkpoints
_FLOOR, _CEILING = 1e-6, 1e3  # what `Parameters` accepts


def strict_score(p: Parameters, seed: int) -> float:
    """The lower of Eq. 11 under the two cues, with the same network and the same noise.

    If the cue does nothing, the two trials are one, and it cannot be right both times.
    """
    red = score(p, seed, "red")
    return float(np.minimum(red, score(p, seed, "blue"))) if red > 0 else red


CRITERIA = {"paper": score, "strict": strict_score}


def walk(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    steps: int = 10_000,
    step_size: float = STEP_SIZE,
    criterion: str = "paper",
    seed: int = 0,
) -> pd.DataFrame:
    """A row a simulation: the ten parameters tried, `performance`, `success` and `dead_end`.

    Each step moves one parameter up or down by at most `step_size` times its starting value.
    A simulation that blew up numerically has no `performance`, and is not held against the model.
    The walk is cached as it goes, so an interrupted one resumes.
    """
    p = resolve(parameters, PRESETS)
    check_count("steps", steps, most=10**7)
    check_choice("criterion", criterion, CRITERIA)
    if not 0 < step_size <= 100:
        raise InputError(f"step_size must be above 0 and at most 100, not {step_size}")
    values, failures, tables = _start(p), 0, []
    with progress("walk", steps) as bar:
        for done in range(0, steps, _LEG):
            length = min(_LEG, steps - done)
            leg = _leg(p, criterion, step_size, seed, done, length, values, failures)
            values, failures = leg["values"], leg["failures"]
            tables.append(leg["table"])
            bar.update(length)
    return pd.concat(tables, ignore_index=True)


def _start(p: Parameters) -> np.ndarray:
    return np.array([getattr(p, name) for name in WALKED])


@cached
def _leg(
    p: Parameters,
    criterion: str,
    step_size: float,
    seed: int,
    done: int,
    length: int,
    values: np.ndarray,
    failures: int,
) -> Results:
    def evaluate(tried: np.ndarray, trial: int) -> float:
        return CRITERIA[criterion](p.replace(**dict(zip(WALKED, tried, strict=True))), trial)

    rng = generator(seed, "walk", done)
    return advance(evaluate, _start(p), step_size, rng, length, values, failures)


def advance(
    evaluate: Callable[[np.ndarray, int], float],
    start: np.ndarray,
    step_size: float,
    rng: np.random.Generator,
    length: int,
    values: np.ndarray,
    failures: int,
) -> Results:
    """Walk on from `values`, after `failures` failures in a row."""
    rows = []
    for _ in range(length):
        moves = step_size * start * rng.uniform(-1, 1, len(start))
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
