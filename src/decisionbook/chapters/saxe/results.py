"""What the chapter's experiments return."""

from functools import partial

import numpy as np
import pandas as pd

from decisionbook.models.saxe.reference import Weights
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED, Close, Ignored, InDistribution

_GROWS = "over many updates, training amplifies differences in rounding between processors"
_FIRST = Close(0.0001)  # twenty times the most that one seed moved between AVX2 and AVX-512
_MEAN = partial(np.mean, axis=0)


class Optimum(Result):
    """Exact shares of rightward choices. Unless said otherwise, coherence runs over SMOOTH."""

    diffusion: np.ndarray = part("of the diffusion model, at coherences from -1 to 1", SOLVED)
    binomial: np.ndarray = part("the same of the optimal rule, with equal rewards", SOLVED)
    one_sample: np.ndarray = part("the same with T = 1", SOLVED)
    known: np.ndarray = part("knowing the coherence: REWARDS × coherences", SOLVED)
    fixed: np.ndarray = part("at COHERENCES: whether rewards (2, 1) fix the rule's choice", SOLVED)


class Cohort(Result):
    """Networks that were trained in one way."""

    amplifies_rounding = True

    step_sizes: np.ndarray = part("Adam's, at each update", SOLVED)
    first_losses: np.ndarray = part("networks × the first few updates", _FIRST)
    first_weights: Weights = part("of the first five networks, after those updates", _FIRST)
    last_loss: np.ndarray = part(
        "of each network, over the last tenth of training", InDistribution(_MEAN, 0.01, _GROWS)
    )
    sizes: np.ndarray = part(
        "root mean square of the last weights: networks × (input, recurrent, output)",
        InDistribution(_MEAN, 0.1, _GROWS),
    )
    weights: Weights = part("the last ones, stacked by network", Ignored(_GROWS))

    def network(self, number: int) -> Weights:
        """One network's weights, as `reference.run` and `kernel.run` take them."""
        return {name: stacked[number] for name, stacked in self.weights.items()}

    def networks(self) -> list[Weights]:
        return [self.network(number) for number in range(len(self.last_loss))]


class Training(Result):
    amplifies_rounding = True

    cohorts: dict[str, Cohort] = part("one for each of the lesson's calls of `train`")


class Networks(Result):
    """Trained networks, tested on new trials."""

    networks: pd.DataFrame = part(
        "a row a network: reading, seed, level; shares of agreement with the rule and of its "
        "reward; mean rate; counts of units that are integrator, reverse, carrying motion, and of "
        "those opposed, and opposed_before training"
    )
    curves: dict[str, np.ndarray] = part(
        "by reading, shares of rightward choices: seeds × REWARDS × COHERENCES"
    )


class Mixed(Result):
    """Networks that met all of the coherences, tested on new trials."""

    curves: np.ndarray = part("shares of rightward choices: networks × REWARDS × MIXED_TESTS")


class Search(Result):
    """Best first: start_scale, input_decay, the shares of `measures.shares`, and the margin."""

    grid: pd.DataFrame = part("without noise")
    finalists: pd.DataFrame = part("on new seeds, with and without noise")
