"""The chapter's experiment."""

from functools import partial

import numpy as np

from decisionbook.chapters.saxe import experiments as saxe
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.chapters.sharma import experiments as sharma
from decisionbook.chapters.sharma.results import Training
from decisionbook.chapters.side_by_side import probes, studies
from decisionbook.chapters.side_by_side.results import Weighting
from decisionbook.runtime.cache import assembled, cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.run import Run


@cached
def rnn_training(run: Run) -> Training:
    return sharma.training(run)


@cached
def saxe_training(run: Run) -> Cohort:
    return saxe.mixed_training(run)


@cached
def _trained_weights(run: Run, rnn: Training, cohort: Cohort) -> dict[str, np.ndarray]:
    models = {
        "Mante's RNN": (partial(probes.mante_rnn, rnn), probes.repeats(run, 12)),
        "Saxe & Herbach": (partial(probes.saxe, cohort), probes.repeats(run, 400)),
    }
    seeds = [run.seed_for("weighting", number) for number in range(studies.SEEDS)]
    return {
        name: np.array(list(parallel_map(partial(probes.weights, *each), seeds)))
        for name, each in models.items()
    }


@assembled
def weighting(
    run: Run, rnn_training: Training | None = None, saxe_training: Cohort | None = None
) -> Weighting:
    trained = rnn_training or sharma.training(run), saxe_training or saxe.mixed_training(run)
    kept = {name: np.array(seeds) for name, seeds in studies.weights(run).items()}
    return Weighting(weights=kept | _trained_weights(run, *trained))
