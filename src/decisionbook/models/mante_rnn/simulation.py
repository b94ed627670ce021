"""Training a network, and testing it on independent trials."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.models.mante_rnn.parameters import (
    COHERENCES,
    DEFAULT_PRESET,
    POPULATIONS,
    PRESETS,
    Parameters,
)
from decisionbook.models.sharma import task
from decisionbook.models.sharma.samples import ContextSamples
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import count_workers, parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.evidence import count_trials
from decisionbook.trials.perturbations import UNPERTURBED, Perturb, Schedule, schedule
from decisionbook.trials.recorder import Recorder

_BLOCK = 256
_INPUTS = ("motion", "colour", "motion cue", "colour cue", "bias")


class Learnt(Result):
    weights: dict[str, np.ndarray] = part("by name")
    losses: np.ndarray = part("at each update")


@cached
def learnt(p: Parameters, seed: int) -> Learnt:
    from decisionbook.models.mante_rnn import reference

    weights, losses = reference.learn(p, seed)
    if not all(np.isfinite(value).all() for value in weights.values()):
        raise InputError("training diverged; lower learning_rate")
    return Learnt(weights=weights, losses=losses)


def trained(p: Parameters, seed: int) -> dict[str, np.ndarray]:
    return learnt(p, seed).weights


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Mapping[str, Any] | None = None,
    sample_duration: float | None = None,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from a network that is first trained. Its weights are cached.

    Args:
        parameters: A `Parameters`, or a preset's name; by default `book`.
        trials: How many, in all. By default 1,000, or one for each row of `samples`.
        coherence: Signed fractions: the levels of both the motion and the colour.
        samples: In place of those, as for Sharma's network. They do not change the training.
        sample_duration: Of each sample, in s.
        perturb: A list of `Stimulate` and `Silence`, at times from the stimulus's onset. An amount
            is added to a unit's drive.
        seed: Fixes the training and the trials.
        backend: Runs the trained network in Numba ("fast") or in JAX ("reference").
        jobs: How many cores to use; by default, all. It changes no result.
    """
    return run(None, **locals())


def run(
    recorder: Recorder | None,
    parameters: Parameters | str,
    trials: int | None,
    coherence: ArrayLike,
    samples: Mapping[str, Any] | None,
    sample_duration: float | None,
    perturb: Perturb,
    seed: int,
    backend: str,
    jobs: int | None,
) -> pd.DataFrame:
    """`simulate`, with the rates from the onset on, and the weights, handed to any `recorder`."""
    check_backend(backend)
    count_workers(jobs)
    p = as_trained = resolve(parameters, PRESETS)
    sampled = ContextSamples.of(samples, sample_duration, coherence is not COHERENCES)
    trials = count_trials(trials, sampled)
    if sampled:
        p, (planned, evidence) = sampled.shown_to(p), sampled.plan(trials)
    else:
        planned, evidence = task.plan(trials, coherence, coherence, seed), None
    lead, steps = round(p.lead / p.dt), round(p.duration / p.dt)
    sizes = {POPULATIONS[0]: p.units}
    perturbed = schedule(perturb, sizes, np.arange(-lead, steps) * p.dt)
    if recorder:
        recorder.sample(trials, np.arange(steps + 1) * p.dt, sizes, "")
    interval, choice = p.dt if recorder else 2 * p.duration, np.empty(trials)
    w = trained(as_trained, seed)
    blocks = responses(p, planned, seed, interval, backend, jobs, w, perturbed, evidence)
    for start, (chosen, rates) in zip(range(0, trials, _BLOCK), blocks, strict=True):
        rows = slice(start, start + _BLOCK)
        choice[rows] = chosen
        if recorder:
            recorder.put(rows, rates.swapaxes(1, 2))
    if recorder:
        inputs = np.vstack([w["input"], w["bias"]])
        recorder.put_weights(w["recurrent"].T, inputs.T, w["output"], _INPUTS)
    return task.score(planned, choice, seed)


def responses(
    p: Parameters,
    planned: pd.DataFrame,
    seed: int,
    interval: float,
    backend: str = "fast",
    jobs: int | None = None,
    weights: dict[str, np.ndarray] | None = None,
    perturbed: Schedule = UNPERTURBED,
    evidence: np.ndarray | None = None,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks of choices, and of rates (trials × units × time) sampled `interval` seconds apart.

    `evidence`, as trials × samples × features, takes the place of the planned coherences.
    """
    if backend == "fast":
        from decisionbook.models.mante_rnn.kernel import run as run_block
    else:
        from decisionbook.models.mante_rnn.reference import run as run_block
    w = weights or trained(p, seed)
    cues = [planned["context"] == feature for feature in task.FEATURES]
    inputs = np.column_stack([planned[list(task.FEATURES)], *cues])
    if evidence is not None:
        inputs = inputs[:, None].repeat(evidence.shape[1], axis=1)
        inputs[..., :2] = evidence

    def block(start: int) -> tuple[np.ndarray, np.ndarray]:
        noise = derive_seed(seed, "test", start)
        rates = run_block(
            p, w, inputs[start : start + _BLOCK], noise, round(interval / p.dt), perturbed
        )
        return np.sign(rates[..., -1] @ w["output"] + w["output_bias"]), rates

    starts = range(0, len(inputs), _BLOCK)
    return parallel_map(block, starts, jobs=jobs, total=len(starts), label="mante-rnn")
