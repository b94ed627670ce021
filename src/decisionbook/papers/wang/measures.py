"""Pooling the seeds of the reaction-time experiment."""

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import WeibullFit, fit_weibull, summarise
from decisionbook.runtime.results import Results
from decisionbook.trials.tasks import LEVELS


def _counts(behaviour: Results, name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Correct, wrong and undecided trials, as seeds × levels."""
    n, undecided, accuracy = (behaviour[f"each_{name}.{c}"] for c in ("n", "undecided", "accuracy"))
    hits = np.round(np.nan_to_num(accuracy) * (n - undecided))
    return hits, n - undecided - hits, undecided


def _trials(behaviour: Results, name: str) -> pd.DataFrame:
    counts = np.sum(_counts(behaviour, name), axis=1).astype(int).ravel()
    columns = {"coherence": np.tile(LEVELS, 3), "correct": np.repeat([1, 0, np.nan], len(LEVELS))}
    return pd.DataFrame({key: np.repeat(values, counts) for key, values in columns.items()})


def levels(behaviour: Results, name: str) -> pd.DataFrame:
    """In the layout of `summarise`. A time's standard error is from its spread over seeds."""
    hits, times = _counts(behaviour, name)[0], pd.DataFrame(behaviour[f"each_{name}.rt_correct"])
    mean = (times * hits).sum() / hits.sum(axis=0)
    return summarise(_trials(behaviour, name)).assign(rt_correct=mean, rt_correct_sem=times.sem())


def weibull_fit(behaviour: Results, name: str) -> WeibullFit:
    return fit_weibull(_trials(behaviour, name))
