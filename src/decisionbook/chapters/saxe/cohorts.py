"""Training and testing a group of networks, for the experiments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import measures
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.models.saxe.observer import Observer
from decisionbook.models.saxe.parameters import LEVELS, Parameters
from decisionbook.models.saxe.reference import Weights
from decisionbook.runtime.run import Run

TEST_TRIALS = 1000  # for each direction and pair of rewards
THRESHOLDS = (measures.CARRIES_MOTION, measures.LOW, measures.HIGH, measures.OPPOSED)


def seeds(run: Run, count: int) -> list[int]:
    """Each trains five networks."""
    return [run.seed_for("networks", n) for n in range(run.scale(paper=count, quick=1))]


def test_seeds(run: Run, number: int) -> list[int]:
    return [run.seed_for("test", number, level) for level in range(len(LEVELS))]


def train_levels(p: Parameters, seed: int, stop: int | None = None) -> dict[str, Any]:
    """The course of training a network for each of LEVELS."""
    from decisionbook.models.saxe.training import course

    return course(p, [[level] for level in LEVELS], seed, stop)


def gather(courses: Sequence[dict[str, Any]]) -> Cohort:
    """Join what `training.course` gave for several seeds."""
    from decisionbook.models.saxe.training import FIRST_STEPS

    loss = np.concatenate([each["loss"] for each in courses])
    weights = {
        name: np.concatenate([each["weights"][name] for each in courses])
        for name in ("input", "recurrent", "output")
    }
    squares = [np.square(w).reshape(len(w), -1).mean(axis=1) for w in weights.values()]
    return Cohort(
        step_sizes=courses[0]["step"][0],
        first_losses=loss[:, :FIRST_STEPS],
        first_weights=courses[0]["early"],
        last_loss=loss[:, int(0.9 * loss.shape[1]) :].mean(axis=1),
        sizes=np.sqrt(squares).T,
        weights=weights,
    )


def tested(
    p: Parameters, networks: Sequence[Weights], seed: int, trials: int, tests: Sequence[int]
) -> dict[str, Any]:
    """The networks that `seed` trained, each tested at its own level.

    `scores` has a row a network, with its census; `curves` is REWARDS × COHERENCES; and `units` has
    a row a unit.
    """
    from decisionbook.models.saxe.training import starting_weights

    examined, rows = [], []
    starts = starting_weights(p, len(LEVELS), seed)["input"]
    for level, w, start, test in zip(LEVELS, networks, starts, tests, strict=True):
        examined.append(found := measures.examine(p, w, Observer(level, p), trials, test))
        before = measures.census(found.units.assign(**measures.directions(start)))["opposed"]
        rows.append(
            {
                "level": level,
                **found.scores,
                **measures.census(found.units),
                "opposed_before": before,
            }
        )
    left, right = np.array([found.curves for found in examined]).transpose(2, 1, 0)
    return {
        "scores": pd.DataFrame(rows),
        "curves": np.concatenate([left[:, ::-1], right], axis=-1),
        "units": pd.concat(
            each.units.assign(level=c) for each, c in zip(examined, LEVELS, strict=True)
        ),
    }


def trained_and_tested(
    p: Parameters, seed: int, trials: int, tests: Sequence[int], stop: int | None = None
) -> dict[str, Any]:
    """What `tested` gives for the networks that `seed` trains, and how their training went."""
    cohort = gather([train_levels(p, seed, stop)])
    found = tested(p, cohort.networks(), seed, trials, tests)
    return found | {"loss": cohort.last_loss, "steps": cohort.step_sizes[::100]}
