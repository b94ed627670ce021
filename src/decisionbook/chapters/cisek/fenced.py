"""Walks inside a fence: what is tried, on which of the paper's numbers one is chosen, and its test."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import published
from decisionbook.chapters.cisek.counts import miss
from decisionbook.chapters.cisek.readings import BOOK
from decisionbook.models.cisek.parameters import PRESETS, Parameters
from decisionbook.models.cisek.walk_rules import RESTARTS, WALKED
from decisionbook.runtime.variants import Filling

# The round numbers just outside Table S1's ranges. A walk that fills them earns nothing by it.
BOX = {
    "alpha": (0.1, 6),
    "beta": (0.5, 4),
    "gamma": (0.1, 12),
    "kappa": (0.5, 5),
    "rho": (0.01, 1),
    "sigma": (0.05, 1),
    "omega": (0.01, 1),
    "w": (0.05, 1),
    "w_ppc": (0.1, 1),
    "w_pfc": (0.05, 1),
}
MODELS: dict[str, Parameters] = {
    "reconstruction": BOOK,
    "twice the noise": BOOK.replace(noise_step=0.04),
    "four times the noise": BOOK.replace(noise_step=0.16),
    "β spares PPC": BOOK.replace(beta_ppc=BOOK.beta),
    "β spares PPC, four times the noise": BOOK.replace(beta_ppc=BOOK.beta, noise_step=0.16),
    "searched": PRESETS["searched"],
}
# These ends of the table could test a model: five lie well inside the box, and at the least β, PPC
# cannot pass its threshold without noise. None takes part in choosing a protocol.
CAPPED = ("rho", "sigma", "w", "w_pfc")  # whose ceiling of 1 is our guess
EDGES = (("beta", "low"), ("gamma", "low"), *((name, "high") for name in CAPPED))
CEILINGS = (0.7, 1, 2, 4)  # the first is just above the table's greatest value of those four
NEAR = 1.25  # the factor within which an edge matches


class Protocol(NamedTuple):
    model: str
    step: float  # the largest, as a share of the box
    restart: str

    def __str__(self) -> str:
        return f"{self.model}, steps of {self.step:.0%}, restart {self.restart}"


PROTOCOLS = [Protocol(*each) for each in product(MODELS, (0.05, 0.1, 0.25), RESTARTS)]
CHOSEN = Protocol("β spares PPC, four times the noise", 0.25, "anywhere")  # the first of `ranked`
FILLINGS = {
    Filling("the fence", "steps of 10% of it"): Protocol("reconstruction", 0.1, "near"),
    Filling("the fence", "10%, restart anywhere"): Protocol("reconstruction", 0.1, "anywhere"),
    Filling("the fence", "5%, restart anywhere"): Protocol("reconstruction", 0.05, "anywhere"),
    Filling("the fence", "25%, restart anywhere"): Protocol("reconstruction", 0.25, "anywhere"),
    Filling("the fence with more noise", "25%, anywhere"): CHOSEN._replace(
        model="four times the noise"
    ),
    Filling("the fence with more noise", "and β spares PPC"): CHOSEN,
}


def under(ceiling: float) -> dict[str, tuple[float, float]]:
    return BOX | {name: (BOX[name][0], ceiling) for name in CAPPED}


def summarised(walks: list[dict[str, Any]]) -> dict[str, float]:
    """The median counts of some walks, and how many of `EDGES` they match."""
    counts = pd.DataFrame(each["counts"] for each in walks).median()
    ratios = edge_ratios(np.array([each["ranges"] for each in walks]))
    return {**counts[["successes", "dead_ends"]], "edges_matched": matched(ratios)}


def edge_ratios(ranges: np.ndarray) -> pd.DataFrame:
    """Walks × `EDGES`: where each walk's successes end, as a multiple of where the table's do."""
    ours = [10 ** ranges[:, int(end == "high"), WALKED.index(name)] for name, end in EDGES]
    return pd.DataFrame(np.transpose(ours) / [published.TABLE_S1.loc[edge] for edge in EDGES])


def matched(ratios: pd.DataFrame) -> int:
    """How many edges the median walk has near the table's."""
    return int(ratios.median().between(1 / NEAR, NEAR).sum())


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """Best first, by how far the two counts are from the paper's."""
    misses = miss(table["successes"], table["dead_ends"])
    return table.assign(miss=misses).sort_values("miss", kind="stable")
