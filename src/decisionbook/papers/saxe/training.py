"""Training networks side by side towards the optimal rule, by back-propagation through time."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from decisionbook.errors import InputError
from decisionbook.papers.saxe import kernel
from decisionbook.papers.saxe.model import Weights
from decisionbook.papers.saxe.observer import Observer, rightward_chance
from decisionbook.papers.saxe.parameters import REWARDS, Parameters
from decisionbook.runtime.cache import cached
from decisionbook.runtime.results import Results
from decisionbook.runtime.seeds import derive_seed, generator

_LONGEST = 200  # samples
_DRAWS = 60  # every network's levels are repeated to this length, so that all share one program


def train(p: Parameters, levels: Sequence[Sequence[float]], seed: int) -> list[Weights]:
    """A network for each entry of `levels`, which lists the coherences that it meets."""
    if p.samples > _LONGEST:
        raise InputError(f"a network can be trained on at most {_LONGEST} samples, not {p.samples}")
    stacked = _train(p, [list(map(float, each)) for each in levels], seed)
    return [{name: array[n] for name, array in stacked.items()} for n in range(len(levels))]


@cached
def _train(p: Parameters, levels: list[list[float]], seed: int) -> Results:
    rng, count, n = generator(seed, "weights"), len(levels), p.hidden
    shapes = {"input": (n, 5), "recurrent": (n, n), "output": (n,)}
    start = {
        name: rng.normal(0, shape[-1] ** -0.5, (count, *shape)) for name, shape in shapes.items()
    }
    chances = np.array([np.resize(rightward_chance(p, each), _DRAWS) for each in levels])
    rules = np.array([[Observer(each, p).rule(pair) for pair in REWARDS] for each in levels])
    key = jax.random.key(derive_seed(seed, "training"))
    trained = _descend(
        kernel.without_training(p), (p.rate_cost, p.weight_decay), start, chances, rules, key
    )
    if not all(np.isfinite(array).all() for array in trained.values()):
        raise InputError("training diverged; lower learning_rate")
    return trained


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
    o = kernel.activity(p, w, inputs, noise)
    error = optax.sigmoid_binary_cross_entropy(
        o[-1] @ w["output"], rule[rewards, right.sum(axis=0)]
    )
    return error.mean() + rate_cost * o.mean()


@partial(jax.jit, static_argnums=0)
def _descend(
    p: Parameters, costs: Any, start: Weights, chances: Any, rules: Any, key: Any
) -> Weights:
    rate_cost, weight_decay = costs
    rate = optax.cosine_decay_schedule(p.learning_rate, p.updates, alpha=0.01)
    optimiser = optax.chain(
        optax.clip_by_global_norm(1.0), optax.adamw(rate, weight_decay=weight_decay)
    )

    def one(w: Weights, chance: Any, rule: Any) -> Weights:
        def update(carried: tuple[Weights, Any], key: Any) -> tuple[tuple[Weights, Any], None]:
            w, state = carried
            change, state = optimiser.update(
                jax.grad(_loss)(w, p, rate_cost, chance, rule, key), state, w
            )
            return (optax.apply_updates(w, change), state), None

        return jax.lax.scan(update, (w, optimiser.init(w)), jax.random.split(key, p.updates))[0][0]

    return jax.vmap(one)(start, chances, rules)
