"""The reference back end: the network in NumPy, with a noise term at every synapse."""

from typing import Any

import numpy as np
from scipy.special import expit

from decisionbook.models.saxe.parameters import Parameters
from decisionbook.runtime.seeds import generator
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.perturbations import UNPERTURBED, Schedule

Weights = dict[str, Any]  # "input", "recurrent" and "output", indexed [to, from]


def input_sequence(p: Parameters, samples: np.ndarray, rewards: np.ndarray) -> np.ndarray:
    """u = (x = 1, x = -1, r+, r-, 1), as steps × trials × 5, from trials × T samples of ±1."""
    x = np.pad(samples.T, ((p.lead, 0), (0, 0)))
    return np.stack(np.broadcast_arrays(x == 1, x == -1, *rewards.T, 1), axis=-1).astype(np.float32)


@never_in_a_study
def run(
    p: Parameters,
    w: Weights,
    inputs: np.ndarray,
    seed: int,
    perturbed: Schedule = UNPERTURBED,
) -> np.ndarray:
    """Hidden activity after each step, as steps × trials × units."""
    rng, trials = generator(seed), inputs.shape[1]
    o, activity = np.zeros((trials, p.hidden)), []
    nu = rng.normal(0, np.sqrt(p.slow_noise), (trials, 5))
    added, silent = perturbed.by_step(len(inputs), p.hidden)
    for step, u in enumerate(inputs):
        eta = rng.normal(0, np.sqrt(p.fast_noise), (trials, 5))
        variance = p.synaptic_noise * o / (1 + p.depression * o) ** 2
        zeta = np.sqrt(variance)[:, None] * rng.standard_normal((trials, p.hidden, p.hidden))
        recurrent = (w["recurrent"] * (o[:, None] + zeta)).sum(axis=2)
        drive = recurrent + (u + eta + nu) @ w["input"].T
        o = expit(drive + added[step]) * ~silent[step]
        activity.append(o)
    return np.array(activity)


def output(w: Weights, o: np.ndarray) -> np.ndarray:
    """From -1 (left) to 1 (right)."""
    return 2 * expit(o @ w["output"]) - 1
