"""The fast back end: a trial a vector lane, in float32.

All lanes of a block share the clock, and so the stimulus. When a trial chooses, the last running
trial moves into its lane, so that little arithmetic goes on finished trials.
"""

from math import exp, expm1, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy import float32

from decisionbook.models.wong_wang.task import Batch, Outcome, blank_outcome
from decisionbook.runtime.kernels import vector_math
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_random import (
    LANES,
    load_streams,
    normal_pair,
    normal_pairs,
    seed_streams,
)
from decisionbook.runtime.kernels.vectors import load, multiply_add, store
from decisionbook.runtime.seeds import generator

# Where each variable's lanes start in the flat state. After HISTORY comes the window: both
# pools' summed rates for each of its slides.
S1, S2, NOISE1, NOISE2, SUM1, SUM2, HISTORY = (row * LANES for row in range(7))
WIDTH = 16  # lanes that are stepped at once
_ONE = float32(1)
_SILENCING = -1e4  # nA, at which a rate is under 1e-25 Hz


class _Constants(NamedTuple):
    slope: float32
    offset: float32
    rate_scale: float32
    j_self: float32
    j_cross: float32
    leak: float32
    growth: float32
    noise_kept: float32
    noise_kick: float32
    noise_sd: float32
    threshold: float32
    s1: float32  # this and the next three are the start
    s2: float32
    r1: float32
    r2: float32
    lead: float32


def _constants(batch: Batch) -> _Constants:
    p = batch.parameters
    noise_sd = p.sigma / sqrt(2)
    values = {
        "slope": p.d * p.a,
        "offset": p.d * p.b,
        "rate_scale": 1 / p.d,
        "j_self": p.j_self,
        "j_cross": p.j_cross,
        "leak": p.dt / p.tau_s,
        "growth": p.dt * p.gamma,
        # The exact Ornstein-Uhlenbeck update, whose variance does not depend on dt.
        "noise_kept": exp(-p.dt / p.tau_noise),
        "noise_kick": noise_sd * sqrt(-expm1(-2 * p.dt / p.tau_noise)),
        "noise_sd": noise_sd,
        "threshold": min(p.threshold, 1e30) if batch.stop_at_threshold else np.inf,
        **batch.start.state,
        **dict(zip(("r1", "r2"), batch.start.rates, strict=True)),
        "lead": batch.lead,
    }
    return _Constants(**{name: float32(value) for name, value in values.items()})


def run_batch(batch: Batch) -> Outcome:
    p, constants = batch.parameters, _constants(batch)
    outcome = blank_outcome(batch)
    seeds = seed_streams(generator(batch.seed), len(batch.condition))
    for condition, inputs in enumerate(batch.inputs):
        currents = (p.i0 + p.j_ext * inputs).astype(float32)
        if batch.silent is not None:
            currents[batch.silent] = _SILENCING
        by_slide = currents.reshape(-1, p.steps_a_slide, 2)
        first, last = np.searchsorted(batch.condition, [condition, condition + 1])
        for start in range(first, last, LANES):
            block = slice(start, min(start + LANES, last))
            results = Outcome(*(array[block] for array in outcome))
            _run_block(constants, by_slide, p.slides_a_window, seeds[block], results)
    return outcome


@inlined
def soft_rectify(z: Any) -> Any:
    """z / (1 - exp(-z)), with a relative error under 1e-6."""
    nudged = float32(1e-30) - z  # steps around 0/0, and is too small to change anything else
    return nudged / vector_math.expm1(nudged)


@inlined
def _rate(k: _Constants, own: Any, other: Any, current: Any) -> Any:
    total = multiply_add(k.j_self, own, multiply_add(-k.j_cross, other, current))
    return k.rate_scale * soft_rectify(multiply_add(k.slope, total, -k.offset))


@inlined
def step_noise(
    state: np.ndarray, streams: np.ndarray, lanes: int, kept: float32, kick: float32
) -> None:
    for i in range(0, lanes, WIDTH):
        z1, z2 = normal_pairs(streams, i, WIDTH)
        store(state, NOISE1 + i, multiply_add(kept, load(state, NOISE1 + i, WIDTH), kick * z1))
        store(state, NOISE2 + i, multiply_add(kept, load(state, NOISE2 + i, WIDTH), kick * z2))


@compiled
def _advance(
    k: _Constants, state: np.ndarray, streams: np.ndarray, currents: np.ndarray, lanes: int
) -> None:
    """Step the first `lanes` trials through one slide."""
    for step in range(len(currents)):
        current1, current2 = currents[step, 0], currents[step, 1]
        for i in range(0, lanes, WIDTH):
            s1, s2 = load(state, S1 + i, WIDTH), load(state, S2 + i, WIDTH)
            r1 = _rate(k, s1, s2, current1 + load(state, NOISE1 + i, WIDTH))
            r2 = _rate(k, s2, s1, current2 + load(state, NOISE2 + i, WIDTH))
            store(state, S1 + i, s1 + multiply_add(k.growth * (_ONE - s1), r1, -k.leak * s1))
            store(state, S2 + i, s2 + multiply_add(k.growth * (_ONE - s2), r2, -k.leak * s2))
            store(state, SUM1 + i, load(state, SUM1 + i, WIDTH) + r1)
            store(state, SUM2 + i, load(state, SUM2 + i, WIDTH) + r2)
        step_noise(state, streams, lanes, k.noise_kept, k.noise_kick)


@compiled
def _at_start(k: _Constants, streams: np.ndarray, window: int, steps: int) -> np.ndarray:
    state = np.empty(HISTORY + 2 * window * LANES, float32)
    for row in range(2 * window):
        at = HISTORY + row * LANES
        state[at : at + LANES] = (k.r2 if row % 2 else k.r1) * float32(steps)
    for i in range(LANES):
        z1, z2 = normal_pair(streams, i)
        state[S1 + i], state[S2 + i] = k.s1, k.s2
        state[NOISE1 + i], state[NOISE2 + i] = k.noise_sd * z1, k.noise_sd * z2
        state[SUM1 + i] = state[SUM2 + i] = 0
    return state


@compiled
def _slide_window(state: np.ndarray, slot: int, steps: int, rates: np.ndarray) -> None:
    """Move the latest sums into the window, and write both pools' mean rates over it."""
    sums = state[SUM1:HISTORY]
    history = state[HISTORY:].reshape(-1, 2 * LANES)
    for i in range(2 * LANES):
        history[slot, i], sums[i], rates[i] = sums[i], 0, 0
    weight = float32(1 / (len(history) * steps))
    for past in range(len(history)):
        for i in range(2 * LANES):
            rates[i] += weight * history[past, i]


@inlined
def _move_lane(array: np.ndarray, source: int, target: int) -> None:
    for row in range(0, len(array), LANES):
        array[row + target] = array[row + source]


@kernel
def _run_block(
    k: _Constants, currents: np.ndarray, window: int, seeds: np.ndarray, outcome: Outcome
) -> None:
    slides, steps, _ = currents.shape
    streams = load_streams(seeds)
    state = _at_start(k, streams, window, steps)
    rates = np.empty(2 * LANES, float32)
    trial_in, running = np.arange(LANES), len(seeds)
    for slide in range(1, slides + 1):
        _advance(k, state, streams, currents[slide - 1], running)
        _slide_window(state, slide % window, steps, rates)
        forced = slide == slides and np.isinf(k.threshold)
        for lane in range(running - 1, -1, -1):
            trial, r1, r2 = trial_in[lane], rates[lane], rates[LANES + lane]
            if outcome.traces.shape[1]:
                for column, value in enumerate((r1, r2, state[S1 + lane], state[S2 + lane])):
                    outcome.traces[trial, slide, column] = value
            if (forced or max(r1, r2) >= k.threshold) and r1 != r2 and slide > k.lead:
                outcome.choice[trial], outcome.slides[trial] = (1 if r1 > r2 else -1), slide
                running -= 1
                _move_lane(state, running, lane)
                _move_lane(streams, running, lane)
                _move_lane(trial_in, running, lane)
        if not running:
            break
