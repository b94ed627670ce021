"""Two of the models as one would write them for speed in JAX: `lax.scan`, in float32.

Each gives a compiled function of a random key. Tests hold them to our own back ends.
"""

from collections.abc import Callable
from functools import partial
from math import exp, expm1, sqrt
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from benchmarks.measure import seconds
from decisionbook.models import cisek, wong_wang
from decisionbook.models.cisek import reference
from decisionbook.models.cisek.parameters import M1, PPC, UNITS
from decisionbook.models.cisek.task import PFC_REACH, inputs
from decisionbook.models.wong_wang.dynamics import resting_state

GENERATORS = ("threefry2x32", "rbg")  # which is the faster depends on the processor


def wong_wang_trials(
    p: wong_wang.Parameters, coherence: float, duration: float, trials: int
) -> Callable[[Any], Any]:
    """The last (S1, S2) of each trial, under a steady stimulus and with no read-out."""
    drive = jnp.float32(p.i0 + p.j_ext * p.input_rates(coherence))[:, None]
    spread = p.sigma / sqrt(2)
    decay = exp(-p.dt / p.tau_noise)
    kick = spread * sqrt(-expm1(-2 * p.dt / p.tau_noise))

    def step(state: Any, key: Any) -> tuple[Any, None]:
        s, noise = state
        current = p.j_self * s - p.j_cross * s[::-1] + drive + noise
        excess = p.a * current - p.b + 1e-6  # steps around 0/0
        rate = excess / -jnp.expm1(-p.d * excess)
        s = s + p.dt * (-s / p.tau_s + (1 - s) * p.gamma * rate)
        return (s, decay * noise + kick * jax.random.normal(key, s.shape)), None

    @jax.jit
    def run(key: Any) -> Any:
        keys = jax.random.split(key, round(duration / p.dt) + 1)
        at_rest = jnp.full((2, trials), resting_state(p).gating, jnp.float32)
        start = at_rest, spread * jax.random.normal(keys[0], at_rest.shape)
        (s, _), _ = jax.lax.scan(step, start, keys[1:])
        return s.T

    return run


def cisek_trials(p: cisek.Parameters, task: cisek.Task, trials: int) -> Callable[[Any], Any]:
    """The last activity of each trial under the red cue, each on a new network.

    It has the equations of the preset `reconstructed`. Pathways are bands, and not matrices.
    """
    shown = inputs(p, task, "red")
    levels = jnp.float32(shown.levels)
    alpha, beta, gamma, noise, threshold, _ = jnp.float32(reference.by_layer(p))[..., None]
    gains = np.array([{PPC: 0.5, M1: 2.25}.get(layer, 1) for layer in reference.LATERAL])
    kernels = jnp.float32(gains[:, None, None] * reference.lateral_kernel(p, reference.DISTANCE))
    offsets = np.arange(-reference.REACH, reference.REACH + 1)
    weights = [p.w_ppc if PPC in pair else p.w for pair in reference.PATHWAYS]
    bands = jnp.float32(np.outer(weights, reference.taper(p, abs(offsets), reference.REACH)))
    from_pfc = jnp.float32(p.w_pfc * reference.taper(p, abs(offsets), PFC_REACH))[:, None]

    def neighbours(y: Any) -> Any:
        return jnp.stack([jnp.roll(y, -offset) for offset in offsets])

    def step(lateral: Any, band: Any, x: Any, level: Any, key: Any) -> Any:
        ppc, red, blue, *pmd, m1 = y = jnp.maximum(x - threshold, 0)
        seen, seen_red, seen_blue, go = levels[level]
        f = 1 / (0.3 + jnp.exp(-4 * (jnp.stack(pmd) - 1.3))) + p.f_baseline
        sums = jnp.einsum("lj,lji->li", jnp.stack([ppc**0.6, *f, m1**2]), lateral)
        up, down = jnp.maximum(sums, 0), jnp.maximum(-sums, 0)
        excitation = [up[0] + seen, 0.1 * seen_red, 0.1 * seen_blue, *up[1:]]
        inhibition = jnp.stack([down[0], 0.1 * blue, 0.1 * red, *down[1:]])
        gate = from_pfc * neighbours(red**2 + blue**2) + p.omega
        for number, (source, target) in enumerate(reference.PATHWAYS):
            gain = gate if source == PPC else go if target == M1 else 1
            excitation[target] += (gain * band[number] * neighbours(y[source])).sum(axis=0)
        growth = gamma * jnp.stack(excitation)
        rate = alpha + growth + inhibition
        change = beta * growth - rate * x + noise * jax.random.normal(key, x.shape)
        return x - change * jnp.expm1(-p.dt * rate) / rate

    def trial(key: Any) -> Any:
        keys = jax.random.split(key, len(shown.schedule) + 2)
        lateral = kernels * (1 + p.kernel_jitter * jax.random.normal(keys[0], kernels.shape))
        jitter = jax.random.normal(keys[1], (*bands.shape, UNITS))
        band = bands[..., None] * (1 + p.weight_jitter * jitter)
        start = jnp.zeros((len(cisek.LAYERS), UNITS))
        steps = shown.schedule, keys[2:]
        return jax.lax.scan(lambda x, now: (step(lateral, band, x, *now), None), start, steps)[0]

    return jax.jit(lambda key: jax.lax.map(trial, jax.random.split(key, trials)))


def timers(run: Callable[[Any], Any]) -> list[Callable[[], float]]:
    """One for each generator, already compiled."""
    keys = [jax.random.key(0, impl=name) for name in GENERATORS]
    for key in keys:
        run(key).block_until_ready()
    return [partial(seconds, lambda key=key: run(key).block_until_ready()) for key in keys]
