"""The fast back end: a layer a vector, in float32.

Most units are below threshold at any moment, so a lateral sum starts from its value at rest and
adds the active units only. Each lane sums in a fixed order, so the processor changes no bit.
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

WIDE, HALF = 96, 48  # a layer, padded to whole registers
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
    constants = _constants(p) + (_NO_TABLES if changes is UNCHANGED else _tables(changes))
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
    """Y, and each layer's lateral signal less its value at rest."""
    for layer in range(_COUNT):
        at, ring, threshold = layer * WIDE, Y + layer * RING, k.layers[4, layer]
        y = max(load(s, X + at, WIDE) - threshold, _ZERO)
        store(s, ring + MARGIN, y)
        store(s, ring, max(load(s, X + at + UNITS - MARGIN, MARGIN) - threshold, _ZERO))
        store(s, ring + MARGIN + UNITS, max(load(s, X + at, MARGIN) - threshold, _ZERO))
        if layer == PPC:
            store(s, SIGNAL + at, _raised(y, float32(0.6)))
        elif layer == M1:
            store(s, SIGNAL + at, y * y)
        elif layer >= PMD1 and k.power > 0:
            store(s, SIGNAL + at, (transfer(_ONE) - transfer(_ZERO)) * _raised(y, k.power))
        elif layer >= PMD1:
            store(s, SIGNAL + at, where(y > _ZERO, transfer(y) - transfer(_ZERO), _ZERO))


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
def _lateral(s: np.ndarray, weights: np.ndarray, split: bool) -> None:
    """Sum K·h and, if the kernel is split, KE·h. Then I is E - K·h."""
    for index in range(len(LATERAL)):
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
def _output(s: np.ndarray, layer: int, offset: int) -> Any:
    """Y of each unit's neighbour, so many places round the ring."""
    return load(s, Y + layer * RING + MARGIN + offset, WIDE)


@inlined
def _excite(s: np.ndarray, layer: int, drive: Any) -> None:
    store(s, EXCITED + layer * WIDE, load(s, EXCITED + layer * WIDE, WIDE) + drive)


@inlined
def _prefrontal(s: np.ndarray) -> None:
    """Eq. 4, and the bias that PFC sends on."""
    for layer, other in ((RED, BLUE), (BLUE, RED)):
        store(s, EXCITED + layer * WIDE, float32(0.1) * load(s, SHOWN + layer * WIDE, WIDE))
        store(s, INHIBITED + layer * WIDE, float32(0.1) * _output(s, other, 0))
    red, blue = load(s, Y + RED * RING, RING), load(s, Y + BLUE * RING, RING)
    store(s, BIAS, red * red + blue * blue)


@inlined
def _gated(k: _Constants, s: np.ndarray, bands: np.ndarray, path: int) -> Any:
    """Eq. 8: PPC's input to PMd1."""
    gate, drive = spread(k.omega, WIDE), spread(_ZERO, WIDE)
    for tap in range(2 * PFC_REACH + 1 if k.pooled else 0):
        gate = multiply_add(k.w_pfc[tap], load(s, BIAS + MARGIN - PFC_REACH + tap, WIDE), gate)
    for tap in range(_TAPS):
        weight = _ZERO if k.pooled else k.w_pfc[PFC_REACH - REACH + tap]
        own = multiply_add(weight, load(s, BIAS + MARGIN - REACH + tap, WIDE), gate)
        band = load(bands, (path * _TAPS + tap) * WIDE, WIDE)
        drive = multiply_add(band * _output(s, PPC, tap - REACH), own, drive)
    return drive


@inlined
def _between_layers(k: _Constants, s: np.ndarray, bands: np.ndarray, go: float32) -> None:
    for path in range(len(PATHWAYS)):
        source, target = PATHWAYS[path]
        gain = go if target == M1 else _ONE
        if source == PPC:
            _excite(s, target, _gated(k, s, bands, path))
        elif gain != 0:
            drive = spread(_ZERO, WIDE)
            for tap in range(_TAPS):
                band = load(bands, (path * _TAPS + tap) * WIDE, WIDE)
                drive = multiply_add(band, _output(s, source, tap - REACH), drive)
            _excite(s, target, gain * drive)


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


@compiled
def _draw(values: np.ndarray, streams: State) -> State:
    """Fill a whole number of layers with standard normals."""
    for at in range(0, len(values), WIDE):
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
    frames, step, noise = np.empty((len(kept), _COUNT, UNITS), float32), 0, s[NOISE:Y]
    for frame in range(len(kept)):
        while step < kept[frame]:
            if shown != schedule[step]:
                shown = schedule[step]
                _show(s, levels[shown])
            _outputs(k, s)
            if len(k.g):
                _look_up(s, PPC, k.g, k.reach)
            for layer in range(PMD1, M1 if len(k.f) else PMD1):
                _look_up(s, layer, k.f, k.reach)
            _prefrontal(s)
            streams = _draw(noise, streams)
            if k.split:  # a copy of the loop for each, so that neither tests it within
                _lateral(s, lateral, True)
            else:
                _lateral(s, lateral, False)
            _excite(s, PPC, load(s, SHOWN, WIDE))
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
    _draw(values, held_streams(key, HALF))
    return values[:count]
