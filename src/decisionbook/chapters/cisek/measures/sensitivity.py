"""Sobol indices of the ten walked parameters."""

import numpy as np
import pandas as pd
from scipy.stats import qmc, sobol_indices

from decisionbook.models.cisek.parameters import Parameters
from decisionbook.models.cisek.random_walk import WALKED, strict_score
from decisionbook.models.cisek.task import TASKS, Task
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.seeds import generator

SPAN = 0.5  # each parameter is uniform within this share of its value
FACTORS = (*WALKED, "chance")  # the last is the seed, so that noise is not blamed on the others


def sobol(p: Parameters, samples: int, seed: int, task: Task = TASKS["two-target"]) -> pd.DataFrame:
    """First-order and total indices of the strict score, with bootstrap standard errors."""
    count, rng = len(FACTORS), generator(seed, "sobol")
    a, b = np.split(qmc.Sobol(2 * count, rng=rng).random(samples), 2, axis=1)
    mixed = [np.where(np.arange(count) == factor, b, a) for factor in range(count)]

    def evaluate(point: np.ndarray) -> float:
        values = {
            n: getattr(p, n) * (1 + SPAN * (2 * u - 1)) for n, u in zip(WALKED, point, strict=False)
        }
        return strict_score(p.replace(**values), int(point[-1] * 2**30), task)

    found = parallel_map(lambda rows: list(map(evaluate, rows)), [a, b, *mixed])
    scores = np.nan_to_num(list(found))

    def indices(columns: np.ndarray) -> np.ndarray:
        parts = scores[:, None, columns]
        if not np.ptp(parts[:2]):  # a score that never varies has no variance to divide
            return np.zeros((2, count))
        found = sobol_indices(func={"f_A": parts[0], "f_B": parts[1], "f_AB": parts[2:]}, n=samples)
        return np.array([found.first_order, found.total_order])

    first, total = indices(np.arange(samples))
    errors = np.std([indices(rng.integers(samples, size=samples)) for _ in range(200)], axis=0)
    columns = {"first": first, "total": total, "first_error": errors[0], "total_error": errors[1]}
    return pd.DataFrame({"factor": FACTORS, **columns})
