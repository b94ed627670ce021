"""Our own model, which goes beyond the paper's: a choice that latches, and inputs that fade.

`python -m decisionbook.chapters.sharma.searches.extension` repeats the last round of its tuning, which looks
at monkey A's motion context alone. The networks here take no part in the chapter.
"""

from typing import Any

import pandas as pd

from decisionbook.chapters.sharma.sessions import Batch, observe_all, tabulate
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.runtime.run import Run

ERROR, DISTANCE = 5.0, 0.17  # the targets: % from the monkey's choices, and Procrustes' disparity
CHANGES: dict[str, Any] = {
    "keep": 0,
    "gain": 1,
    "latch": 0.75,
    "adaptation": 0.9,
    "noise": 0.12,
    "cue": 0.85,
    "read": "end",
    "eval_points": "task",
}
_TUNED = ("gain", "latch", "adaptation", "noise", "cue", "input_scale")
_CANDIDATES = [
    dict(zip(_TUNED, values, strict=True))
    for values in (
        (1.5, 0.75, 0, 0.07, 1, 0.45),
        (1.5, 0.75, 0, 0.11, 1, 0.45),
        (2.5, 1.0, 0, 0.07, 1, 0.45),
        (2.5, 1.0, 0, 0.11, 1, 0.45),
        (0.6, 0.9, 0, 0.13, 0.85, 1.0),
        (1.0, 0.75, 0, 0.12, 0.85, 0.45),
        (1.0, 0.75, 0.9, 0.12, 0.85, 0.45),
    )
]


def taken_back(start: Parameters) -> dict[str, dict[str, Any]]:
    """The two new mechanisms, each undone in turn."""
    return {
        "without the latch": {"latch": start.latch},
        "without fading inputs": {"adaptation": start.adaptation},
    }


def tune() -> pd.DataFrame:
    """Means over two networks, best first: by the targets met, then by the larger miss."""
    start = PRESETS["leaky"].replace(**CHANGES)
    batches = {str(each): Batch(start.replace(**each), 2, 2880, 720) for each in _CANDIDATES}
    table = tabulate(observe_all(Run(), batches, "tuning")).groupby("reading").mean()
    table = table[["error_motion", "to_monkey_motion"]]
    ratios = table / [ERROR, DISTANCE]
    ranks = {"missed": (ratios > 1).sum(axis=1), "worst": ratios.max(axis=1)}
    return table.assign(**ranks).sort_values(list(ranks))


if __name__ == "__main__":
    print(tune().round(3).to_string())
