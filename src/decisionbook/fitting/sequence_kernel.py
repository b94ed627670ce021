"""The circuit's choices after each trial's own sequence of samples.

Every sequence meets the same paths of noise. Their slow parts, which decide most choices, are spread
evenly (by Sobol's sequence) and come in mirrored pairs, so that few paths give a precise probability.
"""

from functools import lru_cache
from math import sqrt

import numpy as np
from numpy import float32
from scipy.fft import idct
from scipy.signal import lfilter
from scipy.special import ndtri
from scipy.stats import qmc

from decisionbook.fitting.commitment import BINS, basin_edge, margin_bin
from decisionbook.fitting.kernel import (
    BASE,
    DT,
    KEPT,
    RESTING_GATING,
    UNIT,
    current_of,
    drive_of,
    gated,
    rough_rectify,
)
from decisionbook.models.wong_wang.kernel import S1, S2, SUM1
from decisionbook.runtime.kernels.jit import kernel
from decisionbook.runtime.kernels.vector_math import aligned_zeros
from decisionbook.runtime.kernels.vector_random import LANES
from decisionbook.runtime.kernels.vectors import load, multiply_add, store
from decisionbook.runtime.seeds import generator

BLOCK = 64  # paths that are stepped together
_SLOW_PARTS, _WINDOW = 24, round(BASE.window / DT)
_WIDTH = 32  # a step is one long chain of operations, so several vectors go through it together


def chances(
    rates: np.ndarray, edges: np.ndarray, sigma: float, blocks: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each sequence's probability that pool 1 is the more active as it ends, and of each margin.

    `rates` is sequences × stretches × pools, in Hz, and `edges` the times in s at which those
    stretches start and end. So many `blocks` of paths are run.
    """
    steps = np.rint(edges / DT).astype(np.int64)
    drives, wins = drive_of(rates), np.zeros(len(rates), np.int64)
    state = aligned_zeros((SUM1 + LANES,))
    margins = np.zeros((len(rates), BINS), np.float32)
    size = float32(UNIT * sigma / sqrt(2))
    for block in range(blocks):
        noise = _paths(int(steps.max()), seed, block)
        _run(drives, steps, noise, size, state, wins, basin_edge(), margins)
    return wins / (blocks * BLOCK), margins / (blocks * BLOCK)


@lru_cache(16)
def _paths(steps: int, seed: int, block: int) -> np.ndarray:
    """Steps × pools × BLOCK, with an SD of 1. The blocks of one seed share a Sobol sequence."""
    pairs, slow = BLOCK // 2, min(_SLOW_PARTS, steps)
    waves = generator(seed, "paths", block).standard_normal((2, pairs, steps))
    even = qmc.Sobol(slow, rng=generator(seed, "slow parts"))
    waves[0, :, :slow] = ndtri((even.fast_forward(block * pairs) if block else even).random(pairs))
    white = idct(waves, norm="ortho")
    apart, shared = lfilter([sqrt((1 - KEPT**2) / 2)], [1, -KEPT], white)
    pools = np.array([shared + apart, shared - apart])
    paths = aligned_zeros((steps, 2, BLOCK))
    paths[:] = np.concatenate([pools, pools[::-1]], axis=1).transpose(2, 0, 1)
    return paths


@kernel
def _run(
    drives: np.ndarray,
    edges: np.ndarray,
    noise: np.ndarray,
    size: float32,
    state: np.ndarray,
    wins: np.ndarray,
    edge: np.ndarray,
    margins: np.ndarray,
) -> None:
    for trial in range(len(drives)):
        for lane in range(BLOCK):
            state[S1 + lane] = state[S2 + lane] = RESTING_GATING
            state[SUM1 + lane] = 0
        first_read = edges[trial, -1] - _WINDOW
        for stretch in range(drives.shape[1]):
            drive1, drive2 = drives[trial, stretch, 0], drives[trial, stretch, 1]
            for step in range(edges[trial, stretch], edges[trial, stretch + 1]):
                for i in range(0, BLOCK, _WIDTH):
                    at = 2 * BLOCK * step + i
                    input1 = multiply_add(size, load(noise, at, _WIDTH), drive1)
                    input2 = multiply_add(size, load(noise, at + BLOCK, _WIDTH), drive2)
                    s1, s2 = load(state, S1 + i, _WIDTH), load(state, S2 + i, _WIDTH)
                    r1 = rough_rectify(current_of(s1, s2, input1))
                    r2 = rough_rectify(current_of(s2, s1, input2))
                    store(state, S1 + i, gated(s1, r1))
                    store(state, S2 + i, gated(s2, r2))
                    if step >= first_read:
                        store(state, SUM1 + i, load(state, SUM1 + i, _WIDTH) + (r1 - r2))
        for lane in range(BLOCK):
            first_wins = state[SUM1 + lane] > 0
            wins[trial] += first_wins
            margins[trial, margin_bin(edge, state[S1 + lane], state[S2 + lane], first_wins)] += 1
