"""Training and testing a group of networks, for the experiments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import measures
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.models.saxe.observer import Observer
from decisionbook.models.saxe.parameters import LEVELS, Parameters
from decisionbook.runtime.run import Run

_TEST_TRIALS = 1000  # for each direction and pair of rewards


def seeds(run: Run, null: bool = False) -> list[int]:
    """Nulls miss the criteria widely, so fewer seeds serve for them."""
    count = run.scale(paper=2 if null else 5, quick=1)
    return [run.seed_for("networks", number) for number in range(count)]


def train_levels(p: Parameters, seed: int) -> dict[str, Any]:
    """The course of training a network for each of LEVELS."""
    from decisionbook.models.saxe.training import course

    return course(p, [[level] for level in LEVELS], seed)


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


def examine(run: Run, p: Parameters, cohort: Cohort) -> list[measures.Examination]:
    """Test each network at its own level. Its scores gain its census, seed and level."""
    from decisionbook.models.saxe.training import starting_weights

    examined = []
    for number, seed in enumerate(seeds(run)[: len(cohort.last_loss) // len(LEVELS)]):
        start = starting_weights(p, len(LEVELS), seed)["input"]
        for n, level in enumerate(LEVELS):
            w, test_seed = cohort.network(number * len(LEVELS) + n), run.seed_for("test", number, n)
            found = measures.examine(p, w, Observer(level, p), _TEST_TRIALS, test_seed)
            before = measures.census(found.units.assign(**measures.directions(start[n])))
            scores = {
                "seed": number,
                "level": level,
                **found.scores,
                **measures.census(found.units),
            }
            examined.append(found._replace(scores=scores | {"opposed_before": before["opposed"]}))
    return examined


def curves(examined: list[measures.Examination]) -> np.ndarray:
    """Seeds × REWARDS × COHERENCES, from a network for each seed and level."""
    each = np.array([found.curves for found in examined])
    left, right = each.reshape(-1, len(LEVELS), *each.shape[1:]).transpose(3, 0, 2, 1)
    return np.concatenate([left[..., ::-1], right], axis=-1)


def clearest(examined: list[measures.Examination]) -> np.ndarray:
    """The integrator and the reverse integrator with the largest gap; NaN if there is none."""
    units = pd.concat((each.units for each in examined), ignore_index=True)
    courses = np.concatenate([each.courses for each in examined], axis=-1)
    gaps = (units["gap"][units["kind"] == kind] for kind in ("integrator", "reverse"))
    return np.array(
        [courses[..., gap.idxmax()] if len(gap) else np.nan * courses[..., 0] for gap in gaps]
    )
