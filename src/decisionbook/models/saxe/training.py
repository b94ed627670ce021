"""Training networks side by side towards the optimal rule, by back-propagation through time."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from decisionbook.errors import InputError
from decisionbook.models.saxe import kernel
from decisionbook.models.saxe.observer import Observer, rightward_chance
from decisionbook.models.saxe.parameters import REWARDS, Parameters
from decisionbook.models.saxe.reference import Weights
from decisionbook.runtime.cache import cached
from decisionbook.runtime.seeds import derive_seed, generator

FIRST_STEPS = 5  # updates, after which rounding has not yet grown
_LONGEST = 200  # samples
_DRAWS = 60  # every network's levels are repeated to this length, so that all share one program


def train(p: Parameters, levels: Sequence[Sequence[float]], seed: int) -> list[Weights]:
    """Train a network for each entry of `levels`, which lists the coherences (0 to 1) that it meets.

    Returns each network's weights. They are cached under `p`, `levels` and `seed`.

    >>> train(Parameters(hidden=3, updates=2), [[0.12]], seed=0)[0]["input"].shape
    (3, 5)
    """
    stacked = course(p, [list(map(float, each)) for each in levels], seed)["weights"]
    return [{name: array[n] for name, array in stacked.items()} for n in range(len(levels))]


def starting_weights(p: Parameters, count: int, seed: int) -> Weights:
    """The weights of `count` networks before training, stacked."""
    rng, n = generator(seed, "weights"), p.hidden
    shapes = {"input": (n, 5), "recurrent": (n, n), "output": (n,)}
    start = {
        name: rng.normal(0, p.start_scale * shape[-1] ** -0.5, (count, *shape))
        for name, shape in shapes.items()
    }
    return start | {"recurrent": p.recurrent * start["recurrent"]}


@cached
def course(
    p: Parameters, levels: list[list[float]], seed: int, stop: int | None = None
) -> dict[str, Any]:
    """As `train`, stacked: the last `weights`, the `early` ones, and each update's `loss` and `step`.

    It ends early after `stop` updates.
    """
    if p.samples > _LONGEST:
        raise InputError(f"a network can be trained on at most {_LONGEST} samples, not {p.samples}")
    chances = np.array([np.resize(rightward_chance(p, each), _DRAWS) for each in levels])
    rules = np.array([[Observer(each, p).rule(pair) for pair in REWARDS] for each in levels])
    start = starting_weights(p, len(levels), seed)
    costs = p.rate_cost, p.weight_decay, p.input_decay
    key = jax.random.key(derive_seed(seed, "training"))
    shared, stop = kernel.without_training(p), stop or p.updates
    found = jax.device_get(_descend(shared, costs, start, chances, rules, key, stop))
    if not all(np.isfinite(array).all() for array in found["weights"].values()):
        raise InputError("training diverged; lower learning_rate")
    return found | {"loss": found["loss"][:, :stop]}


def _loss(w: Weights, p: Parameters, rate_cost: Any, chances: Any, rule: Any, key: Any) -> Any:
    """Cross-entropy between the last output and the rule's choice, on new trials."""
    level, side, pair, dots, noise = jax.random.split(key, 5)
    chance = jax.random.choice(level, chances, (p.batch,))
    chance = jnp.where(jax.random.bernoulli(side, p.prior, (p.batch,)), chance, 1 - chance)
    right = jax.random.bernoulli(dots, chance, (p.samples, p.batch))
    rewards = jax.random.randint(pair, (p.batch,), 0, len(REWARDS))
    motion = jnp.pad(jnp.stack([right, ~right], axis=-1), ((p.lead, 0), (0, 0), (0, 0)))
    steady = jnp.array([(*each, 1.0) for each in REWARDS])[rewards]
    inputs = jnp.concatenate([motion, jnp.tile(steady, (len(motion), 1, 1))], axis=-1)
    # Without recurrence only the last step counts, and the recurrent weights stay at zero.
    o = kernel.activity(p, w, inputs if p.recurrent else inputs[-1:], noise)
    error = optax.sigmoid_binary_cross_entropy(
        o[-1] @ w["output"], rule[rewards, right.sum(axis=0)]
    )
    return error.mean() + rate_cost * o.mean()


@partial(jax.jit, static_argnums=0)
def _descend(
    p: Parameters, costs: Any, start: Weights, chances: Any, rules: Any, key: Any, stop: Any
) -> Any:
    rate_cost, weight_decay, input_decay = costs
    rate = optax.cosine_decay_schedule(p.learning_rate, p.updates, alpha=0.01)
    optimiser = optax.chain(
        optax.clip_by_global_norm(1.0),
        optax.scale_by_adam(),
        optax.add_decayed_weights(weight_decay),
        optax.add_decayed_weights(input_decay, mask={name: name == "input" for name in start}),
        optax.scale_by_learning_rate(rate),
    )
    keys, blank = jax.random.split(key, p.updates), jnp.zeros(p.updates)

    def one(w: Weights, chance: Any, rule: Any) -> dict[str, Any]:
        def update(number: Any, carried: Any) -> Any:
            w, early, state, losses = carried
            loss, slope = jax.value_and_grad(_loss)(w, p, rate_cost, chance, rule, keys[number])
            change, state = optimiser.update(slope, state, w)
            w = optax.apply_updates(w, change)
            early = jax.tree.map(partial(jnp.where, number < FIRST_STEPS), w, early)
            return w, early, state, losses.at[number].set(loss)

        w, early, _, loss = jax.lax.fori_loop(0, stop, update, (w, w, optimiser.init(w), blank))
        return {"weights": w, "early": early, "loss": loss, "step": rate(jnp.arange(p.updates))}

    return jax.vmap(one)(start, chances, rules)
