"""Trials of the reward task, answered by trained networks."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.saxe import reference
from decisionbook.models.saxe.observer import rightward_chance
from decisionbook.models.saxe.parameters import (
    DEFAULT_PRESET,
    LEVELS,
    POPULATIONS,
    PRESETS,
    REWARDS,
    Parameters,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import count_workers, parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.perturbations import (
    UNPERTURBED,
    Perturb,
    Schedule,
    check_whole_steps,
    schedule,
)
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.table import check_coherences, spread_evenly, trial_table

COHERENCES = (*(-level for level in reversed(LEVELS)), *LEVELS)
_BLOCK = 4096
_INPUTS = ("rightward sample", "leftward sample", "reward right", "reward left", "bias")
MOST_NETWORKS = 50


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    coherence: ArrayLike = COHERENCES,
    rewards: ArrayLike = REWARDS,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table, spread evenly over the coherences and the pairs of rewards.

    As in the paper, a network is first trained for each unsigned coherence. Weights are cached.

    Args:
        parameters: A `Parameters`, or a preset's name. `book` is the chapter's reconstruction.
        trials: How many, in all.
        coherence: Signed fractions, from -1 (left) to 1.
        rewards: Pairs of drops (right, left) to test. Training always has the paper's four pairs.
        perturb: A list of `Stimulate` and `Silence`. Times count steps from the motion's
            onset. An amount is added to a unit's net input.
        seed: Fixes the training and the trials.
        backend: Runs the trained networks in JAX ("fast") or in NumPy ("reference").
        jobs: How many cores to use; by default, all. It changes no result.

    Returns:
        A row a trial, with `choice` (+1 is right), and with `reward_right` and `reward_left` in
        drops. The model has no reaction times.

    >>> small = Parameters(hidden=3, updates=2)
    >>> simulate(small, trials=4, coherence=0.12)["reward_right"].tolist()
    [1, 2, 1, 2]
    """
    return run(None, **locals())


def run(
    recorder: Recorder | None,
    parameters: Parameters | str,
    trials: int,
    coherence: ArrayLike,
    rewards: ArrayLike,
    perturb: Perturb,
    seed: int,
    backend: str,
    jobs: int | None,
) -> pd.DataFrame:
    """`simulate`, with the activity and the weights handed to any `recorder`."""
    p, signed = resolve(parameters, PRESETS), check_coherences(coherence)
    check_backend(backend)
    check_count("seed", seed, least=0)
    count_workers(jobs)
    cells = np.array([(c, *pair) for pair, c in product(check_rewards(rewards), signed)])
    planned, levels = cells[spread_evenly(trials, len(cells))], np.unique(np.abs(signed))
    if len(levels) > MOST_NETWORKS:
        raise InputError(f"each unsigned coherence trains a network; give at most {MOST_NETWORKS}")
    check_whole_steps(perturb)
    steps, sizes = np.arange(-p.lead, p.samples, dtype=float), {POPULATIONS[0]: p.hidden}
    perturbed, records = schedule(perturb, sizes, steps), recorder is not None
    if recorder:
        recorder.sample(trials, steps, sizes, "", time_units="steps")
    from decisionbook.models.saxe.training import train

    networks, choice = train(p, levels[:, None].tolist(), seed), np.zeros(trials)
    blocks = [
        (w, rows[start : start + _BLOCK])
        for w, rows in zip(
            networks, (np.flatnonzero(abs(planned[:, 0]) == c) for c in levels), strict=True
        )
        for start in range(0, len(rows), _BLOCK)
    ]

    def answer(block: tuple[reference.Weights, np.ndarray]) -> tuple[np.ndarray, Any]:
        w, rows = block
        own = derive_seed(seed, "test", int(rows[0]))
        _, o = respond(p, w, planned[rows, 0], planned[rows, 1:], own, backend, perturbed)
        return np.sign(reference.output(w, o[-1])), o.swapaxes(0, 1) if records else None

    answers = parallel_map(answer, blocks, jobs=jobs, total=len(blocks), label="saxe")
    for (_, rows), (answered, activity) in zip(blocks, answers, strict=True):
        choice[rows] = answered
        if recorder:
            recorder.put(rows, activity)
    if recorder:
        stacked = {name: np.array([w[name] for w in networks]) for name in networks[0]}
        recorder.put_weights(**stacked, inputs=_INPUTS, networks=levels)
    offered = planned[:, 1:]
    right, left = (offered.astype(int) if (offered % 1 == 0).all() else offered).T
    return trial_table(planned[:, 0], choice, seed, reward_right=right, reward_left=left)


def check_rewards(rewards: ArrayLike) -> np.ndarray:
    try:
        pairs = np.array(rewards, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.shape[1:] != (2,) or not (pairs.size and ((pairs >= 0) & (pairs <= 1e6)).all()):
        raise InputError(
            f"rewards must be pairs of drops (right, left), such as [(2, 1)], not {rewards!r}"
        )
    return pairs


def draw_samples(p: Parameters, coherence: np.ndarray, seed: int) -> np.ndarray:
    """Trials × samples of ±1, from each trial's signed coherence."""
    draws = generator(seed, "dots").random((len(coherence), p.samples))
    return np.where(draws < rightward_chance(p, coherence)[:, None], 1, -1)


def respond(
    p: Parameters,
    w: reference.Weights,
    coherence: np.ndarray,
    rewards: np.ndarray,
    seed: int,
    backend: str = "fast",
    perturbed: Schedule = UNPERTURBED,
) -> tuple[np.ndarray, np.ndarray]:
    """Each trial's count of rightward samples, and the activity as steps × trials × units."""
    from decisionbook.models.saxe import kernel

    samples = draw_samples(p, coherence, seed)
    back_end = kernel if backend == "fast" else reference
    inputs = reference.input_sequence(p, samples, rewards)
    return (samples > 0).sum(axis=1), back_end.run(p, w, inputs, seed, perturbed)
