"""How like the published curves a network's are."""

from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import orthogonal_procrustes
from scipy.spatial import procrustes

from decisionbook.chapters.sharma import published
from decisionbook.models.sharma.task import MOTION

TRACE_TIME = np.arange(31) * 0.025  # s from stimulus onset
_CURVE = ["panel", "choice", "level"]


def disparity(first: np.ndarray, second: np.ndarray) -> float:
    """Procrustes' disparity, from 0 (the same shape) to 1, between two sets of matched points."""
    return procrustes(first, second)[2] if np.ptp(second, axis=0).max() > 0 else np.nan


def disparities(
    curves: pd.DataFrame, target: pd.DataFrame, at: pd.DataFrame | None = None
) -> pd.Series:
    """The disparity in each panel, at the points that `at` has, or else at the target's."""
    marks = _by_curve(target if at is None else at)
    theirs, ours = _sampled(target, marks), _sampled(curves, marks)
    return pd.Series({panel: disparity(theirs[panel], ours[panel]) for panel in theirs})


def laid_over(source: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """`source`, with each panel moved, turned, mirrored and scaled to fit `curves` best."""
    marks, moved = _by_curve(source), source.copy()
    theirs, ours = _sampled(source, marks), _sampled(curves, marks)
    for panel, points in theirs.items():
        centre, target = points.mean(axis=0), np.nan_to_num(ours[panel])
        turn, size = orthogonal_procrustes(points - centre, target - target.mean(axis=0))
        turn *= size / np.square(points - centre).sum()
        at = (source["panel"] == panel, ["x", "y"])
        moved.loc[at] = (source.loc[at].to_numpy() - centre) @ turn + target.mean(axis=0)
    return moved


def _by_curve(curves: pd.DataFrame) -> dict[Any, np.ndarray]:
    """Rows of time, x and y. Time runs from 0 to 1, since the monkey's curves start 100 ms late."""
    time, x, y = curves[["time", "x", "y"]].to_numpy().T
    values = np.array([(time - time.min()) / np.ptp(time), x, y])
    return {key: values[:, rows] for key, rows in curves.groupby(_CURVE).indices.items()}


def _sampled(curves: pd.DataFrame, marks: dict[Any, np.ndarray]) -> dict[str, np.ndarray]:
    paths = _by_curve(curves)
    points: dict[str, list[list[np.ndarray]]] = defaultdict(list)
    for key, (times, _, _) in marks.items():
        time, *axes = paths[key]
        points[key[0]].append([np.interp(times, time, axis) for axis in axes])  # type: ignore[misc]
    return {panel: np.hstack(pieces).T for panel, pieces in points.items()}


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
