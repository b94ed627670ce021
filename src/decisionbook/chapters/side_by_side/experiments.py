"""The chapter's experiment."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from decisionbook.chapters.saxe import experiments as saxe
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.chapters.sharma import experiments as sharma
from decisionbook.chapters.sharma.results import Training
from decisionbook.chapters.side_by_side import probes
from decisionbook.chapters.side_by_side.results import Weighting
from decisionbook.chapters.wong_wang.readings import APPENDIX
from decisionbook.models.wang import parameters as spiking_parameters
from decisionbook.models.wang import simulation as spiking
from decisionbook.models.wong_wang import simulation as reduced
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.run import Run
from decisionbook.runtime.seeds import generator

PATTERNS = np.array(list(product((-1, 1), repeat=probes.PERIODS)))
SEEDS = 5


@cached
def rnn_training(run: Run) -> Training:
    return sharma.training(run)


@cached
def saxe_training(run: Run) -> Cohort:
    return saxe.mixed_training(run)


@cached
def weighting(
    run: Run, rnn_training: Training | None = None, saxe_training: Cohort | None = None
) -> Weighting:
    """Every pattern, repeated as often as each model's cost allows."""
    models: dict[str, tuple[Callable[[np.ndarray, int], np.ndarray], int]] = {
        "Wong-Wang": (partial(probes.attractor, reduced.simulate, APPENDIX), 12),
        "Wang": (partial(probes.attractor, spiking.simulate, spiking_parameters.Parameters()), 3),
        "Sharma, printed": (partial(probes.sharma, "printed"), 25),
        "Sharma, reconstructed": (partial(probes.sharma, "leaky"), 12),
        "Mante's RNN": (partial(probes.mante_rnn, rnn_training or sharma.training(run)), 12),
        "Saxe & Herbach": (partial(probes.saxe, saxe_training or saxe.mixed_training(run)), 400),
    }

    def weights(case: tuple[int, str]) -> np.ndarray:
        (probe, repeats), seed = models[case[1]], run.seed_for("weighting", case[0])
        repeats = run.scale(paper=repeats, quick=max(repeats // 4, 1))
        patterns = generator(seed).permutation(np.tile(PATTERNS, (repeats, 1)))
        return probe(patterns, seed) @ patterns / len(patterns)

    found = np.array(list(parallel_map(weights, product(range(SEEDS), models))))
    return Weighting(weights={name: found[n :: len(models)] for n, name in enumerate(models)})
