"""Paths through a space of states."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from decisionbook.analysis.tdr import TaskAxes
from decisionbook.errors import InputError
from decisionbook.plots.panel import axes, by_hue, line_style, table_of


def trajectories(
    data: Any,
    *,
    x: str = "x",
    y: str = "y",
    hue: str | None = None,
    by: str | Sequence[str] = (),
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw paths in a plane, with a colour for each value of `hue`. `style` goes to `Axes.plot`.

    `data` is one of these:

    - A table in order of time, with the columns `x` and `y`. There is a path for each value of
      `hue` and of the columns `by`.
    - What `targeted_dimensionality_reduction` returns. `x` and `y` name two of its axes, and `hue`
      and `by` its variables. A path is the mean of the conditions that share those.
    - A recording's variable that has two units, such as Wong-Wang's `gating`, or an array of
      trials × time × 2. There is a path for each trial.
    """
    keys, labels = [by] if isinstance(by, str) else list(by), {"xlabel": x, "ylabel": y}
    if isinstance(data, TaskAxes):
        data = _mean_paths(data, x, y, [*filter(None, [hue]), *keys])
        labels = {"xlabel": f"{x.capitalize()} axis", "ylabel": f"{y.capitalize()} axis"}
        x, y = "x", "y"
    elif not isinstance(data, pd.DataFrame):
        data, keys, labels = _single_trials(data), ["trial", *keys], {}
    table, ax = table_of(data, x, y, *keys), axes(ax)
    for rows, own in by_hue(table, hue, style):
        paths = [
            path[[x, y]].to_numpy(float)
            for _, path in (rows.groupby(keys) if keys else [(0, rows)])
        ]
        parted = np.vstack([part for path in paths for part in (path, [[np.nan, np.nan]])])
        ax.plot(*parted.T, **line_style(own, marker=".", ms=4, lw=1))
    ax.set(**labels)
    return ax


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
    labelled = hasattr(data, "dims")
    values = np.array(data.transpose(..., "time", "unit") if labelled else data, float, ndmin=3)
    if values.ndim != 3 or values.shape[-1] != 2:
        raise InputError(f"paths need trials × time × 2 values, not the shape {values.shape}")
    trials = (
        table_of(data)
        if labelled and "trial" in data.dims
        else pd.DataFrame(index=range(len(values)))
    )
    rows = trials.assign(trial=trials.get("trial", trials.index)).loc[
        trials.index.repeat(values.shape[1])
    ]
    return rows.assign(x=values[..., 0].ravel(), y=values[..., 1].ravel())
