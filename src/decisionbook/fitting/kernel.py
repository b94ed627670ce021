"""The circuit's decisions, counted by time. A fit asks for millions, and keeps no single trial.

The equations and the read-out are those of `wong_wang.kernel`. Here each lane has a clock of its
own, so that the next trial takes over a lane as soon as it is free, and the step is twice as long.
The rate function is good to 0.007 Hz, and each kick of noise is a sum of four random bytes, which
the noise's own memory makes nearer normal still.
"""

from math import sqrt, tanh
from typing import Any, NamedTuple

import numpy as np
from numpy import float32, int32, uint32

from decisionbook.fitting.commitment import BINS, basin_edge, margin_bin
from decisionbook.models.wong_wang.dynamics import resting_state
from decisionbook.models.wong_wang.kernel import NOISE1, NOISE2, S1, S2, WIDTH
from decisionbook.models.wong_wang.parameters import MOST_URGENCY, PRESETS
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_math import aligned_zeros, polynomial
from decisionbook.runtime.kernels.vector_random import LANES, WORDS, next_word, normal_pair
from decisionbook.runtime.kernels.vectors import cast, load, multiply_add, spread, store, true_lanes

BASE = PRESETS["wong2006"].replace(non_decision_time=0, dt=0.001, slide=0.01)
DT = 2 * BASE.dt
_STEPS, _WINDOW = round(BASE.slide / DT), round(BASE.window / BASE.slide)
_REST = resting_state(BASE)

# Where the other variables' lanes start in the flat state. Currents are in units of 1 / (a d), less
# b / a, and rates in units of 1 / d: the rate function is then `rough_rectify` itself.
DRIVE1, DRIVE2, CLOCK, SUM1, SUM2, HISTORY = (NOISE2 + n * LANES for n in range(1, 7))
UNIT = BASE.a * BASE.d
_SELF, _CROSS = float32(UNIT * BASE.j_self), float32(UNIT * BASE.j_cross)
_LEAK, _GROWTH = float32(DT / BASE.tau_s), float32(DT * BASE.gamma / BASE.d)
# The share of the noise that outlasts a step: its sum over many then has the variance of BASE's.
_MEMORY = BASE.dt / DT / tanh(BASE.dt / BASE.tau_noise / 2)
KEPT = float32((_MEMORY - 1) / (_MEMORY + 1))
_CEILING = float32(UNIT * BASE.j_ext * MOST_URGENCY)
RESTING_GATING, _RESTING_SUM = float32(_REST.gating), float32(_REST.rate * BASE.d * _STEPS)
# Fitted by least squares, so that the inverse of this polynomial's square is u / (exp(u) - 1).
_ROOT = tuple(map(float32, (0.00253013, 0.00073847, 0.06193091, 0.24617987, 1)))
_BYTES_MEAN, _BYTES_SD = float32(4 * 127.5), sqrt(4 * (256**2 - 1) / 12)  # of a sum of four
_ZERO, _ONE = float32(0), float32(1)


class _Constants(NamedTuple):
    noise_sd: float32
    noise_kick: float32
    ramp: float32
    threshold: float32


def drive_of(rates: Any) -> np.ndarray:
    """The current that a stimulus of so many Hz gives a pool, with its background."""
    return np.asarray(UNIT * (BASE.i0 + BASE.j_ext * rates) - BASE.d * BASE.b, float32)


def count_decisions(
    inputs: np.ndarray,
    sigma: float,
    threshold: float,
    ramp: float,
    readings: int,
    seeds: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Trials as stimuli × (pool 2 wins, pool 1 wins) × readings from 0, and as stimuli × margins.

    `inputs` is stimuli × pools in Hz, and `ramp` is added to both in Hz/s. Each row of `seeds`
    is a trial, and they are shared evenly among the stimuli. With an infinite `threshold` (Hz)
    the more active pool wins at the last reading.
    """
    noise_sd = UNIT * sigma / sqrt(2)
    constants = _Constants(
        noise_sd=float32(noise_sd),
        noise_kick=float32(noise_sd * sqrt(1 - KEPT**2) / _BYTES_SD),
        ramp=float32(UNIT * BASE.j_ext * ramp * DT),
        threshold=float32(threshold * BASE.d * _STEPS * _WINDOW),
    )
    counts = np.zeros((len(inputs), 2, readings + 1), np.int32)
    state = aligned_zeros((HISTORY + 2 * _WINDOW * LANES,))
    streams = aligned_zeros((WORDS * LANES,)).view(np.uint32)
    margins = np.zeros((len(inputs), BINS), np.int32)
    _run(constants, drive_of(inputs), seeds, state, streams, counts, basin_edge(), margins)
    return counts, margins


@inlined
def rough_rectify(z: Any) -> Any:
    """`soft_rectify` to within 0.001, which is 0.007 Hz, in half the operations."""
    root = polynomial(max(z, _ZERO - z), _ROOT)
    return max(z, _ZERO) + _ONE / (root * root)


@inlined
def current_of(own: Any, other: Any, drive: Any) -> Any:
    return multiply_add(_SELF, own, multiply_add(-_CROSS, other, drive))


@inlined
def gated(gating: Any, rate: Any) -> Any:
    """A pool's gating, one step later."""
    return gating + multiply_add(_GROWTH * (_ONE - gating), rate, -_LEAK * gating)


@inlined
def _kicked(k: _Constants, noise: Any, word: Any) -> Any:
    pairs = (word & uint32(0x00FF00FF)) + ((word >> 8) & uint32(0x00FF00FF))
    total = cast(cast((pairs & uint32(0xFFFF)) + (pairs >> 16), int32), float32)
    return multiply_add(KEPT, noise, k.noise_kick * (total - _BYTES_MEAN))


@inlined
def _step_noise(k: _Constants, state: np.ndarray, streams: np.ndarray, i: int) -> None:
    a, b = load(streams, i, WIDTH), load(streams, LANES + i, WIDTH)
    c, d = load(streams, 2 * LANES + i, WIDTH), load(streams, 3 * LANES + i, WIDTH)
    first, stream = next_word((a, b, c, d))
    second, stream = next_word(stream)
    for word in range(WORDS):
        store(streams, word * LANES + i, stream[word])
    store(state, NOISE1 + i, _kicked(k, load(state, NOISE1 + i, WIDTH), first))
    store(state, NOISE2 + i, _kicked(k, load(state, NOISE2 + i, WIDTH), second))


@compiled
def _advance(k: _Constants, state: np.ndarray, streams: np.ndarray, lanes: int) -> None:
    """Step the first `lanes` trials to their next reading."""
    for _ in range(_STEPS):
        for i in range(0, lanes, WIDTH):
            urgency = min(k.ramp * load(state, CLOCK + i, WIDTH), _CEILING)
            drive1 = load(state, DRIVE1 + i, WIDTH) + urgency + load(state, NOISE1 + i, WIDTH)
            drive2 = load(state, DRIVE2 + i, WIDTH) + urgency + load(state, NOISE2 + i, WIDTH)
            s1, s2 = load(state, S1 + i, WIDTH), load(state, S2 + i, WIDTH)
            r1 = rough_rectify(current_of(s1, s2, drive1))
            r2 = rough_rectify(current_of(s2, s1, drive2))
            store(state, S1 + i, gated(s1, r1))
            store(state, S2 + i, gated(s2, r2))
            store(state, SUM1 + i, load(state, SUM1 + i, WIDTH) + r1)
            store(state, SUM2 + i, load(state, SUM2 + i, WIDTH) + r2)
            store(state, CLOCK + i, load(state, CLOCK + i, WIDTH) + _ONE)
            _step_noise(k, state, streams, i)


@compiled
def _slide_window(state: np.ndarray, rates: np.ndarray) -> None:
    """Move the latest sums into the window, and write both pools' sums over all of it."""
    zeros = spread(_ZERO, WIDTH)
    for i in range(0, 2 * LANES, WIDTH):
        total = zeros
        for slot in range(_WINDOW - 1, -1, -1):
            past = load(state, SUM1 + 2 * LANES * slot + i, WIDTH)
            store(state, HISTORY + 2 * LANES * slot + i, past)
            total = total + past
        store(state, SUM1 + i, zeros)
        store(rates, i, total)


@inlined
def _start(k: _Constants, state: np.ndarray, streams: np.ndarray, lane: int) -> None:
    z1, z2 = normal_pair(streams, lane)
    state[S1 + lane] = state[S2 + lane] = RESTING_GATING
    state[NOISE1 + lane], state[NOISE2 + lane] = k.noise_sd * z1, k.noise_sd * z2
    state[CLOCK + lane] = 0
    for row in range(2 * _WINDOW):
        state[HISTORY + row * LANES + lane] = _RESTING_SUM


@inlined
def _move_lane(array: np.ndarray, source: int, target: int) -> None:
    for row in range(0, len(array), LANES):
        array[row + target] = array[row + source]


@kernel
def _run(
    k: _Constants,
    drives: np.ndarray,
    seeds: np.ndarray,
    state: np.ndarray,
    streams: np.ndarray,
    counts: np.ndarray,
    edge: np.ndarray,
    margins: np.ndarray,
) -> None:
    rates = np.empty(2 * LANES, float32)
    stimulus_in, each = np.zeros(LANES, np.int64), len(seeds) // len(drives)
    last, forced = float32((counts.shape[2] - 1) * _STEPS), np.isinf(k.threshold)
    started = running = 0
    while running or started < len(seeds):
        while running < LANES and started < len(seeds):
            stimulus_in[running] = stimulus = started // each
            state[DRIVE1 + running] = drives[stimulus, 0]
            state[DRIVE2 + running] = drives[stimulus, 1]
            for word in range(WORDS):
                streams[word * LANES + running] = seeds[started, word]
            _start(k, state, streams, running)
            started, running = started + 1, running + 1
        _advance(k, state, streams, running)
        _slide_window(state, rates)
        # From the last lane back, so that a trial which moves has already been looked at.
        for first in range((running - 1) // WIDTH * WIDTH, -1, -WIDTH):
            highest = max(load(rates, first, WIDTH), load(rates, LANES + first, WIDTH))
            timed_out = true_lanes(load(state, CLOCK + first, WIDTH) > last - _ONE)
            if not (true_lanes(highest > k.threshold) or timed_out):
                continue
            for lane in range(min(first + WIDTH, running) - 1, first - 1, -1):
                r1, r2, clock = rates[lane], rates[LANES + lane], state[CLOCK + lane]
                crossed = max(r1, r2) > k.threshold
                if not (crossed or clock >= last):
                    continue
                if crossed or forced:
                    counts[stimulus_in[lane], int(r1 > r2), int(clock) // _STEPS] += 1
                    margin = margin_bin(edge, state[S1 + lane], state[S2 + lane], r1 > r2)
                    margins[stimulus_in[lane], margin] += 1
                running -= 1
                _move_lane(state, running, lane)
                _move_lane(streams, running, lane)
                stimulus_in[lane] = stimulus_in[running]
