"""Trials of the reward task, answered by trained networks."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.saxe import reference
from decisionbook.models.saxe.observer import rightward_chance
from decisionbook.models.saxe.parameters import DEFAULT_PRESET, LEVELS, PRESETS, REWARDS, Parameters
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import count_workers, parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.table import check_coherences, spread_evenly, trial_table

COHERENCES = (*(-level for level in reversed(LEVELS)), *LEVELS)
_BLOCK = 4096
_MOST_NETWORKS = 50


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    coherence: ArrayLike = COHERENCES,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table, spread evenly over the coherences and the four pairs of rewards.

    As in the paper, a network is first trained for each unsigned coherence. Weights are cached.

    `parameters` is a preset's name or a `Parameters`. `trials` is their total number, and
    `coherence` the signed coherences, from -1 (left) to 1. `seed` fixes the training and the trials.
    `backend` runs the trained networks in JAX ("fast") or NumPy ("reference"), on `jobs` cores.

    Returns a row for each trial, with `choice` (+1 is right), and with `reward_right` and
    `reward_left` in drops. The model has no reaction times.

    >>> small = Parameters(hidden=3, updates=2)
    >>> simulate(small, trials=4, coherence=0.12)["reward_right"].tolist()
    [1, 2, 1, 2]
    """
    p, signed = resolve(parameters, PRESETS), check_coherences(coherence)
    check_backend(backend)
    check_count("seed", seed, least=0)
    count_workers(jobs)
    cells = np.array([(c, *pair) for pair, c in product(REWARDS, signed)])
    planned, levels = cells[spread_evenly(trials, len(cells))], np.unique(np.abs(signed))
    if len(levels) > _MOST_NETWORKS:
        raise InputError(f"each unsigned coherence trains a network; give at most {_MOST_NETWORKS}")
    from decisionbook.models.saxe.training import train

    networks, choice = train(p, levels[:, None].tolist(), seed), np.zeros(trials)
    blocks = [
        (w, rows[start : start + _BLOCK])
        for w, rows in zip(
            networks, (np.flatnonzero(abs(planned[:, 0]) == c) for c in levels), strict=True
        )
        for start in range(0, len(rows), _BLOCK)
    ]

    def answer(block: tuple[reference.Weights, np.ndarray]) -> np.ndarray:
        w, rows = block
        own = derive_seed(seed, "test", int(rows[0]))
        _, o = respond(p, w, planned[rows, 0], planned[rows, 1:], own, backend)
        return np.sign(reference.output(w, o[-1]))

    answers = parallel_map(answer, blocks, jobs=jobs, total=len(blocks), label="saxe")
    for (_, rows), answered in zip(blocks, answers, strict=True):
        choice[rows] = answered
    right, left = planned[:, 1:].T.astype(int)
    return trial_table(planned[:, 0], choice, seed, reward_right=right, reward_left=left)


def respond(
    p: Parameters,
    w: reference.Weights,
    coherence: np.ndarray,
    rewards: np.ndarray,
    seed: int,
    backend: str = "fast",
) -> tuple[np.ndarray, np.ndarray]:
    """Each trial's count of rightward samples, and the activity as steps × trials × units."""
    from decisionbook.models.saxe import kernel

    draws = generator(seed, "dots").random((len(coherence), p.samples))
    right = draws < rightward_chance(p, coherence)[:, None]
    run = kernel.run if backend == "fast" else reference.run
    return right.sum(axis=1), run(p, w, reference.input_sequence(p, 2 * right - 1, rewards), seed)
