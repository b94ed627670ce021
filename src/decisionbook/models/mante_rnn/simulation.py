"""Training a network, and testing it on independent trials."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.models.mante_rnn.parameters import COHERENCES, DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.models.sharma import task
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import count_workers, parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.seeds import derive_seed

_BLOCK = 256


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
    trials: int = 1000,
    coherence: ArrayLike = COHERENCES,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from the network that `seed` trains. Its weights are cached."""
    p = resolve(parameters, PRESETS)
    planned = task.plan(trials, coherence, coherence, seed)
    choices = [choice for choice, _ in responses(p, planned, seed, 2 * p.duration, backend, jobs)]
    return task.score(planned, np.concatenate(choices), seed)


def responses(
    p: Parameters,
    planned: pd.DataFrame,
    seed: int,
    interval: float,
    backend: str = "fast",
    jobs: int | None = None,
    weights: dict[str, np.ndarray] | None = None,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks of choices, and of rates (trials × units × time) sampled `interval` seconds apart."""
    check_backend(backend)
    count_workers(jobs)
    if backend == "fast":
        from decisionbook.models.mante_rnn.kernel import run
    else:
        from decisionbook.models.mante_rnn.reference import run
    w = weights or trained(p, seed)
    cues = [planned["context"] == feature for feature in task.FEATURES]
    inputs = np.column_stack([planned[list(task.FEATURES)], *cues])

    def block(start: int) -> tuple[np.ndarray, np.ndarray]:
        noise = derive_seed(seed, "test", start)
        rates = run(p, w, inputs[start : start + _BLOCK], noise, round(interval / p.dt))
        return np.sign(rates[..., -1] @ w["output"] + w["output_bias"]), rates

    starts = range(0, len(inputs), _BLOCK)
    return parallel_map(block, starts, jobs=jobs, total=len(starts), label="mante-rnn")
