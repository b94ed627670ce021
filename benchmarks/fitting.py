"""Fits to Roitman & Shadlen's monkeys, against PyDDM's own. It needs `make bench ROITMAN=FILE`."""

import logging
import os
from collections.abc import Callable
from time import process_time
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Comparison, size
from decisionbook import fit, read_trials
from decisionbook.chapters.your_data.subjects import TRUTH


def cpu(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = process_time()
    return function(*arguments, **options), process_time() - start


def leaky_collapsing(train: pd.DataFrame, test: pd.DataFrame) -> float:
    """The held-out score of the richer diffusion model, fitted by PyDDM's default search."""
    import pyddm

    pyddm.set_log_level(logging.WARNING)

    def sample(trials: pd.DataFrame) -> Any:
        table = trials[["rt", "correct"]].assign(c=trials["coherence"].abs()).astype(float)
        return pyddm.Sample.from_pandas_dataframe(table, "rt", "correct")

    model = pyddm.gddm(
        drift=lambda c, x, v, leak: v * c - leak * x,
        bound=lambda t, height, fall: height * np.exp(-fall * t),
        nondecision="delay",
        parameters={
            "v": (0, 20),
            "leak": (-10, 10),
            "height": (0.5, 3),
            "fall": (0, 5),
            "delay": (0, 0.4),
        },
        conditions=["c"],
    )
    search = size({}, {"maxiter": 1, "popsize": 1, "polish": False})
    model.fit(sample(train), fitparams={"seed": 0, **search}, verbose=False)
    return pyddm.get_model_loss(model, sample(test)) / len(test)


def compare() -> list[Comparison]:
    if not (path := os.environ.get("ROITMAN")):
        print("fitting: skipped; give the path of roitman_rts.csv as ROITMAN=FILE")
        return []
    return [on_monkey(path, monkey) for monkey in size("12", "1")]


def on_monkey(path: str, monkey: str) -> Comparison:
    trials = read_trials(path, subject=monkey, min_rt=0.1, max_rt=1.65)
    # The peer does not allow for the cuts and holds its lapses, so we must do the same.
    trials = trials.drop(columns=["min_rt", "max_rt"])
    train, test = trials[::2], trials[1::2]
    fit(train[:100], fix=TRUTH)  # compiles the kernels
    ours, seconds = cpu(fit, train, test=test, urgency=True, lapse=False, jobs=1)
    score, theirs = cpu(leaky_collapsing, train, test)
    _, of_ensemble = cpu(ours.ensemble, size(20, 1), jobs=1)
    note = (
        f"held-out negative log-likelihood: {ours.test_nll_per_trial:.3f}, the peer {score:.3f}; "
        f"an ensemble of 20 costs {of_ensemble / seconds:.1f} fits"
    )
    name, peer = f"circuit with urgency, monkey {monkey}", "PyDDM with leak and collapsing bounds"
    return Comparison(name, peer, "fit, in CPU time", seconds, theirs, 30, note)
