"""The fast back end: the published equations' step, for `lanes`."""

from math import exp, expm1, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy import float32

from decisionbook.models.wong_wang import lanes as in_lanes
from decisionbook.models.wong_wang.lanes import WIDTH
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.models.wong_wang.task import Batch, Outcome
from decisionbook.runtime.kernels import vector_math
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_random import LANES, normal_pairs
from decisionbook.runtime.kernels.vectors import load, multiply_add, store

# Where each row's lanes start in a block. Currents are in nA.
S1, S2, NOISE1, NOISE2, SUM1, SUM2, OWN1, OWN2 = (row * LANES for row in range(8))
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


def _constants(p: Parameters) -> _Constants:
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
        "noise_kick": p.sigma / sqrt(2) * sqrt(-expm1(-2 * p.dt / p.tau_noise)),
    }
    return _Constants(**{name: float32(value) for name, value in values.items()})


def run_batch(batch: Batch) -> Outcome:
    p = batch.parameters

    def currents(rates: np.ndarray) -> np.ndarray:
        shared = p.i0 + p.j_ext * rates
        return shared if batch.silent is None else np.where(batch.silent, _SILENCING, shared)

    return in_lanes.run_batch(batch, in_lanes.Step(_run, _constants(p), currents, p.j_ext))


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
    """Step the first `lanes` trials through some steps."""
    for step in range(len(currents)):
        current1, current2 = currents[step, 0], currents[step, 1]
        for i in range(0, lanes, WIDTH):
            s1, s2 = load(state, S1 + i, WIDTH), load(state, S2 + i, WIDTH)
            own1 = load(state, NOISE1 + i, WIDTH) + load(state, OWN1 + i, WIDTH)
            own2 = load(state, NOISE2 + i, WIDTH) + load(state, OWN2 + i, WIDTH)
            r1, r2 = _rate(k, s1, s2, current1 + own1), _rate(k, s2, s1, current2 + own2)
            store(state, S1 + i, s1 + multiply_add(k.growth * (_ONE - s1), r1, -k.leak * s1))
            store(state, S2 + i, s2 + multiply_add(k.growth * (_ONE - s2), r2, -k.leak * s2))
            store(state, SUM1 + i, load(state, SUM1 + i, WIDTH) + r1)
            store(state, SUM2 + i, load(state, SUM2 + i, WIDTH) + r2)
        step_noise(state, streams, lanes, k.noise_kept, k.noise_kick)


_loop = in_lanes.runner(_advance)


@kernel
def _run(constants: _Constants, rules: Any, given: Any, blocks: Any, outcome: Outcome) -> None:
    _loop(constants, rules, given, blocks, outcome)
