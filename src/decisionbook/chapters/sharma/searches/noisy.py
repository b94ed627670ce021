"""How the presets' tuned values were found: `python -m decisionbook.chapters.sharma.searches.noisy`.

The networks here take no part in the chapter, which draws its own.
"""

from itertools import product

import numpy as np
import pandas as pd

from decisionbook.chapters.sharma import published
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.models.sharma.simulation import simulate
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.seeds import derive_seed

SEEDS = [derive_seed(0, "tuning", number) for number in range(4)]
TRIALS = 2880
LAPSES = np.arange(21) / 100


def tune(start: Parameters, subject: str, noises: list[float], cues: list[float]) -> pd.DataFrame:
    """The mean error against a published curve, best first. Lapses only shrink curves to 50%."""
    target, rows = published.psychometric(subject), []
    for noise, cue in product(noises, cues):
        curves = _curves(start.replace(noise=noise, cue=cue, lapse=0))
        for lapse in LAPSES:
            error = task.error(50 + (1 - lapse) * (curves - 50), target).mean()
            rows.append({"noise": noise, "cue": cue, "lapse": lapse, "error": error})
    return pd.DataFrame(rows).sort_values("error")


def _curves(p: Parameters) -> np.ndarray:
    tables = parallel_map(lambda seed: simulate(p, trials=TRIALS, seed=seed), SEEDS)
    return np.array([task.psychometric(table) for table in tables])


if __name__ == "__main__":
    print(tune(PRESETS["reconstructed"], "sharma_model", [0.06, 0.08, 0.1, 0.12, 0.14], [1]).head())
    print(tune(PRESETS["fitted"], "monkey_A", [0.14, 0.16, 0.18], [0.8, 0.9, 1]).head())
