"""Population trajectories in the panels of Fig. 4, and what the claims measure on them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from decisionbook.analysis.tdr import TaskAxes, find_axes
from decisionbook.chapters.sharma import published
from decisionbook.models.sharma.alignment import disparity
from decisionbook.runtime.results import where

VARIABLES = ("choice", "motion", "colour", "context")
LEVELS = (-3, -2, -1, 1, 2, 3)
# A panel's context, the feature that sorts its trials, and its vertical axis.
PANELS = {
    "a": ("motion", "motion", "motion"),
    "b": ("motion", "motion", "colour"),
    "c": ("motion", "colour", "colour"),
    "d": ("colour", "motion", "motion"),
    "e": ("colour", "colour", "motion"),
    "f": ("colour", "colour", "colour"),
}


def panels(axes: TaskAxes, time: np.ndarray) -> pd.DataFrame:
    """Correct trials, in the layout of `published.monkey_trajectories`."""
    labels, paths = zip(*_curves(axes), strict=True)
    table = pd.DataFrame(labels, columns=["panel", "choice", "level"]).merge(
        pd.DataFrame({"time": time}), how="cross"
    )
    return centred(table.assign(**dict(zip("xy", np.hstack(paths), strict=True))))


def centred(curves: pd.DataFrame) -> pd.DataFrame:
    """With each panel's mean starting point as its origin."""
    origin = curves[curves["time"] == curves["time"].min()].groupby("panel")[["x", "y"]].mean()
    return curves.assign(**{a: curves[a] - curves["panel"].map(origin[a]) for a in "xy"})


def _curves(axes: TaskAxes) -> Iterator[tuple[tuple[str, int, int], np.ndarray]]:
    """Each curve's labels, and its x and y in time. A choice that was never made stays at 0."""
    values = {name: column.to_numpy() for name, column in axes.conditions.items()}
    for panel, (context, sorter, vertical) in PANELS.items():
        correct = (values["context"] == context) & (values["choice"] * values[context] > 0)
        projections = axes.projections[:, [0, VARIABLES.index(vertical)]]
        for level, coherence in zip(LEVELS, np.unique(axes.conditions[sorter]), strict=True):
            for choice in (np.sign(level),) if sorter == context else (-1, 1):
                chosen = correct & (values["choice"] == choice) & (values[sorter] == coherence)
                shares = axes.trials[chosen] / max(axes.trials[chosen].sum(), 1)
                yield (panel, int(choice), level), np.tensordot(shares, projections[chosen], 1)


def geometry(axes: TaskAxes, curves: pd.DataFrame) -> dict[str, float]:
    return {
        **layout(curves),
        "motion_cosine": abs(axes.raw_axes["choice"] @ axes.raw_axes["motion"]),
        "distance": distance_to_monkey(curves),
    }


def layout(curves: pd.DataFrame) -> dict[str, float]:
    """What can be measured on the panels alone, and so on published ones too."""
    ends = [where(curves, panel=p).groupby("level")["x"].last() for p in "af"]
    relevant, irrelevant = (
        where(curves, panel=p).groupby(["level", "time"])["y"].mean() for p in "ad"
    )
    excursions = [y.groupby("level").mean() for y in (relevant, irrelevant)]
    reach = [(y[3] - y[-3]).abs().max() for y in (relevant, irrelevant)]
    return {
        "ends_ordered": float(all(end.is_monotonic_increasing for end in ends)),
        "excursions_ordered": float(all(y.is_monotonic_increasing for y in excursions)),
        "excursion_ratio": reach[1] / reach[0] if reach[0] else np.nan,
    }


def hook(curves: pd.DataFrame) -> float:
    """The share of their reach that panel a's strongest paths give back at the end."""
    x = where(curves, panel="a").pivot_table(index="time", columns="level", values="x")
    reach = (x[3] - x[-3]).abs() if {3, -3} <= set(x) else pd.Series([0.0])
    return 1 - reach.iloc[-1] / reach.max() if reach.max() else np.nan


def context_cosine(
    conditions: pd.DataFrame, counts: np.ndarray, means: np.ndarray, smoothing: float, edges: str
) -> float:
    """Between choice axes that are fitted apart in each context, in one z-scored space."""
    split = {
        f"{name} {context}": conditions[name] * (conditions["context"] == context)
        for name in VARIABLES[:3]
        for context in ("motion", "colour")
    }
    design = pd.DataFrame({**split, "context": conditions["context"]})
    raw = find_axes(design, counts, means, smoothing=smoothing, edges=edges).raw_axes
    return raw["choice motion"] @ raw["choice colour"]


def share_in_one_context(conditions: pd.DataFrame, means: np.ndarray) -> float:
    """The share of neurons that fire ten times as much in one context as in the other."""
    motion = (conditions["context"] == "motion").to_numpy()
    low, high = np.sort([means[rows].mean(axis=(0, 2)) for rows in (motion, ~motion)], axis=0)
    return float(np.mean(high > 10 * low))


def distance_to_monkey(curves: pd.DataFrame) -> float:
    """Procrustes' disparity (0 to 1) between Fig. 5's six curves and the monkey's."""
    return disparity(_even(published.monkey_trajectories()), _even(curves))


def _even(curves: pd.DataFrame) -> np.ndarray:
    """Each curve at 16 even times over its own span."""
    pieces = []
    for _, rows in where(curves, panel="b").groupby("level"):
        times = np.linspace(rows["time"].min(), rows["time"].max(), 16)
        pieces.append([np.interp(times, rows["time"], rows[axis]) for axis in "xy"])
    return np.hstack(pieces).T
