"""One walk, and what is measured on it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import published
from decisionbook.chapters.cisek.measures.ranges import log_ranges
from decisionbook.chapters.cisek.measures.single_trials import both_cues
from decisionbook.models.cisek.parameters import Parameters
from decisionbook.models.cisek.random_walk import WALKED, coin_walk, walk
from decisionbook.models.cisek.simulation import score
from decisionbook.models.cisek.task import CRITERION, Task
from decisionbook.runtime.seeds import derive_seed

FINE_DT = 0.005  # s


class Walk(NamedTuple):
    parameters: Parameters
    task: Task
    steps: int
    step_size: float
    step_rule: str
    criterion: str  # as for `walk`, or "coin" for no model at all
    audits: int  # of its successes, that are tried again
    seed: int

    def table(self, **fences: Any) -> pd.DataFrame:
        """`fences` are the `bounds` and `restart` of `walk`."""
        settings: dict[str, Any] = self._asdict() | fences
        del settings["audits"]
        if self.criterion != "coin":
            return walk(**settings)
        del settings["task"], settings["criterion"]
        return coin_walk(published.SUCCESSES / published.SIMULATIONS, **settings)


def summary(planned: Walk, **fences: Any) -> dict[str, Any]:
    table = planned.table(**fences)
    return {
        "counts": tally(table),
        "ranges": log_ranges(table),
        "audit": _audit(table, planned),
        "means": table.mean().to_numpy(float),  # which any change to a short walk moves
    }


def tally(table: pd.DataFrame) -> dict[str, float]:
    """A walk's counts, for 10,000 simulations whatever its length.

    Dead-ends before the first success say only where our own restarts land, and are kept apart.
    """
    started = table["success"].cummax()
    return {
        "simulations": len(table),
        "successes": published.SIMULATIONS * table["success"].mean(),
        "dead_ends": published.SIMULATIONS * (table["dead_end"] & started).mean(),
        "false_starts": published.SIMULATIONS * (table["dead_end"] & ~started).mean(),
        "blow_ups": table["performance"].isna().sum(),
    }


def _audit(table: pd.DataFrame, planned: Walk) -> pd.DataFrame:
    """Some of the successes, each on a new network: Eq. 11 again, strictly, and at a fine step."""
    passed, rows = table.loc[table["success"], list(WALKED)], []
    picked = np.linspace(0, len(passed) - 1, min(len(passed), planned.audits))
    for number, values in enumerate(passed.iloc[picked.astype(int)].to_dict("records")):
        p, seed = planned.parameters.replace(**values), derive_seed(planned.seed, "audit", number)
        again = both_cues(p, seed, planned.task)
        fine = score(p.replace(dt=FINE_DT), seed, task=planned.task)
        rows.append((again["red"], again["both"], fine > CRITERION, fine))
    return pd.DataFrame(rows, columns=["again", "strict", "fine", "fine_score"], dtype=float)
