"""How like the published curves a network's are."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.measures import population
from decisionbook.models.sharma.alignment import disparities
from decisionbook.models.sharma.task import MOTION
from decisionbook.runtime.results import where

TRACE_TIME = np.arange(31) * 0.025  # s from stimulus onset


def distances(curves: pd.DataFrame) -> dict[str, float]:
    """To the authors' six panels, to the monkey's three in each context, and to two of those."""
    monkey = disparities(curves, published.monkey_trajectories())
    return {
        "to_authors": disparities(curves, published.model_trajectories()).mean(),
        "to_monkey_motion": monkey[list("abc")].mean(),
        "to_monkey_colour": monkey[list("def")].mean(),
        "to_monkey_b": monkey["b"],
        "to_monkey_e": monkey["e"],
    }


@cache
def authors_excursion_ratio() -> float:
    """How far motion moves their state when it is irrelevant, against when it is relevant."""
    tips = where(published.model_trajectories(), time=0.6)  # which no other marker hides
    return population.layout(tips)["excursion_ratio"]


def straight_lines(tau: float = 0.4) -> pd.DataFrame:
    """Fig. 4 with no network: each path runs out along the choice axis, and is smoothed as ours are."""
    time = (np.arange(30) + 0.5) * 0.025
    rise = gaussian_filter1d(-np.expm1(-time / tau), 0.04 / 0.025, mode="constant")
    labels = published.model_trajectories()[["panel", "choice", "level"]].drop_duplicates()
    paths = []
    for panel, choice, level in labels.itertuples(index=False):
        context, sorter, _ = population.PANELS[panel]
        strength = MOTION[2 + abs(level)] if sorter == context else np.mean(MOTION[3:])
        path = {"time": time, "x": choice * strength * rise, "y": 0.0}
        paths.append(pd.DataFrame({"panel": panel, "choice": choice, "level": level, **path}))
    return pd.concat(paths, ignore_index=True)


def distance_of_straight_lines() -> float:
    """The null of `to_authors`."""
    return disparities(straight_lines(), published.model_trajectories()).mean()


@cache
def authors_trace() -> np.ndarray:
    """The choice in the authors' Fig. 2, at `TRACE_TIME`."""
    values = published.decoded_values()
    return np.interp(TRACE_TIME, values["time"], values["choice"])


def evidence_like_theirs(input_scale: float) -> float:
    """The motion coherence that, once scaled, is nearest to the size of the inputs in their Fig. 2."""
    decoded = published.decoded_values().query("time > 0")
    size = decoded[["input_green", "input_blue"]].mean().abs().mean()
    return min(MOTION[3:], key=lambda coherence: abs(input_scale * coherence - size))


def mean_trace(samples: np.ndarray, coherence: np.ndarray, input_scale: float) -> np.ndarray:
    """The mean of trials × `TRACE_TIME` over trials like that of the authors' Fig. 2.

    They do not say which trial it is. We take a start on the same side, and the evidence that
    comes nearest to the inputs that they decoded.
    """
    towards = samples * np.sign(coherence)[:, None]
    alike = (np.abs(np.abs(coherence) - evidence_like_theirs(input_scale)) < 0.04) & (
        towards[:, 0] > 0
    )
    return towards[alike].sum(axis=0) / max(alike.sum(), 1)


def trace_shape(trace: np.ndarray) -> dict[str, float]:
    """A choice trace's start as a share of its final level, and its share of the rise by 300 ms.

    `trace_miss` is its RMS distance from the authors' trace.
    """
    start, final = trace[0], trace[TRACE_TIME >= 0.6].mean()
    early = trace[np.abs(TRACE_TIME - 0.3) < 0.06].mean()
    miss = {"trace_miss": float(np.sqrt(np.mean((trace - authors_trace()) ** 2)))}
    if final in (0, start):
        return miss | {"start": np.nan, "risen": np.nan}
    return miss | {"start": start / final, "risen": (early - start) / (final - start)}
