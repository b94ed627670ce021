"""Sobol indices of the ten walked parameters."""

import numpy as np
import pandas as pd
from scipy.stats import qmc, sobol_indices

from decisionbook.models.cisek.parameters import Parameters
from decisionbook.models.cisek.random_walk import WALKED, strict_score
from decisionbook.models.cisek.task import Task
from decisionbook.runtime.seeds import generator

SPAN = 0.5  # each parameter is uniform within this share of its value
FACTORS = (*WALKED, "chance")  # the last is the seed, so that noise is not blamed on the others
MATRICES = len(FACTORS) + 2


def _design(samples: int, seed: int) -> tuple[list[np.ndarray], np.random.Generator]:
    """Saltelli's MATRICES of points in the unit cube, and the stream that drew them."""
    count, rng = len(FACTORS), generator(seed, "sobol")
    a, b = np.split(qmc.Sobol(2 * count, rng=rng).random(samples), 2, axis=1)
    return [a, b, *(np.where(np.arange(count) == factor, b, a) for factor in range(count))], rng


def scores(p: Parameters, task: Task, samples: int, seed: int, matrix: int) -> np.ndarray:
    """The strict score at each point of one matrix."""

    def evaluate(point: np.ndarray) -> float:
        values = {
            n: getattr(p, n) * (1 + SPAN * (2 * u - 1)) for n, u in zip(WALKED, point, strict=False)
        }
        return strict_score(p.replace(**values), int(point[-1] * 2**30), task)

    return np.nan_to_num(list(map(evaluate, _design(samples, seed)[0][matrix])))


def sobol(found: np.ndarray, seed: int) -> pd.DataFrame:
    """First-order and total indices from all matrices' `scores`, with bootstrap standard errors."""
    count, samples = len(FACTORS), found.shape[1]
    rng = _design(samples, seed)[1]

    def indices(columns: np.ndarray) -> np.ndarray:
        parts = found[:, None, columns]
        if not np.ptp(parts[:2]):  # a score that never varies has no variance to divide
            return np.zeros((2, count))
        each = sobol_indices(func={"f_A": parts[0], "f_B": parts[1], "f_AB": parts[2:]}, n=samples)
        return np.array([each.first_order, each.total_order])

    first, total = indices(np.arange(samples))
    errors = np.std([indices(rng.integers(samples, size=int(samples))) for _ in range(200)], axis=0)
    columns = {"first": first, "total": total, "first_error": errors[0], "total_error": errors[1]}
    return pd.DataFrame({"factor": FACTORS, **columns})
