"""The network in JAX: its equations, its training, and the reference back end."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from decisionbook.models.mante_rnn.parameters import NOISE_STEP, Parameters
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.perturbations import UNPERTURBED, Schedule

Weights = dict[str, Any]


def velocity(w: Weights, x: Any, inputs: Any) -> Any:
    """τ dx/dt. The inputs are motion, colour, and a 0/1 cue for each."""
    return -x + jnp.tanh(x) @ w["recurrent"] + inputs @ w["input"] + w["bias"]


def output(w: Weights, x: Any) -> Any:
    return jnp.tanh(x) @ w["output"] + w["output_bias"]


@partial(jax.jit, static_argnums=(0, 1))
def trajectory(
    p: Parameters, dt: float, w: Weights, inputs: Any, key: Any, perturbed: Any = None
) -> tuple[Any, Any]:
    """States from stimulus onset to its end (time × trials × units), and the mean sensory inputs.

    `inputs` is trials × 4, or steps × trials × 4 for coherences that change. `perturbed` is what is
    added to each unit's drive and whether it is silent, each as steps × units.
    """
    lead, steps = round(p.lead / dt), round(p.duration / dt)
    cues = inputs.reshape(-1, *inputs.shape[-2:])[0, :, 2:]
    noise = (NOISE_STEP / dt) ** 0.5 * jax.random.normal(
        key, (lead + steps, len(cues), 2 + p.units)
    )
    signal = jnp.zeros_like(noise[..., :2]).at[lead:].set(p.signal * inputs[..., :2])
    sensory = (signal + p.input_noise * noise[..., :2]).at[:lead].set(0)

    def step(x: Any, now: tuple[Any, Any, Any]) -> tuple[Any, Any]:
        senses, kicks, perturbation = now
        x = x + dt / p.tau * (velocity(w, x, jnp.hstack([senses, cues])) + kicks)
        if perturbation is not None:
            added, silent = perturbation
            x = jnp.where(silent, 0, x + dt / p.tau * added)
        return x, x

    start = jnp.zeros((len(cues), p.units))
    _, states = jax.lax.scan(step, start, (sensory, p.unit_noise * noise[..., 2:], perturbed))
    return states[lead - 1 :], sensory[lead:].mean(axis=0)


def _loss(w: Weights, p: Parameters, key: Any) -> Any:
    """The output should be 0 when the stimulus starts, and the correct choice when it ends.

    The ±1 target is replaced by its expectation given the inputs. That leaves the expected
    gradient as it is, and removes most of its noise.
    """
    levels, noise = jax.random.split(key)
    coherence = jax.random.uniform(levels, (p.batch, 2), minval=-0.5, maxval=0.5)
    cue = jnp.eye(2)[jnp.arange(p.batch) % 2]
    states, seen = trajectory(p, p.training_dt, w, jnp.hstack([coherence, cue]), noise)
    spread = max(p.input_noise * (NOISE_STEP / p.duration) ** 0.5, 1e-6)
    ends = (jnp.array([[-0.5], [0], [0.5]]) * p.signal - (seen * cue).sum(axis=1)) / spread
    low, middle, high = jax.scipy.stats.norm.cdf(ends)
    target = (high - 2 * middle + low) / (high - low + 1e-12)
    return jnp.mean(output(w, states[0]) ** 2 + (output(w, states[-1]) - target) ** 2)


def train(p: Parameters, seed: int) -> Weights:
    return learn(p, seed)[0]


def learn(p: Parameters, seed: int) -> tuple[Weights, np.ndarray]:
    """Back-propagation through time, with Adam: the weights, and the loss at each update."""
    rng, n = generator(seed, "weights"), p.units
    start = {
        "recurrent": rng.normal(0, 0.9 / n**0.5, (n, n)),
        "input": rng.normal(0, [[0.15], [0.15], [0.3], [0.3]], (4, n)),
        "bias": np.zeros(n),
        "output": rng.normal(0, 1 / n**0.5, n),
        "output_bias": np.zeros(()),
    }
    rate = optax.cosine_decay_schedule(p.learning_rate, p.updates, alpha=0.01)
    optimiser = optax.chain(optax.clip_by_global_norm(1.0), optax.adam(rate))

    @jax.jit
    def update(w: Weights, state: Any, key: Any) -> tuple[Weights, Any, Any]:
        loss, gradient = jax.value_and_grad(_loss)(w, p, key)
        change, state = optimiser.update(gradient, state)
        return optax.apply_updates(w, change), state, loss

    w = jax.tree.map(jnp.float32, start)
    state, losses = optimiser.init(w), []
    for key in jax.random.split(jax.random.key(derive_seed(seed, "training")), p.updates):
        w, state, loss = update(w, state, key)
        losses.append(float(loss))
    return {name: np.asarray(value) for name, value in w.items()}, np.array(losses)


def run(
    p: Parameters,
    w: Weights,
    inputs: np.ndarray,
    seed: int,
    every: int,
    perturbed: Schedule = UNPERTURBED,
) -> np.ndarray:
    """Rates at every so many steps up to the last, as trials × units × time.

    `inputs` is trials × 4, or trials × samples × 4.
    """
    if inputs.ndim == 3:
        steps = round(p.duration / p.dt)
        inputs = inputs.swapaxes(0, 1)[np.arange(steps) * inputs.shape[1] // steps]
    by_step = perturbed.by_step(len(perturbed.level), p.units) if perturbed.active else None
    states, _ = trajectory(p, p.dt, w, inputs, jax.random.key(seed), by_step)
    return np.tanh(np.asarray(states)[::-every][::-1]).transpose(1, 2, 0)


def choose(p: Parameters, w: Weights, inputs: np.ndarray, seed: int) -> np.ndarray:
    return np.sign(
        np.asarray(output(w, trajectory(p, p.dt, w, inputs, jax.random.key(seed))[0][-1]))
    )
