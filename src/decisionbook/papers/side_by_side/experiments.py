"""The chapter's experiment."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from decisionbook.papers.sharma.experiments import rnn_for
from decisionbook.papers.side_by_side import probes
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import Results
from decisionbook.runtime.run import Run
from decisionbook.runtime.seeds import generator

PATTERNS = np.array(list(product((-1, 1), repeat=probes.PERIODS)))
SEEDS = 5


@cached
def weighting(run: Run) -> Results:
    """For each model, seeds × periods: the mean of choice × that period's direction."""
    models: dict[str, tuple[Callable[[np.ndarray, int], np.ndarray], int]] = {
        "Wong-Wang": (probes.wong_wang, 12),
        "Wang": (probes.wang, 3),
        "Sharma, printed": (partial(probes.sharma, "printed"), 25),
        "Sharma, reconstructed": (partial(probes.sharma, "reconstructed"), 12),
        "Mante's RNN": (partial(probes.mante_rnn, *rnn_for(run)), 12),
        "Saxe & Herbach": (partial(probes.saxe, run.seed_for("mixed")), 400),
    }

    def weights(case: tuple[int, str]) -> np.ndarray:
        (probe, repeats), seed = models[case[1]], run.seed_for("weighting", case[0])
        repeats = run.scale(paper=repeats, quick=max(repeats // 4, 1))
        patterns = generator(seed).permutation(np.tile(PATTERNS, (repeats, 1)))
        return probe(patterns, seed) @ patterns / len(patterns)

    found = np.array(list(parallel_map(weights, product(range(SEEDS), models))))
    return {f"each_{name}": found[number :: len(models)] for number, name in enumerate(models)}
