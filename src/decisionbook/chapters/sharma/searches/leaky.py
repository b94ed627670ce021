"""How `leaky` was found: `python -m decisionbook.chapters.sharma.searches.leaky`.

It is tuned on the authors' Figs 2 and 3, and on nothing of the monkey's. Their Fig. 4 needs only a
high gain, which their Fig. 2 asks for too. The networks here take no part in the chapter.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from decisionbook.chapters.sharma.measures import choices, likeness
from decisionbook.chapters.sharma.searches.surrogate import Surrogate
from decisionbook.models.sharma.parameters import PRESETS
from decisionbook.runtime.seeds import derive_seed

SEEDS = [derive_seed(0, "tuning", number) for number in range(8)]
KEEPS, GAINS = (0.55, 0.6, 0.65, 0.7, 0.75), (3, 5, 6, 7)
DECODERS: dict[str, dict[str, Any]] = {
    "Nengo's defaults": {},
    "regularisation 0.02": {"regularisation": 0.02},
    "regularisation 0.005": {"regularisation": 0.005},
    "the same, radius 1.5": {"regularisation": 0.005, "radius": 1.5},
    "0.02, on task states": {"regularisation": 0.02, "eval_points": "task"},
}


def _rows() -> Iterator[dict[str, Any]]:
    for (name, changes), seed in product(DECODERS.items(), SEEDS):
        network = Surrogate(PRESETS["printed"].replace(**changes), seed)
        for keep, gain in product(KEEPS, GAINS):
            curves, trace = network.behave(keep, gain)
            found = {"error": choices.errors(curves)["error_authors"]}
            yield (
                {"decoders": name, "keep": keep, "gain": gain} | found | likeness.trace_shape(trace)
            )


def search() -> pd.DataFrame:
    """Medians over networks, best first: a trace like the authors', then the least error."""
    table = pd.DataFrame(_rows()).groupby(["decoders", "keep", "gain"]).median()
    table["alike"] = likeness.is_alike(table["start"], table["risen"])
    return table.sort_values(["alike", "error"], ascending=[False, True])


if __name__ == "__main__":
    print(search().round(2).to_string())
