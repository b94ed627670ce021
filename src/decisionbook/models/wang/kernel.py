"""The fast back end: a cell a vector lane, in float32, with the same Euler step as Brian2.

Spikes reach every gate after the same latency, so gates are stepped without it and their pool sums
are delayed instead. A pool can then run alone for one latency, while its cells stay in the cache.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import float32
from scipy.special import pdtrc

from decisionbook.models.wang import parameters as cell
from decisionbook.models.wang.parameters import (
    BIN,
    V_INHIBITION,
    V_LEAK,
    V_RESET,
    V_THRESHOLD,
    WINDOW_BINS,
)
from decisionbook.models.wang.task import Activity, Trial, spikes_to_decide
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_math import aligned_zeros, polynomial
from decisionbook.runtime.kernels.vector_random import held_streams, next_word, stream_key
from decisionbook.runtime.kernels.vectors import (
    load,
    multiply_add,
    spread,
    store,
    total,
    true_lanes,
    where,
)
from decisionbook.trials.perturbations import Schedule

WIDTH = 16
# Cells lie in tiles of one pool each, with these rows. WAKE is the step, counted from the start of
# this bin, after which a cell moves again. A pool's last tile is filled with cells that never do.
V, WAKE, EXTERNAL, X, S, _SIZE = (row * WIDTH for row in range(6))
MOST_ARRIVALS = 8  # in a step; more has a probability under 1e-8 at the highest rates allowed
_USUAL_ARRIVALS = 3  # nearly every tile has no cell with more
_INHIBITORY = 3
_ZERO, _ONE = float32(0), float32(1)
_MIDDLE = (V_INHIBITION + V_THRESHOLD) / 2


def magnesium_block(v: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-0.062 * v) / 3.57)


# A cell never leaves -70 to -50 mV, where this fits the block with a relative error under 5e-6.
_NODES = _MIDDLE + (V_THRESHOLD - _MIDDLE) * np.cos(np.linspace(0, np.pi, 50))
_BLOCK = tuple(np.polyfit(_NODES - _MIDDLE, magnesium_block(_NODES), 5).astype(float32))


class _Constants(NamedTuple):
    """Conductances are shares of the capacitance a step, by the receiving pool."""

    leak: np.ndarray
    external: np.ndarray
    fast: np.ndarray  # to × from: AMPA, and GABA from the last pool
    slow: np.ndarray  # to × from
    frozen_steps: np.ndarray
    fast_kept: np.ndarray
    rise_kept: float32
    nmda_kept: float32
    opening: float32
    latency_steps: int
    bin_steps: int


class _Ending(NamedTuple):
    onset: int  # the first bin in which a choice counts
    enough: float  # of a pool's spikes in the window
    after: int  # bins


def _constants(p: cell.Parameters) -> _Constants:
    scale = p.dt / cell.CAPACITANCE
    fast = np.column_stack([*3 * [cell.G_AMPA], p.inhibition])
    arrays = (
        scale * cell.G_LEAK,
        scale * cell.G_EXTERNAL,
        scale[:, None] * fast * p.weights,
        (scale * p.nmda)[:, None] * p.weights * [1, 1, 1, 0],
        np.round(cell.REFRACTORY / p.dt) - 1,
        1 - p.dt / np.array([*3 * [cell.TAU_AMPA], cell.TAU_GABA]),
    )
    scalars = (1 - p.dt / cell.TAU_RISE, 1 - p.dt / cell.TAU_NMDA, p.dt * cell.NMDA_OPENING)
    steps = (round(cell.LATENCY / p.dt), round(BIN / p.dt))
    return _Constants._make((*(a.astype(float32) for a in arrays), *map(float32, scalars), *steps))


def arrival_limits(mean: np.ndarray) -> np.ndarray:
    """A random 32-bit word is below n of these with the Poisson probability of n."""
    return (2**32 * pdtrc(np.arange(MOST_ARRIVALS), mean[..., None])).round().astype(np.uint32)


def run(trial: Trial) -> Activity:
    """A reaction-time trial stops so long `after` a pool is at threshold."""
    p = trial.parameters
    used = np.concatenate([np.arange(n + -n % WIDTH) < n for n in p.sizes]).reshape(-1, WIDTH)
    tiles, edges = aligned_zeros((len(used), _SIZE)), np.append(0, -(-p.sizes // WIDTH)).cumsum()
    tiles[:, :WAKE][used] = trial.voltages
    tiles[:, :WAKE][~used], tiles[:, WAKE:EXTERNAL] = V_RESET, np.where(used, -1, np.inf)
    given = np.zeros((0 if trial.arrivals is None else len(trial.arrivals), *used.shape), float32)
    given[:, used] = 0 if trial.arrivals is None else trial.arrivals
    enough = float(spikes_to_decide(p)) if trial.timed else np.inf
    # Rates hold for many bins, so that few limits need be worked out.
    rates, which = np.unique(trial.input_rates, return_inverse=True)
    limits = arrival_limits(rates * p.dt)[which.reshape(trial.input_rates.shape)]
    key = stream_key(trial.seed, "arrivals")
    perturbed = _perturbations(trial, used)
    k = _constants(p)
    # Each pool's fast gate; and its spikes and NMDA sum at each step of a bin, after those on their way.
    sums = np.zeros(4, float32), np.zeros((k.latency_steps + 1 + k.bin_steps, 2, 4), float32)
    for array, carried in zip((tiles, *sums), trial.carried or (), strict=False):
        array[:] = carried
    ending = _Ending(trial.onset, enough, trial.after)
    counts, gating, spikes = _run(
        k, tiles, sums, edges, limits, given, key, ending, perturbed, trial.keeps_spikes
    )
    spikes[:, 1] = (used.cumsum() - 1)[spikes[:, 1]]  # from lanes to cells
    state = (tiles, *sums) if trial.hands_on else None
    return Activity(counts, gating / p.sizes[:2], tiles[:, :WAKE][used], spikes, state)


def _perturbations(trial: Trial, used: np.ndarray) -> Schedule:
    """As levels × tiles × lanes, with each amount as the arrivals that it brings in a step."""
    added, silent, level = trial.perturbed
    tiled = np.zeros((2, len(added), *used.shape), float32)
    if trial.perturbed.active:
        tiled[0][:, used], tiled[1][:, used] = added * trial.parameters.dt, silent
    return Schedule(tiled[0], tiled[1], level)


@inlined
def _perturb(tiles: np.ndarray, added: np.ndarray, silent: np.ndarray, now: float32) -> None:
    """Before a step. A silent cell is held at its reset, as if it were refractory."""
    for index in range(len(tiles)):
        at, held = index * _SIZE, load(silent, index * WIDTH, WIDTH) > _ZERO
        external = load(tiles, at + EXTERNAL, WIDTH) + load(added, index * WIDTH, WIDTH)
        wake = load(tiles, at + WAKE, WIDTH)
        store(tiles, at + EXTERNAL, external)
        store(tiles, at + V, where(held, float32(V_RESET), load(tiles, at + V, WIDTH)))
        store(tiles, at + WAKE, where(held, max(wake, now), wake))


@compiled
def _note_spikes(
    k: _Constants, tiles: np.ndarray, edges: np.ndarray, start: int, first: int, spikes: list
) -> None:
    """Of the steps from `first` in the bin that starts at step `start`.

    A cell is refractory for longer than a latency, so its WAKE still tells when it fired.
    """
    for pool in range(4):
        for tile in range(edges[pool], edges[pool + 1]):
            for lane in range(WIDTH):
                fired = tiles[tile, WAKE + lane] - k.frozen_steps[pool]
                if first <= fired < np.inf:
                    spikes.append((start + int(fired), tile * WIDTH + lane))


@inlined
def add_arrivals(gate: Any, words: Any, limits: np.ndarray) -> Any:
    """Add to each lane the Poisson count that its random word stands for."""
    for count in range(_USUAL_ARRIVALS):
        gate = gate + where(words < limits[count], _ONE, _ZERO)
    if true_lanes(words < limits[_USUAL_ARRIVALS]):
        for count in range(_USUAL_ARRIVALS, MOST_ARRIVALS):
            gate = gate + where(words < limits[count], _ONE, _ZERO)
    return gate


@inlined
def unblocked(v: Any) -> Any:
    return polynomial(v - float32(_MIDDLE), _BLOCK)


@inlined
def _step_pool(
    k: _Constants,
    tiles: np.ndarray,
    pool: int,
    now: float32,
    drive: np.ndarray,
    limits: np.ndarray,
    given: np.ndarray,
    streams: Any,
) -> tuple[float32, float32, Any]:
    """Step a pool's cells. Returns their spikes, the sum of their NMDA gates, and the streams."""
    ampa, nmda, gaba = drive[0], drive[1], drive[2]
    leak, g_external, kept = k.leak[pool], k.external[pool], k.fast_kept[0]
    pull, steady = leak * float32(V_LEAK) + gaba * float32(V_INHIBITION), leak + gaba + ampa
    spikes, gates = _ZERO, spread(_ZERO, WIDTH)
    for index in range(len(tiles)):
        at = index * _SIZE
        v, external = load(tiles, at + V, WIDTH), load(tiles, at + EXTERNAL, WIDTH)
        shunt = multiply_add(-nmda, unblocked(v), multiply_add(-g_external, external, -steady))
        # A choice between the old v and the new would become a masked store, slow with AVX2.
        v = v + where(load(tiles, at + WAKE, WIDTH) < now, multiply_add(v, shunt, pull), _ZERO)
        store(tiles, at + V, v)
        if len(given):
            store(tiles, at + EXTERNAL, kept * external + load(given, index * WIDTH, WIDTH))
        else:
            words, streams = next_word(streams)
            store(tiles, at + EXTERNAL, add_arrivals(kept * external, words, limits))
        if pool != _INHIBITORY:
            x, s = (
                load(tiles, at + X, WIDTH),
                load(tiles, at + S, WIDTH),
            )  # x is in units of a step's opening
            s = multiply_add(s, k.nmda_kept - x, x)
            # The floor keeps a silent cell's gates out of the slow denormal range.
            store(tiles, at + X, multiply_add(k.rise_kept, x, float32(1e-20)))
            store(tiles, at + S, s)
            gates = gates + s
        fired = v > float32(V_THRESHOLD)
        if true_lanes(fired):
            spikes += _fire(k, tiles, at, fired, now + k.frozen_steps[pool])
    return spikes, total(gates), streams


@inlined
def _fire(k: _Constants, tiles: np.ndarray, at: int, fired: Any, wake: float32) -> float32:
    store(tiles, at + V, where(fired, float32(V_RESET), load(tiles, at + V, WIDTH)))
    store(tiles, at + WAKE, where(fired, wake, load(tiles, at + WAKE, WIDTH)))
    store(tiles, at + X, load(tiles, at + X, WIDTH) + where(fired, k.opening, _ZERO))
    return total(where(fired, _ONE, _ZERO))


@kernel
def _run(
    k: _Constants,
    tiles: np.ndarray,
    sums: tuple[np.ndarray, np.ndarray],
    edges: np.ndarray,
    limits: np.ndarray,
    given: np.ndarray,
    key: np.uint64,
    ending: _Ending,
    perturbed: Schedule,
    keeps_spikes: bool,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    bins, latency = len(limits), k.latency_steps
    counts, gating = np.zeros((bins, 4)), np.zeros((bins, 2))
    (fast, sent), drives = sums, np.zeros((latency, 4, 3), float32)
    last, has_chosen = bins - ending.after - 1, False
    streams, fired = held_streams(key, WIDTH), [(0, 0)]  # the first only gives the list its type
    for now in range(bins):
        for first in range(0, k.bin_steps, latency):
            for step in range(latency):
                _receive(k, sent[first + step], fast, drives[step])
            for pool in range(4):
                cells, chances = tiles[edges[pool] : edges[pool + 1]], limits[now, pool]
                for step in range(first, first + latency):
                    drive, arrivals = drives[step - first, pool], tiles[:0]
                    if len(given):
                        arrivals = given[now * k.bin_steps + step, edges[pool] :]
                    if len(perturbed.level):
                        level, tile = perturbed.level[now * k.bin_steps + step], edges[pool]
                        added, silent = (
                            perturbed.added[level, tile:],
                            perturbed.silent[level, tile:],
                        )
                        _perturb(cells, added, silent, float32(step))
                    spikes, gates, streams = _step_pool(
                        k, cells, pool, float32(step), drive, chances, arrivals, streams
                    )
                    sent[latency + 1 + step, 0, pool] = spikes
                    sent[latency + 1 + step, 1, pool] = gates
                    counts[now, pool] += spikes
            if keeps_spikes:
                _note_spikes(k, tiles, edges, now * k.bin_steps, first, fired)
        gating[now, 0], gating[now, 1] = sent[-1, 1, 0], sent[-1, 1, 1]
        _next_bin(tiles, sent, k.bin_steps)
        if now >= ending.onset and not has_chosen and _decided(counts, now, ending.enough):
            last, has_chosen = now + ending.after, True
        if now == last:
            break
    return counts[: last + 1], gating[: last + 1], np.array(fired)[1:]


@inlined
def _receive(k: _Constants, arriving: np.ndarray, fast: np.ndarray, drive: np.ndarray) -> None:
    """Set each pool's AMPA, NMDA and GABA conductance."""
    for source in range(4):
        fast[source] = k.fast_kept[source] * fast[source] + arriving[0, source]
    for pool in range(4):
        ampa = nmda = _ZERO
        for source in range(_INHIBITORY):
            ampa += k.fast[pool, source] * fast[source]
            nmda += k.slow[pool, source] * arriving[1, source]
        drive[pool, 0], drive[pool, 1] = ampa, nmda
        drive[pool, 2] = k.fast[pool, _INHIBITORY] * fast[_INHIBITORY]


@inlined
def _next_bin(tiles: np.ndarray, sent: np.ndarray, steps: int) -> None:
    for at in range(WAKE, tiles.size, _SIZE):
        store(tiles, at, load(tiles, at, WIDTH) - steps)
    for step in range(len(sent) - steps):
        for pool in range(4):
            sent[step, 0, pool] = sent[steps + step, 0, pool]
            sent[step, 1, pool] = sent[steps + step, 1, pool]


@inlined
def _decided(counts: np.ndarray, now: int, enough: float) -> bool:
    one = two = 0.0
    for past in range(max(now + 1 - WINDOW_BINS, 0), now + 1):
        one, two = one + counts[past, 0], two + counts[past, 1]
    return max(one, two) >= enough and one != two
