"""The fast back end: a layer a vector, in float32.

Most units are below threshold at any moment. So a lateral sum starts from its value at rest and
adds the active units only, and a piece of a layer with no active unit sends nothing. Each lane sums
in a fixed order, so the processor changes no bit.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy import float32

from decisionbook.models.cisek import reference
from decisionbook.models.cisek.changes import UNCHANGED, Changes
from decisionbook.models.cisek.parameters import BLUE, LAYERS, M1, PMD1, PPC, RED, UNITS, Parameters
from decisionbook.models.cisek.reference import LATERAL, PATHWAYS, REACH, Jitter
from decisionbook.models.cisek.task import PFC_REACH, Inputs
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_math import aligned_zeros, expm1, ln, polynomial
from decisionbook.runtime.kernels.vector_random import State, held_streams, next_normals, stream_key
from decisionbook.runtime.kernels.vectors import (
    first_lane,
    load,
    multiply_add,
    spread,
    store,
    true_lanes,
    where,
)

WIDE, HALF, PIECE = 96, 48, 16  # a layer, padded to whole registers; and parts of it
RING, MARGIN = 128, 16  # a layer's output, with a margin on each side that wraps around
_COUNT, _TAPS = len(LAYERS), 2 * REACH + 1
# Offsets into one flat workspace.
X, EXCITED, INHIBITED, SIGNAL, NOISE, Y = (part * _COUNT * WIDE for part in range(6))
BIAS = Y + _COUNT * RING
SHOWN = BIAS + RING
_SIZE = SHOWN + 3 * WIDE
_ZERO, _ONE = float32(0), float32(1)
_AWAY = {reach: np.abs(np.arange(-reach, reach + 1)) for reach in (REACH, PFC_REACH)}
_ROUND_AND_ROUND = np.arange(2 * UNITS + WIDE) % UNITS

# (1 - exp(-z)) / z up to _GENTLE, which a step seldom passes, with a relative error under 1e-6.
_GENTLE = 2.0
_NODES = _GENTLE * np.sin(np.linspace(0.01, np.pi / 2, 50)) ** 2
_DAMPING = tuple(np.polyfit(_NODES, -np.expm1(-_NODES) / _NODES, 6).round(9).astype(float32))


class _Constants(NamedTuple):
    layers: np.ndarray  # `reference.by_layer`
    profile: np.ndarray  # Eq. 3 along the ring, several times round
    bands: np.ndarray  # the weights of PPC's pathways and of the others, by offset
    w_pfc: np.ndarray
    omega: float32
    baseline: float32
    power: float32
    lateral_gain: float32
    kernel_jitter: float32
    weight_jitter: float32
    dt: float32
    split: bool
    pooled: bool
    f: np.ndarray  # a reader's own, as a table, or else empty; less its least value
    g: np.ndarray
    least_f: float32
    least_g: float32
    reach: float32  # of those tables


def run(
    p: Parameters,
    jitter: Jitter,
    inputs: Inputs,
    kept: np.ndarray,
    seed: int,
    changes: Changes = UNCHANGED,
) -> np.ndarray:
    """As `reference.run`. A trial is so short that Numba's reading of named tuples would show."""
    has_tables = changes.f is not None or changes.g is not None
    constants = _constants(p) + (_tables(changes) if has_tables else _NO_TABLES)
    return _run(constants, *jitter, *inputs, *changes.perturbed, kept, stream_key(seed, "noise"))


def _tables(changes: Changes) -> tuple[Any, ...]:
    """Less its least value, a signal is never negative, and a unit that sends 0 can be skipped."""
    f, g = changes.f_table, changes.g_table
    least_f, least_g = (float32(table.min() if len(table) else 0) for table in (f, g))
    return f - least_f, g - least_g, least_f, least_g, float32(changes.reach)


_NO_TABLES = _tables(UNCHANGED)


@lru_cache(16)
def _constants(p: Parameters) -> tuple[Any, ...]:
    band, wide_band = (reference.taper(p, _AWAY[reach], reach) for reach in (REACH, PFC_REACH))
    profile = reference.lateral_kernel(p, reference.DISTANCE[0])[_ROUND_AND_ROUND]
    arrays = (
        reference.by_layer(p),
        profile,
        np.array([p.w_ppc * band, p.w * band]),
        p.w_pfc * wide_band,
    )
    jitters = (p.kernel_jitter, p.weight_jitter)
    scalars = (p.omega, p.f_baseline, p.f_power, p.lateral_gain, *jitters, p.dt)
    values = (*(a.astype(float32, order="C") for a in arrays), *map(float32, scalars))
    return (*values, p.rectify == "kernel", p.pool_pfc)


_aligned = compiled(aligned_zeros)


@inlined
def transfer(y: Any) -> Any:
    """Eq. 9 without its constant."""
    return _ONE / (float32(1.3) + expm1(float32(5.2) - float32(4) * y))


@inlined
def _raised(y: Any, power: float32) -> Any:
    return where(y > 1e-30, expm1(power * ln(y)) + _ONE, _ZERO)


@inlined
def gentle_damping(z: Any) -> Any:
    return polynomial(z, _DAMPING)


@inlined
def _span(rate: Any, dt: float32) -> Any:
    """(1 - exp(-rate · dt)) / rate: the time for which a step's first slope counts."""
    z = dt * rate
    if true_lanes(z > _GENTLE):
        return expm1(_ZERO - z) / (_ZERO - rate)
    return dt * gentle_damping(z)


@compiled
def _lateral_weights(k: _Constants, z: np.ndarray) -> np.ndarray:
    """Layers × rows × WIDE. After the units' rows come the sums at rest of K and of KE."""
    weights = _aligned((len(LATERAL), WIDE + 2, WIDE))
    for index in range(len(LATERAL)):
        gain = k.lateral_gain * float32(0.5 if LATERAL[index] == PPC else 1)
        gain = float32(2.25) if LATERAL[index] == M1 else gain
        rest = k.least_f if len(k.f) else transfer(_ZERO) + k.baseline
        if LATERAL[index] in (PPC, M1):
            rest = k.least_g if LATERAL[index] == PPC else _ZERO
        total, positive = weights[index, WIDE], weights[index, WIDE + 1]
        for j in range(UNITS):
            row, profile, noise = weights[index, j], k.profile[UNITS - j :], z[index, j]
            for i in range(UNITS):
                row[i] = gain * profile[i] * (_ONE + k.kernel_jitter * noise[i])
            for i in range(WIDE):
                total[i] += rest * row[i]
                positive[i] += rest * max(row[i], _ZERO)
    return weights


@compiled
def _band_weights(k: _Constants, z: np.ndarray) -> np.ndarray:
    weights = _aligned((len(PATHWAYS), _TAPS, WIDE))
    for path in range(len(PATHWAYS)):
        for tap in range(_TAPS):
            weight = k.bands[0 if PPC in PATHWAYS[path] else 1, tap]
            for i in range(UNITS):
                weights[path, tap, i] = weight * (_ONE + k.weight_jitter * z[path, tap, i])
    return weights


@inlined
def _outputs(k: _Constants, s: np.ndarray) -> None:
    """Y, round each layer's ring; and again where its lateral signal will be."""
    for layer in range(_COUNT):
        at, ring, threshold = layer * WIDE, Y + layer * RING, k.layers[4, layer]
        y = max(load(s, X + at, WIDE) - threshold, _ZERO)
        store(s, ring + MARGIN, y)
        store(s, ring, max(load(s, X + at + UNITS - MARGIN, MARGIN) - threshold, _ZERO))
        store(s, ring + MARGIN + UNITS, max(load(s, X + at, MARGIN) - threshold, _ZERO))
        store(s, SIGNAL + at, y * y if layer == M1 else y)


@inlined
def _signals(s: np.ndarray, power: float32) -> None:
    """From the outputs of PPC and PMd, their lateral signals less those at rest."""
    for at in range(SIGNAL + PPC * WIDE, SIGNAL + (PPC + 1) * WIDE, PIECE):
        y = load(s, at, PIECE)
        if true_lanes(y > _ZERO):
            store(s, at, _raised(y, float32(0.6)))
    for at in range(SIGNAL + PMD1 * WIDE, SIGNAL + M1 * WIDE, PIECE):
        y = load(s, at, PIECE)
        if not true_lanes(y > _ZERO):
            continue
        if power > 0:
            store(s, at, (transfer(_ONE) - transfer(_ZERO)) * _raised(y, power))
        else:
            store(s, at, where(y > _ZERO, transfer(y) - transfer(_ZERO), _ZERO))


@compiled
def _look_up(s: np.ndarray, layer: int, table: np.ndarray, reach: float32) -> None:
    """Put a reader's own function in the place of a layer's lateral signal."""
    last = float32(len(table) - 1)
    for i in range(UNITS):
        place = last * np.sqrt(min(s[Y + layer * RING + MARGIN + i] / reach, _ONE))
        below = min(int(place), len(table) - 2) if place >= 0 else 0  # NaN, if all has blown up
        rise = table[below + 1] - table[below]
        s[SIGNAL + layer * WIDE + i] = table[below] + (place - float32(below)) * rise


@compiled
def _stimulate(s: np.ndarray, added: np.ndarray) -> None:
    for layer in range(_COUNT):
        for i in range(UNITS):
            amount = added[layer * UNITS + i]
            s[(EXCITED if amount > 0 else INHIBITED) + layer * WIDE + i] += abs(amount)


@compiled
def _silence(s: np.ndarray, silent: np.ndarray) -> None:
    for layer in range(_COUNT):
        for i in range(UNITS):
            if silent[layer * UNITS + i]:
                s[X + layer * WIDE + i] = 0


@inlined
def _lateral(s: np.ndarray, weights: np.ndarray, index: int, split: bool) -> None:
    """Sum K·h and, if the kernel is split, KE·h, in one of LATERAL. Then I is E - K·h."""
    at, rows = LATERAL[index] * WIDE, index * (WIDE + 2) * WIDE
    total = load(weights, rows + WIDE * WIDE, WIDE)
    positive = load(weights, rows + (WIDE + 1) * WIDE, WIDE)
    for first in (0, HALF):
        active = true_lanes(load(s, SIGNAL + at + first, HALF) > _ZERO)
        while active:
            unit = first + first_lane(active)
            active &= active - 1
            signal = s[np.uint64(SIGNAL + at + unit)]
            row = load(weights, rows + unit * WIDE, WIDE)
            total = multiply_add(signal, row, total)
            if split:
                positive = multiply_add(signal, max(row, _ZERO), positive)
    excited = positive if split else max(total, _ZERO)
    store(s, EXCITED + at, excited)
    store(s, INHIBITED + at, max(excited - total, _ZERO))


@inlined
def _noise_and_lateral(
    s: np.ndarray, weights: np.ndarray, split: bool, step: int, streams: State
) -> State:
    """They take turns, so that the noise is worked out while weights arrive from memory."""
    for turn in range(_COUNT):
        streams = _draw(s, NOISE + turn * WIDE, streams)
        if turn >= len(LATERAL):
            continue
        # The last step's last weights are still in the fastest cache, so they go first.
        index = len(LATERAL) - 1 - turn if step % 2 else turn
        if split:  # a copy of the loop for each, so that neither tests it within
            _lateral(s, weights, index, True)
        else:
            _lateral(s, weights, index, False)
    return streams


@inlined
def _prefrontal(s: np.ndarray) -> None:
    """Eq. 4, and the bias that PFC sends on."""
    for layer, other in ((RED, BLUE), (BLUE, RED)):
        store(s, EXCITED + layer * WIDE, float32(0.1) * load(s, SHOWN + layer * WIDE, WIDE))
        store(s, INHIBITED + layer * WIDE, float32(0.1) * load(s, Y + other * RING + MARGIN, WIDE))
    red, blue = load(s, Y + RED * RING, RING), load(s, Y + BLUE * RING, RING)
    store(s, BIAS, red * red + blue * blue)


@inlined
def _gated(k: _Constants, s: np.ndarray, bands: np.ndarray, band: int, first: int) -> Any:
    """Eq. 8: PPC's input to a piece of PMd1."""
    gate, drive = spread(k.omega, PIECE), spread(_ZERO, PIECE)
    bias, y = BIAS + MARGIN + first, Y + PPC * RING + MARGIN + first
    for tap in range(2 * PFC_REACH + 1 if k.pooled else 0):
        gate = multiply_add(k.w_pfc[tap], load(s, bias - PFC_REACH + tap, PIECE), gate)
    for tap in range(_TAPS):
        weight = _ZERO if k.pooled else k.w_pfc[PFC_REACH - REACH + tap]
        own = multiply_add(weight, load(s, bias - REACH + tap, PIECE), gate)
        sent = load(bands, band + tap * WIDE, PIECE) * load(s, y - REACH + tap, PIECE)
        drive = multiply_add(sent, own, drive)
    return drive


@inlined
def _between_layers(k: _Constants, s: np.ndarray, bands: np.ndarray, go: float32) -> None:
    for path in range(len(PATHWAYS)):
        source, target = PATHWAYS[path]
        gain = go if target == M1 else _ONE
        for first in range(0, WIDE if gain != 0 else 0, PIECE):
            y, band = Y + source * RING + MARGIN + first, path * _TAPS * WIDE + first
            within_reach = load(s, y - REACH, PIECE) + load(s, y + REACH, PIECE)
            if not true_lanes(within_reach > _ZERO):
                continue
            if source == PPC:
                drive = _gated(k, s, bands, band, first)
            else:
                drive = spread(_ZERO, PIECE)
                for tap in range(_TAPS):
                    weight = load(bands, band + tap * WIDE, PIECE)
                    drive = multiply_add(weight, load(s, y - REACH + tap, PIECE), drive)
            at = EXCITED + target * WIDE + first
            store(s, at, load(s, at, PIECE) + gain * drive)


@inlined
def _integrate(k: _Constants, s: np.ndarray) -> None:
    """Eq. 1, solved exactly over a step."""
    for layer in range(_COUNT):
        alpha, beta, gamma = k.layers[0, layer], k.layers[1, layer], k.layers[2, layer]
        for at in (layer * WIDE, layer * WIDE + HALF):
            x, growth = load(s, X + at, HALF), gamma * load(s, EXCITED + at, HALF)
            rate = multiply_add(k.layers[5, layer], load(s, INHIBITED + at, HALF), alpha + growth)
            push = multiply_add(beta, growth, k.layers[3, layer] * load(s, NOISE + at, HALF))
            span = _span(rate, k.dt)
            store(s, X + at, multiply_add(multiply_add(_ZERO - rate, x, push), span, x))


@inlined
def _draw(values: np.ndarray, at: int, streams: State) -> State:
    """A layer of standard normals."""
    one, two, streams = next_normals(streams)
    store(values, at, one)
    store(values, at + HALF, two)
    return streams


@inlined
def _show(s: np.ndarray, level: np.ndarray) -> None:
    for layer in (PPC, RED, BLUE):
        for i in range(UNITS):
            s[SHOWN + layer * WIDE + i] = level[layer, i]


@kernel
def _run(
    constants: tuple[Any, ...],
    lateral_jitter: np.ndarray,
    pathway_jitter: np.ndarray,
    levels: np.ndarray,
    schedule: np.ndarray,
    added: np.ndarray,
    silent: np.ndarray,
    perturbation: np.ndarray,
    kept: np.ndarray,
    key: np.uint64,
) -> np.ndarray:
    k = _Constants(*constants)
    lateral, bands = _lateral_weights(k, lateral_jitter), _band_weights(k, pathway_jitter)
    s, streams, shown = _aligned((_SIZE,)), held_streams(key, HALF), -1
    frames = np.empty((len(kept), _COUNT, UNITS), float32)
    step = 0
    for frame in range(len(kept)):
        while step < kept[frame]:
            if shown != schedule[step]:
                shown = schedule[step]
                _show(s, levels[shown])
            _outputs(k, s)
            _signals(s, k.power)
            if len(k.g):
                _look_up(s, PPC, k.g, k.reach)
            for layer in range(PMD1, M1 if len(k.f) else PMD1):
                _look_up(s, layer, k.f, k.reach)
            _prefrontal(s)
            streams = _noise_and_lateral(s, lateral, k.split, step, streams)
            seen = load(s, SHOWN + PPC * WIDE, WIDE)
            store(s, EXCITED + PPC * WIDE, load(s, EXCITED + PPC * WIDE, WIDE) + seen)
            _between_layers(k, s, bands, float32(levels[shown, 3, 0]))
            if len(perturbation):
                _stimulate(s, added[perturbation[step]])
            _integrate(k, s)
            if len(perturbation):
                _silence(s, silent[perturbation[step]])
            step += 1
        for layer in range(_COUNT):
            for i in range(UNITS):
                frames[frame, layer, i] = s[X + layer * WIDE + i]
    return frames


@kernel
def normals(key: np.uint64, count: int) -> np.ndarray:
    values = np.empty(count + -count % WIDE, float32)
    streams = held_streams(key, HALF)
    for at in range(0, len(values), WIDE):
        streams = _draw(values, at, streams)
    return values[:count]
