"""What the searches for tuned values try, and how they rank it. `studies` runs them."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.measures import likeness
from decisionbook.chapters.sharma.sessions import observe
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.models.sharma.simulation import simulate

# What it takes for one network to be as near as we aim to the authors' Figs 2 to 4.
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


def against_figures(p: Parameters, seed: int, trials: int, recorded: int) -> dict[str, Any]:
    """A network's curves, and how near it is to the authors' Figs 2 to 4. Nothing is the monkey's."""
    found = observe(p, seed, trials, recorded, "padded")
    measures = {name: found.measures.get(name, np.nan) for name in (*AIMS, "excursion_ratio")}
    return {"measures": measures, "curves": found.curves}


def aims_met(networks: pd.DataFrame) -> pd.Series:
    return sum(networks[name].between(*ends) for name, ends in AIMS.items())


def nearest(networks: pd.DataFrame) -> int:
    """The number of the network that meets most aims, and of those the nearest to Fig. 3."""
    scores = pd.DataFrame({"missed": -aims_met(networks), "error": networks["error_authors"]})
    return int(scores.reset_index(drop=True).sort_values(["missed", "error"]).index[0])


def rank_families(tried: Mapping[str, list[dict[str, Any]]]) -> pd.DataFrame:
    """Best first: by the sum of a family's ranks on the authors' three figures, then by Fig. 3."""
    table = pd.DataFrame({"family": name, **_summary(units)} for name, units in tried.items())
    distances = {
        "Fig. 2": table["trace_miss"],
        "Fig. 3": table["error_of_mean"],
        "Fig. 4": (table["excursion_ratio"] - likeness.authors_excursion_ratio()).abs(),
    }
    table["ranks"] = pd.DataFrame(distances).rank(na_option="bottom").sum(axis=1)
    return table.sort_values(["ranks", "error_of_mean"])


def _summary(units: list[dict[str, Any]]) -> dict[str, float]:
    """Medians over networks, and the distance of the authors' curves from the family's mean."""
    networks = pd.DataFrame(unit["measures"] for unit in units)
    mean_curves = np.mean([unit["curves"] for unit in units], axis=0)
    return {
        **networks.median(),
        "error_of_mean": float(task.error(mean_curves, published.psychometric("sharma_model"))),
        "meeting_all": (aims_met(networks) == len(AIMS)).sum(),
    }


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
