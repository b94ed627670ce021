"""One stimulus for every model that can take it: five periods of motion, each to either side.

A probe takes patterns (trials × periods, of ±1) and returns each trial's choice.
"""

import numpy as np

from decisionbook.papers.saxe import model as saxe_model
from decisionbook.papers.saxe import parameters as saxe_parameters
from decisionbook.papers.saxe.observer import rightward_chance
from decisionbook.papers.sharma import parameters as sharma_parameters
from decisionbook.papers.sharma.rnn import parameters as rnn_parameters
from decisionbook.papers.wang import parameters as wang_parameters
from decisionbook.papers.wang.task import decide, plan
from decisionbook.papers.wong_wang import parameters as reduced_parameters
from decisionbook.papers.wong_wang.simulation import simulate
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.tasks import FixedDuration

PERIODS, PERIOD, COHERENCE = 5, 0.15, 0.256
_TASK = FixedDuration(duration=PERIODS * PERIOD)


def wong_wang(patterns: np.ndarray, seed: int) -> np.ndarray:
    p, upcoming = reduced_parameters.PRESETS["wong2006"], iter(patterns)

    def stimulus(time: np.ndarray, coherence: float) -> np.ndarray:
        return p.input_rates(coherence * next(upcoming)[(time / PERIOD).astype(int)])

    # A condition a trial, so that `stimulus` is called for each in turn.
    each = np.full(len(patterns), COHERENCE)
    trials = simulate(p, trials=len(each), coherence=each, task=_TASK, stimulus=stimulus, seed=seed)
    return trials["choice"].to_numpy(float, na_value=0)


def wang(patterns: np.ndarray, seed: int) -> np.ndarray:
    from decisionbook.papers.wang import kernel

    p, choices = wang_parameters.Parameters(), []
    for number, pattern in enumerate(patterns):
        trial = plan(p, _TASK, 0, derive_seed(seed, number))
        bias = p.mu0 * COHERENCE * np.repeat(pattern, round(PERIOD / wang_parameters.BIN))
        trial.input_rates[trial.onset :, :2] += np.outer(bias, [1, -1])
        choices.append(decide(trial, kernel.run(trial).counts)[0])
    return np.array(choices)


def sharma(preset: str, patterns: np.ndarray, seed: int) -> np.ndarray:
    """In the motion context, without the noise and lapses that would only blur the weights."""
    from decisionbook.papers.sharma import kernel

    # The kernel sees each period, and each fifth of the delay, as a trial of its own.
    p = sharma_parameters.preset(preset, duration=PERIOD, delay=0)
    inputs = np.zeros((len(patterns), 2 * PERIODS, 3))
    inputs[:, :PERIODS, 0], inputs[:, :PERIODS, 1] = p.cue, p.input_scale * COHERENCE * patterns
    ends = np.concatenate(
        [part.readout[:, -1] for part in kernel.run(p, seed, inputs.reshape(-1, 3), 0)]
    )
    return np.sign(ends[PERIODS - 1 :: 2 * PERIODS])


def mante_rnn(
    p: rnn_parameters.Parameters, training_seed: int, patterns: np.ndarray, seed: int
) -> np.ndarray:
    from decisionbook.papers.sharma.rnn import model
    from decisionbook.papers.sharma.rnn.simulation import trained

    inputs = np.zeros((round(PERIODS * PERIOD / p.dt), len(patterns), 4))
    inputs[..., 0], inputs[..., 2] = (
        COHERENCE * np.repeat(patterns.T, round(PERIOD / p.dt), axis=0),
        1,
    )
    return model.choose(p, trained(p, training_seed), inputs, seed)


def saxe(training_seed: int, patterns: np.ndarray, seed: int) -> np.ndarray:
    """A network for mixed coherences, with equal rewards and three samples a period."""
    from decisionbook.papers.saxe import kernel
    from decisionbook.papers.saxe.training import train

    p = saxe_parameters.Parameters()
    w = train(p, 5 * [saxe_parameters.LEVELS], training_seed)[seed % 5]
    chance = rightward_chance(p, COHERENCE * np.repeat(patterns, p.samples // PERIODS, axis=1))
    samples = np.where(generator(seed).random(chance.shape) < chance, 1, -1)
    inputs = saxe_model.input_sequence(p, samples, np.ones((len(patterns), 2)))
    return np.sign(saxe_model.output(w, kernel.run(p, w, inputs, seed)[-1]))
