"""What the searches for tuned values try, and how they rank it. `studies` runs them."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.sessions import observe
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.models.sharma.simulation import simulate

# For the reconstruction: the script's neighbours. Of each value's options, the first is the script's.
NEIGHBOURS = [
    dict(zip(("cue_synapse", "keep", "input_scale", "block"), values, strict=True))
    for values in product((0.2, 0.005), (0, 0.25, 0.5, 0.75), (1, 0.45), (36, 0))
]
_SUPPORTED_KEEPS = (0, 0.75)  # the script's own, and that of a remark in it
# Each aim is a range for a median over networks.
AIMS = {
    "error_authors": (0, 7),
    "easy_errors": (4, 9),
    "to_authors": (0, 0.06),
    "cue_at_75_ms": (0.9, 1),
    "trace_miss": (0, 0.15),
}

# For the preset `slow-leak`, as (keep, gain). The first is the untuned reading, and the last Eq. 1.
FEEDBACKS = [*product((0, 0.5, 0.75, 0.85, 0.9, 0.95), (1, 0.5, 2, 4)), (1, 0.2)]

# For the presets with noise: the curve that each aims at, and its candidates.
_LAPSES = np.arange(21) / 100
NOISY = {
    name: (aim, [PRESETS[name].replace(noise=n, cue=c, lapse=0) for n, c in product(noises, cues)])
    for name, aim, noises, cues in (
        ("reconstructed", "sharma_model", (0.06, 0.08, 0.1, 0.12, 0.14), (1,)),
        ("fitted", "monkey_A", (0.14, 0.16, 0.18), (0.8, 0.9, 1)),
    )
}

# For our own model, which adds a choice that latches and inputs that fade.
ERROR, DISTANCE = 5.0, 0.17  # the targets: % from the monkey's choices, and Procrustes' disparity
EXTENSION: dict[str, Any] = {
    "keep": 0,
    "gain": 1,
    "latch": 0.75,
    "adaptation": 0.9,
    "noise": 0.12,
    "cue": 0.85,
    "read": "end",
    "eval_points": "task",
}
CANDIDATES = [
    dict(zip(("gain", "latch", "adaptation", "noise", "cue", "input_scale"), values, strict=True))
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


def against_authors(p: Parameters, seed: int, trials: int, recorded: int) -> dict[str, float]:
    """How far a network is from the authors' Figs 3 and 4. Nothing of the monkey's is kept."""
    found = observe(p, seed, trials, recorded, "padded").measures
    return {name: found.get(name, np.nan) for name in ("error_authors", "to_authors")}


def against_figures(p: Parameters, seed: int, trials: int, recorded: int) -> dict[str, float]:
    """A network's value for each of `AIMS`, which are the authors' Figs 2 to 4 and not the monkey."""
    found = observe(p, seed, trials, recorded, "padded").measures
    return {name: found.get(name, np.nan) for name in AIMS}


def rank_neighbours(tried: list[dict[str, float]]) -> pd.DataFrame:
    """Medians over networks, best first.

    The best meets most aims. Of those, one without a tuned value wins, and then the nearest to Fig. 3.
    """
    found = pd.DataFrame(tried)
    medians = found.groupby(found.index // (len(found) // len(NEIGHBOURS))).median()
    table = pd.DataFrame(NEIGHBOURS).join(medians)
    table["met"] = sum(table[name].between(*ends) for name, ends in AIMS.items())
    table["tuned"] = ~table["keep"].isin(_SUPPORTED_KEEPS)
    return table.sort_values(["met", "tuned", "error_authors"], ascending=[False, True, True])


def rank_feedbacks(tried: list[dict[str, float]]) -> pd.DataFrame:
    """Medians over networks, best first.

    The best is nearest to Fig. 3, of those that halve the untuned reading's distance from Fig. 4.
    """
    found = pd.DataFrame(tried)
    medians = found.groupby(found.index // (len(found) // len(FEEDBACKS))).median()
    table = pd.DataFrame(FEEDBACKS, columns=["keep", "gain"]).join(medians)
    table["alike"] = table["to_authors"] <= table["to_authors"][0] / 2
    return table.sort_values(["alike", "error_authors"], ascending=[False, True])


def try_lapses(p: Parameters, subject: str, trials: int, seeds: Sequence[int]) -> pd.DataFrame:
    """The mean error against a published curve. Lapses only shrink curves towards 50%."""
    curves = np.array([task.psychometric(simulate(p, trials=trials, seed=seed)) for seed in seeds])
    target = published.psychometric(subject)
    errors = [task.error(50 + (1 - lapse) * (curves - 50), target).mean() for lapse in _LAPSES]
    return pd.DataFrame({"noise": p.noise, "cue": p.cue, "lapse": _LAPSES, "error": errors})


def rank_lapses(tried: Mapping[str, list[pd.DataFrame]]) -> pd.DataFrame:
    """Each preset's best three."""
    tables = (pd.concat(each).nsmallest(3, "error").assign(preset=n) for n, each in tried.items())
    return pd.concat(tables)[["preset", "noise", "cue", "lapse", "error"]]


def rank_extensions(tried: list[dict[str, Any]]) -> pd.DataFrame:
    """Means over networks, best first: by the targets met, then by the larger miss."""
    found = pd.DataFrame(each["measures"] for each in tried)
    found = found.reindex(columns=["error_motion", "to_monkey_motion"])
    means = found.groupby(found.index // (len(found) // len(CANDIDATES))).mean()
    ratios = means / [ERROR, DISTANCE]
    ranks = {"missed": (ratios > 1).sum(axis=1), "worst": ratios.max(axis=1)}
    return pd.DataFrame(CANDIDATES).join(means.assign(**ranks)).sort_values(list(ranks))
