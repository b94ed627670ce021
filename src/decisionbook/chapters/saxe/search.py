"""The search for one way of training that meets all of the claims about trained networks.

    python -m decisionbook.chapters.saxe.search

It takes a few minutes, and is no part of the build. Its seeds are ones that the chapter does not use.
"""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from decisionbook.chapters.saxe import measures
from decisionbook.models.saxe.observer import Observer
from decisionbook.models.saxe.parameters import LEVELS, Parameters, with_noise
from decisionbook.models.saxe.training import train
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.seeds import derive_seed

# (start_scale, input_decay). The best of the first grid is its last corner, so a second goes on.
GRID = (*product((0.1, 0.3, 1, 2), (0, 0.03, 0.06, 0.1, 0.2)), *product((3, 4), (0.2, 0.3)))
FINALISTS = 3
_QUIET, _NOISY = ("agreement", "both", "opposed"), ("reward", "reverse")


def measure(p: Parameters, seeds: range) -> dict[str, float]:
    """`measures.shares` of a network for each coherence and seed."""
    rows = []
    for seed in (derive_seed(0, "search", number) for number in seeds):
        for w, level in zip(train(p, [[c] for c in LEVELS], seed), LEVELS, strict=True):
            found = measures.examine(p, w, Observer(level, p), 500, seed)
            rows.append(found.scores | measures.census(found.units))
    return measures.shares(pd.DataFrame(rows))


def rank(candidates: Sequence[Parameters], seeds: range, noisy: bool) -> pd.DataFrame:
    """Best first, by the margin on the criterion met worst: 0 just passes, and 1 is perfect."""

    def score(p: Parameters) -> dict[str, float]:
        groups = [(p, _QUIET), (with_noise(p), _NOISY)] if noisy else [(p, _QUIET)]
        found: dict[str, float] = {}
        for trained, names in groups:
            shares = measure(trained, seeds)
            found |= {name: shares[name] for name in names}
        margin = min(1 - (1 - found[name]) / (1 - measures.NEEDED[name]) for name in found)
        return p.model_dump(include={"start_scale", "input_decay"}) | found | {"margin": margin}

    table = pd.DataFrame(parallel_map(score, candidates, total=len(candidates), label="search"))
    return table.sort_values("margin", ascending=False, kind="stable")


def main() -> None:
    grid = [Parameters(start_scale=scale, input_decay=decay) for scale, decay in GRID]
    first = rank(grid, range(2), noisy=False)
    print("The grid, without noise:", first.round(4).to_string(index=False), sep="\n", flush=True)
    final = rank([grid[n] for n in first.index[:FINALISTS]], range(2, 6), noisy=True)
    print("Its best, on new seeds:", final.round(4).to_string(index=False), sep="\n")


if __name__ == "__main__":
    main()
