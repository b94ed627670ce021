"""The fast back end: a trial a vector lane, in float32.

A condition's trials share the clock, and so the stimulus. They lie in blocks that fit the processor's
cache. When a trial chooses, the last running trial moves into its lane, from whichever block, so that
little arithmetic goes on finished trials.
"""

from math import ceil, exp, expm1, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy import float32

from decisionbook.models.wong_wang.task import Batch, Outcome, blank_outcome
from decisionbook.runtime.kernels import vector_math
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_random import (
    LANES,
    WORDS,
    load_streams,
    normal_pair,
    normal_pairs,
    seed_streams,
)
from decisionbook.runtime.kernels.vectors import load, multiply_add, spread, store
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
        if batch.ends is not None:
            by_slide = by_slide[: batch.ends[condition]]
        own = slice(*np.searchsorted(batch.condition, [condition, condition + 1]))
        results = Outcome(*(array[own] for array in outcome))
        blocks = ceil(len(results.choice) / LANES)
        states = vector_math.aligned_zeros((blocks, HISTORY + 2 * p.slides_a_window * LANES))
        streams = vector_math.aligned_zeros((blocks, WORDS * LANES)).view(np.uint32)
        _run(constants, by_slide, seeds[own], states, streams, results)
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
def _start(k: _Constants, state: np.ndarray, streams: np.ndarray, steps: int) -> None:
    for row, at in enumerate(range(HISTORY, len(state), LANES)):
        rate = k.r2 if row % 2 else k.r1
        for i in range(LANES):
            state[at + i] = rate * float32(steps)
    for i in range(LANES):
        z1, z2 = normal_pair(streams, i)
        state[S1 + i], state[S2 + i] = k.s1, k.s2
        state[NOISE1 + i], state[NOISE2 + i] = k.noise_sd * z1, k.noise_sd * z2


@compiled
def _slide_window(state: np.ndarray, slide: int, steps: int, lanes: int, rates: np.ndarray) -> None:
    """Move the latest sums into the window, and write both pools' mean rates over it."""
    window = (len(state) - HISTORY) // (2 * LANES)
    newest = HISTORY + slide % window * 2 * LANES
    weight, zeros = float32(1 / (window * steps)), spread(float32(0), WIDTH)
    for pool in (0, LANES):
        for i in range(pool, pool + lanes, WIDTH):
            store(state, newest + i, load(state, SUM1 + i, WIDTH))
            store(state, SUM1 + i, zeros)
            mean = zeros
            for past in range(HISTORY, len(state), 2 * LANES):
                mean = mean + weight * load(state, past + i, WIDTH)
            store(rates, i, mean)


@inlined
def _move_lane(blocks: np.ndarray, source: int, target: int) -> None:
    for row in range(0, blocks.shape[1], LANES):
        moved = blocks[source // LANES, row + source % LANES]
        blocks[target // LANES, row + target % LANES] = moved


@kernel
def _run(
    k: _Constants,
    currents: np.ndarray,
    seeds: np.ndarray,
    states: np.ndarray,
    streams: np.ndarray,
    outcome: Outcome,
) -> None:
    slides, steps, _ = currents.shape
    for block in range(len(states)):
        for index, word in enumerate(load_streams(seeds[block * LANES : (block + 1) * LANES])):
            streams[block, index] = word
        _start(k, states[block], streams[block], steps)
    rates = np.empty(2 * LANES, float32)
    trial_in, running = np.arange(len(seeds)), len(seeds)
    for slide in range(1, slides + 1):
        forced = slide == slides and np.isinf(k.threshold)
        # From the last lane back, so that a trial which moves has already taken this slide.
        for block in range((running - 1) // LANES, -1, -1):
            state, lanes = states[block], min(LANES, running - block * LANES)
            _advance(k, state, streams[block], currents[slide - 1], lanes)
            _slide_window(state, slide, steps, lanes, rates)
            for lane in range(lanes - 1, -1, -1):
                place = block * LANES + lane
                trial, r1, r2 = trial_in[place], rates[lane], rates[LANES + lane]
                if outcome.traces.shape[1]:
                    for column, value in enumerate((r1, r2, state[S1 + lane], state[S2 + lane])):
                        outcome.traces[trial, slide, column] = value
                if (forced or max(r1, r2) >= k.threshold) and r1 != r2 and slide > k.lead:
                    outcome.choice[trial], outcome.slides[trial] = (1 if r1 > r2 else -1), slide
                    running -= 1
                    _move_lane(states, running, place)
                    _move_lane(streams, running, place)
                    trial_in[place] = trial_in[running]
        if not running:
            break
