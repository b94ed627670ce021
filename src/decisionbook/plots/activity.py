"""Activity in time: as means, as an image, and as spikes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from decisionbook.analysis.plotting.labels import heading, literal
from decisionbook.errors import InputError, check_choice
from decisionbook.plots import bands, spikes
from decisionbook.plots.hues import by_hue
from decisionbook.plots.panel import axes, check_keywords, line_style, named
from decisionbook.plots.tables import table_of, with_numbers

_MOST_TICKS = 20


def traces(
    data: Any,
    *,
    y: str | None = None,
    hue: str | None = None,
    hue_order: Sequence[Any] | None = None,
    palette: Any = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw mean activity against time, for as long as half of the trials last.

    `data` is a recording or any part of one. There is a line for each value of `hue`: a label of
    the units or the trials, such as "population" (the default), "unit", "coherence" or "trial".
    `y` names another variable than `activity`. Or `data` is a table with the columns `time` and `y`
    (by default `rate`). A list of either is drawn as its median and range, for as long as all
    of them last. `style` goes to `Axes.plot`.
    """
    runs = list(data) if isinstance(data, list | tuple) and data else [data]
    found = [_lines(run, y, hue, line_style(style), hue_order, palette) for run in runs]
    lines, labels = found[0]
    names = [[own.get("label") for _, own in each] for each, _ in found]
    if any(each != names[0] for each in names):
        raise InputError("a band needs recordings with the same labels; draw these one by one")
    ax = axes(ax)
    for number, (mean, own) in enumerate(lines):
        if len(runs) == 1:
            ax.plot(mean.index.to_numpy(), mean.to_numpy(), **named(own, "mean"))
        else:
            bands.draw(ax, [_at(mean.index, each[number][0]) for each, _ in found], own)
    ax.set(**labels)
    return ax


def _lines(
    data: Any, y: str | None, hue: str | None, *look: Any
) -> tuple[list[tuple[pd.Series, dict[str, Any]]], dict[str, Any]]:
    """Each mean with its style, and the axes' labels. `look` is as for `by_hue`."""
    if isinstance(data, pd.DataFrame):
        y = y or "rate"
        table = with_numbers(table_of(data, "time", *filter(None, [hue])), "time", y)
        lines = [(rows.groupby("time")[y].mean(), own) for rows, own in by_hue(table, hue, *look)]
        return lines, {"xlabel": "Time (s)", "ylabel": heading(y)}
    activity = _variable(data, y or "activity")
    if hue is None and "population" in activity.coords and activity["population"].ndim:
        hue = "population"
    groups = by_hue(_members(activity, hue), hue, *look)
    lines = [(_mean(activity, hue, rows.index), own) for rows, own in groups]
    if all(mean.isna().all() for mean, _ in lines):
        raise InputError(
            "over half of this selection is blank at every time; select times before its "
            "trials end, and give where() drop=True"
        )
    return lines, {"xlabel": _time_label(activity), "ylabel": _label(activity)}


def _at(times: pd.Index, mean: pd.Series) -> pd.Series:
    """Each fit has a step of its own."""
    return pd.Series(np.interp(times, mean.index, mean, left=np.nan, right=np.nan), times)


def activity_map(data: Any, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw each unit's activity as a row of an image, with time across.

    `data` is a recording or any part of one; several trials are averaged. `style` goes to
    `Axes.imshow`, and the image is `ax.images[-1]`, for a colour bar.
    """
    activity = _variable(data, "activity")
    if "unit" not in activity.dims:
        raise InputError("an activity map needs several units")
    if len(activity["time"]) < 2 or not _is_even(activity["time"].values):
        raise InputError(
            "an activity map needs two or more times, rising in even steps; select a span of "
            "them, or blank some with where() and no drop"
        )
    check_keywords(style, AxesImage, Axes.imshow)
    units = activity["unit"].values
    rows = units if _is_even(units) else np.arange(len(units))
    others = [name for name in activity.dims if name not in ("time", "unit")]
    extent = (*_edges(activity["time"].values), *_edges(rows))
    usual: dict[str, Any] = {"origin": "lower", "aspect": "auto", "extent": extent}
    usual["label"] = f"_{_label(activity)}"
    if style.get("origin") == "upper":  # or the rows would turn over without their labels
        usual["extent"] = (*extent[:2], extent[3], extent[2])
    ax = axes(ax)
    ax.imshow(activity.mean(others).transpose("unit", "time"), **usual | style)
    _name_units(ax, activity, rows)
    ax.set(xlabel=_time_label(activity))
    return ax


def raster(data: Any, *, trial: int | None = None, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a mark for each spike, in a row for each unit.

    `data` is a recording with spikes or any part of one, of which `trial` is drawn (by default the
    first). Or it is a table with the columns `spike_time` and `spike_unit`, and `spike_trial` if it
    has several trials; or a list with an array of times for each unit. `style` goes to `Axes.plot`.
    """
    marks = line_style(style, ls="", marker="|", ms=2, mew=0.7, color="black", label="_spikes")
    rows = None
    if isinstance(data, list | tuple):
        times, heights = spikes.in_lists(data, trial)
    elif isinstance(data, pd.DataFrame):
        times, heights = spikes.in_table(data, trial)
    else:
        times, places = spikes.in_recording(data, trial)
        units = np.atleast_1d(data["unit"].values)
        rows = units if _rises(units) else np.arange(len(units))
        heights = rows[places]
    ax = axes(ax)
    ax.plot(times, heights, **marks)
    ax.set(xlabel="Time (s)", ylabel="Unit")
    if rows is not None:
        _name_units(ax, data, rows)
    return ax


def _variable(data: Any, name: str) -> Any:
    if hasattr(data, "data_vars"):
        check_choice("variable", name, data.data_vars)
        data = data[name]
    if "time" not in getattr(data, "dims", ()):
        raise InputError("expected a recording, or an xarray DataArray with the dimension 'time'")
    if not data.size:
        raise InputError(f"this selection is empty, with the sizes {dict(data.sizes)}; widen it")
    if data.dtype.kind not in "biuf" or data["time"].dtype.kind not in "iuf":
        raise InputError("the variable and its times must be numbers; convert them")
    return data


def _members(activity: Any, hue: str | None) -> pd.DataFrame:
    """A row for each trial or unit that `hue` labels."""
    if hue is None:
        return pd.DataFrame()
    labels = (name for name, each in activity.coords.items() if each.ndim == 1)
    check_choice("label", hue, [name for name in labels if activity[name].dims != ("time",)])
    return pd.DataFrame({hue: activity[hue].values})


def _mean(activity: Any, hue: str | None, members: pd.Index) -> pd.Series:
    """By time, where at least half of the values are known."""
    if hue:
        activity = activity.isel({activity[hue].dims[0]: members.to_numpy()})
    others = [name for name in activity.dims if name != "time"]
    running = activity.notnull().mean(others) >= 0.5
    mean = activity.mean(others).where(running)
    return pd.Series(mean.values, activity["time"].values).sort_index()


def _rises(values: np.ndarray) -> bool:
    return values.dtype.kind in "iuf" and bool((values[1:] > values[:-1]).all())


def _is_even(values: np.ndarray) -> bool:
    return _rises(values) and np.allclose(np.diff(values), np.diff(values)[:1], rtol=0.01)


def _edges(centres: np.ndarray) -> tuple[float, float]:
    half = np.ptp(centres) / (len(centres) - 1) / 2 if len(centres) > 1 else 0.5
    return centres[0] - half, centres[-1] + half


def _name_units(ax: Axes, data: Any, rows: np.ndarray) -> None:
    """Each of several populations is named at its middle. Otherwise units have their own labels."""
    populations = pd.Series(
        np.atleast_1d(data["population"].values) if "population" in data.coords else []
    ).map(literal)
    starts = np.flatnonzero(populations != populations.shift())
    if 1 < len(starts) == populations.nunique():
        middles = pd.Series(rows).groupby(populations, sort=False).mean()
        ax.set_yticks(middles, middles.index)
        ax.set_ylabel("Unit", visible=False)  # for the figure's table
        for start in starts[1:]:
            edge = (rows[start - 1] + rows[start]) / 2
            ax.axhline(edge, color="grey", lw=0.6, label=f"_start of {populations[start]}")
        return
    ax.set_ylabel(f"Unit of {populations[0]}" if len(starts) == 1 else "Unit", visible=True)
    units = np.atleast_1d(data["unit"].values)
    if np.array_equal(units, rows):
        ax.yaxis.set_major_locator(
            MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        )
    else:
        every = 1 + (len(rows) - 1) // _MOST_TICKS
        ax.set_yticks(rows[::every], [literal(unit) for unit in units[::every]])


def _time_label(activity: Any) -> str:
    return f"Time ({activity['time'].attrs.get('units', 's')})"


def _label(activity: Any) -> str:
    name = heading(activity.name or "activity")
    units = activity.attrs.get("units")
    return f"{name} ({units})" if units else name
