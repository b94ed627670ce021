"""The search for one way of training that meets all of the claims about trained networks."""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from decisionbook.chapters.saxe import measures
from decisionbook.models.saxe.parameters import Parameters
from decisionbook.runtime.variants import Table

# The best of the first grid is its last corner, so a second goes on from there.
_PAIRS = (*product((0.1, 0.3, 1, 2), (0, 0.03, 0.06, 0.1, 0.2)), *product((3, 4), (0.2, 0.3)))
GRID = [Parameters(start_scale=scale, input_decay=decay) for scale, decay in _PAIRS]
FINALISTS = 3
_JUDGED_ON = {"noiseless": ("agreement", "both", "opposed"), "noisy": ("reward", "reverse")}


def rank(candidates: Sequence[Parameters], tried: Table) -> pd.DataFrame:
    """Best first, by the margin on the criterion met worst: 0 just passes, and 1 is perfect."""

    def row(number: int) -> dict[str, float]:
        found: dict[str, float] = {}
        for reading, units in tried.by_reading().items():
            each = len(units) // len(candidates)
            own = units[number * each : (number + 1) * each]
            shares = measures.shares(pd.concat(unit["scores"] for unit in own))
            found |= {name: shares[name] for name in _JUDGED_ON[reading]}
        margin = min(1 - (1 - found[name]) / (1 - measures.NEEDED[name]) for name in found)
        tuned = candidates[number].model_dump(include={"start_scale", "input_decay"})
        return tuned | found | {"margin": margin}

    table = pd.DataFrame(map(row, range(len(candidates))))
    return table.sort_values("margin", ascending=False, kind="stable")
