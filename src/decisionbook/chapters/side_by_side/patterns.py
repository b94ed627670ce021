"""One stimulus for every model that can take it: five periods of motion, each to either side.

Each model has a function that takes patterns (trials × periods, of ±1) and a seed, and returns
each trial's choice.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe.results import Cohort
from decisionbook.chapters.sharma.results import Training
from decisionbook.chapters.wong_wang.readings import NOISE_FIRST
from decisionbook.models import wang, wong_wang
from decisionbook.models.mante_rnn import parameters as rnn_parameters
from decisionbook.models.saxe import parameters as saxe_parameters
from decisionbook.models.saxe import reference as saxe_model
from decisionbook.models.saxe.observer import rightward_chance
from decisionbook.models.sharma import parameters as sharma_parameters
from decisionbook.models.sharma.simulation import sharma_readout
from decisionbook.runtime.run import Run
from decisionbook.runtime.seeds import generator
from decisionbook.trials.tasks import FixedDuration

PERIODS, PERIOD, COHERENCE = 5, 0.15, 0.256
_PATTERNS = np.array(list(product((-1, 1), repeat=PERIODS)))


def repeats(run: Run, often: int) -> int:
    return run.scale(paper=often, quick=max(often // 4, 1))


def weights(choose: Callable[[np.ndarray, int], np.ndarray], repeats: int, seed: int) -> np.ndarray:
    """The mean of the choice times each period's direction, over every pattern."""
    patterns = generator(seed).permutation(np.tile(_PATTERNS, (repeats, 1)))
    return choose(patterns, seed) @ patterns / len(patterns)


def circuit_weights(p: Any, repeats: int, seed: int) -> np.ndarray:
    """For the parameters of any model that needs no training."""
    if isinstance(p, sharma_parameters.Parameters):
        return weights(partial(sharma, p), repeats, seed)
    # Wang's network has its own time of rest before the motion.
    model, lead = (wang, 0) if isinstance(p, wang.Parameters) else (wong_wang, NOISE_FIRST)
    return weights(partial(attractor, model.simulate, p, lead), repeats, seed)


def attractor(
    simulate: Callable[..., pd.DataFrame],
    p: Any,
    lead: float,
    patterns: np.ndarray,
    seed: int,
    coherence: float = COHERENCE,
) -> np.ndarray:
    """Wang's network, or its reduction, after `lead` seconds of noise alone."""
    upcoming, task = iter(patterns), FixedDuration(duration=lead + patterns.shape[1] * PERIOD)

    def stimulus(time: np.ndarray, coherence: float) -> np.ndarray:
        period = np.floor((time - lead) / PERIOD + 1e-9).astype(int)
        return p.input_rates(coherence * next(upcoming)[period.clip(0)]) * (period >= 0)

    # A condition a trial, so that `stimulus` is called for each in turn.
    each = np.full(len(patterns), coherence)
    trials = simulate(p, trials=len(each), coherence=each, task=task, stimulus=stimulus, seed=seed)
    return trials["choice"].to_numpy(float, na_value=0)


def sharma(p: sharma_parameters.Parameters, patterns: np.ndarray, seed: int) -> np.ndarray:
    return np.sign(sharma_readout(p, COHERENCE * patterns, PERIOD, PERIODS, seed)[:, -1])


def mante_rnn(training: Training, patterns: np.ndarray, seed: int) -> np.ndarray:
    from decisionbook.models.mante_rnn import reference

    p = rnn_parameters.Parameters()
    inputs = np.zeros((round(PERIODS * PERIOD / p.dt), len(patterns), 4))
    inputs[..., 0] = COHERENCE * np.repeat(patterns.T, round(PERIOD / p.dt), axis=0)
    inputs[..., 2] = 1
    return reference.choose(p, training.weights, inputs, seed)


def saxe(cohort: Cohort, patterns: np.ndarray, seed: int) -> np.ndarray:
    """A network for mixed coherences, with equal rewards and three samples a period."""
    from decisionbook.models.saxe import kernel

    p, w = saxe_parameters.Parameters(), cohort.network(seed % len(cohort.last_loss))
    chance = rightward_chance(p, COHERENCE * np.repeat(patterns, p.samples // PERIODS, axis=1))
    samples = np.where(generator(seed).random(chance.shape) < chance, 1, -1)
    inputs = saxe_model.input_sequence(p, samples, np.ones((len(patterns), 2)))
    return np.sign(saxe_model.output(w, kernel.run(p, w, inputs, seed)[-1]))
