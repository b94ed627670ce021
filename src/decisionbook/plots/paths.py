"""Paths through a space of states."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from decisionbook.analysis.plotting.labels import heading, literal
from decisionbook.analysis.tdr import TaskAxes
from decisionbook.errors import InputError
from decisionbook.plots.hues import by_hue
from decisionbook.plots.panel import axes, line_style, named
from decisionbook.plots.tables import array_of, table_of, with_numbers


def trajectories(
    data: Any,
    *,
    x: str = "x",
    y: str = "y",
    hue: str | None = None,
    by: str | Sequence[str] = (),
    hue_order: Sequence[Any] | None = None,
    palette: Any = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw paths in a plane, with a colour for each value of `hue`. `style` goes to `Axes.plot`.

    `data` is one of these:

    - A table with the columns `x` and `y`. There is a path for each value of `hue` and of the
      columns `by`. It follows the column `time`, or without one the order of the rows.
    - What `targeted_dimensionality_reduction` returns. `x` and `y` name two of its axes, and `hue`
      and `by` its variables. A path is the mean of the conditions that share those.
    - A recording's variable that has two units, such as Wong-Wang's `gating`, or an array of
      trials × time × 2. There is a path for each trial.
    """
    keys = [by] if isinstance(by, str) else list(by)
    labels = {"xlabel": literal(x), "ylabel": literal(y)}
    if isinstance(data, TaskAxes):
        data = _mean_paths(data, x, y, list(dict.fromkeys(filter(None, [hue, *keys]))))
        labels = {"xlabel": f"{heading(x)} axis", "ylabel": f"{heading(y)} axis"}
        x, y = "x", "y"
    elif not isinstance(data, pd.DataFrame):
        data = _single_trials(data)
        keys = ["trial", *keys]
        labels = {}
    table = with_numbers(table_of(data, *keys), x, y)
    groups = by_hue(table, hue, line_style(style, marker=".", ms=4, lw=1), hue_order, palette)
    lines = [(_parted_paths(rows, keys, [x, y]), own) for rows, own in groups]
    ax = axes(ax)
    for points, own in lines:
        ax.plot(*points.T, **named(own, "paths"))
    ax.set(**labels)
    return ax


def _parted_paths(rows: pd.DataFrame, keys: list[str], columns: list[str]) -> np.ndarray:
    """The points of one line, with a gap after each path."""
    paths = (
        [path for _, path in rows.groupby(keys, observed=True, dropna=False)] if keys else [rows]
    )
    gap = [[np.nan, np.nan]]
    return np.vstack([part for path in paths for part in (_in_time(path)[columns], gap)])


def _in_time(path: pd.DataFrame) -> pd.DataFrame:
    if "time" not in path:
        return path
    if path["time"].dropna().duplicated().any():
        raise InputError(
            "a path has several rows at one time; name the columns that tell paths apart, with by="
        )
    return path.sort_values("time")


def _mean_paths(found: TaskAxes, x: str, y: str, variables: list[str]) -> pd.DataFrame:
    table_of(found.axes, x, y)
    conditions = table_of(found.conditions, *variables)[variables].drop_duplicates()
    return pd.concat(
        found.trajectory(**values)[[x, y]].set_axis(["x", "y"], axis=1).assign(**values)
        for values in conditions.to_dict("records") or [{}]
    )


def _single_trials(data: Any) -> pd.DataFrame:
    if hasattr(data, "data_vars"):
        raise InputError("give one variable of the recording, such as recording['gating']")
    sizes = dict(getattr(data, "sizes", {}))
    if "time" in sizes:
        data = data.transpose("trial", "time", ..., missing_dims="ignore")
    values = array_of(data, "paths")
    if values.ndim not in (2, 3) or values.shape[-1] != 2 or not values.size:
        raise InputError(f"paths need trials × time × 2 values, not the shape {values.shape}")
    values = np.array(values, ndmin=3)
    trials = pd.DataFrame({"trial": range(len(values))})
    if "trial" in sizes:
        trials = table_of(data)
    rows = trials.loc[trials.index.repeat(values.shape[1])]
    return rows.assign(x=values[..., 0].ravel(), y=values[..., 1].ravel())
