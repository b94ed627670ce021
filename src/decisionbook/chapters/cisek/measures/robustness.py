"""Where in each parameter's range the model does the task, under both cues."""

import numpy as np

from decisionbook.chapters.cisek import published
from decisionbook.chapters.cisek.measures.single_trials import both_cues
from decisionbook.models.cisek.parameters import Parameters
from decisionbook.models.cisek.task import Task
from decisionbook.models.cisek.walk_rules import WALKED
from decisionbook.runtime.seeds import generator

OTHERS = ("at their starting values", "anywhere in their published ranges")
_BEYOND = 1.5  # the factor by which a sweep passes each end of the published range


def swept(name: str, count: int) -> np.ndarray:
    low, high = published.TABLE_S1.loc[name, ["low", "high"]]
    return np.geomspace(low / _BEYOND, high * _BEYOND, count)


def shares(p: Parameters, task: Task, name: str, count: int, seeds: list[int]) -> np.ndarray:
    """Of networks that pass under both cues, as `OTHERS` × the values of `swept`."""
    table = published.TABLE_S1.loc[list(WALKED)]
    passed = np.empty((len(OTHERS), count, len(seeds)))
    for index, value in enumerate(swept(name, count)):
        for number, seed in enumerate(seeds):
            drawn = generator(seed, "others", name, index).uniform(table["low"], table["high"])
            for row, others in enumerate(({}, dict(zip(WALKED, drawn, strict=True)))):
                changed = p.replace(**others | {name: value})
                passed[row, index, number] = both_cues(changed, seed, task)["both"]
    return passed.mean(axis=2)
