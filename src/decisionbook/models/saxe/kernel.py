"""The fast back end, in JAX so that training can differentiate it.

A unit's synaptic noises are independent Gaussians, so their weighted sum is one Gaussian with the
summed variance. Drawing that takes a number a unit, where the reference takes one a synapse.
"""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from decisionbook.models.saxe.parameters import Parameters
from decisionbook.models.saxe.reference import Weights
from decisionbook.trials.perturbations import UNPERTURBED, Schedule


@partial(jax.jit, static_argnums=0)
def activity(p: Parameters, w: Weights, inputs: Any, key: Any, added: Any = None) -> Any:
    """The noise is drawn first and then frozen, so the result is a smooth function of `w`.

    `added` goes to the units' drive, as steps × units.
    """
    steps, trials, _ = inputs.shape
    fast, slow, synaptic = jax.random.split(key, 3)
    if p.fast_noise or p.slow_noise:
        inputs += p.fast_noise**0.5 * jax.random.normal(fast, inputs.shape)
        inputs += p.slow_noise**0.5 * jax.random.normal(slow, inputs.shape[1:])
    frozen = jax.random.normal(synaptic, (steps, trials, p.hidden)) if p.synaptic_noise else None

    def step(o: Any, now: tuple[Any, Any]) -> tuple[Any, Any]:
        drive, z = now
        drive += o @ w["recurrent"].T
        if z is not None:
            variance = p.synaptic_noise * o / (1 + p.depression * o) ** 2
            drive += z * jnp.sqrt(variance @ (w["recurrent"] ** 2).T + 1e-12)
        o = 0.5 + 0.5 * jnp.tanh(drive / 2)  # the logistic function
        return o, o

    drives = inputs @ w["input"].T if added is None else inputs @ w["input"].T + added[:, None]
    return jax.lax.scan(step, jnp.zeros((trials, p.hidden)), (drives, frozen))[1]


def run(
    p: Parameters, w: Weights, inputs: np.ndarray, seed: int, perturbed: Schedule = UNPERTURBED
) -> np.ndarray:
    """As `reference.run`."""
    same_activity = without_training(p).replace(recurrent=True)  # the weights say that
    added, silent = perturbed.by_step(len(inputs), p.hidden)
    drive = np.where(silent, -np.inf, added) if perturbed.active else None
    return np.asarray(activity(same_activity, w, inputs, jax.random.key(seed), drive))


def without_training(p: Parameters) -> Parameters:
    """Parameters that differ only in their costs and starting weights share compiled code."""
    return p.replace(rate_cost=0, weight_decay=0, input_decay=0, start_scale=1)
