"""Activity in time: as means, as an image, and as spikes."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from decisionbook.errors import InputError, check_choice
from decisionbook.plots.panel import axes, by_hue, line_style, table_of


def traces(
    data: Any, *, y: str | None = None, hue: str | None = None, ax: Axes | None = None, **style: Any
) -> Axes:
    """Draw mean activity against time, for as long as half of the trials last.

    `data` is a recording or any part of one. There is a line for each value of `hue`: a label of
    the units or the trials, such as "population" (the default), "unit", "coherence" or "trial".
    `y` names another variable than `activity`. Or `data` is a table with the columns `time` and `y`
    (by default `rate`). `style` goes to `Axes.plot`.
    """
    if isinstance(data, pd.DataFrame):
        y = y or "rate"
        table, labels = table_of(data, "time", y), ("Time (s)", y.capitalize())
    else:
        activity = _variable(data, y or "activity")
        if hue is None and "population" in activity.coords and activity["population"].ndim:
            hue = "population"
        table, y, labels = _means(activity, hue), "mean", (_time_label(activity), _label(activity))
    ax = axes(ax)
    for rows, own in by_hue(table, hue, style):
        ax.plot(rows.groupby("time")[y].mean(), **line_style(own, label=None))
    ax.set(xlabel=labels[0], ylabel=labels[1])
    return ax


def activity_map(data: Any, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw each unit's activity as a row of an image, with time across.

    `data` is a recording or any part of one; several trials are averaged. `style` goes to
    `Axes.imshow`, and the image is `ax.images[-1]`, for a colour bar.
    """
    activity = _variable(data, "activity")
    if "unit" not in activity.dims:
        raise InputError("an activity map needs several units")
    others = [name for name in activity.dims if name not in ("time", "unit")]
    image, time = activity.mean(others).transpose("unit", "time"), activity["time"].values
    half = np.ptp(time) / max(len(time) - 1, 1) / 2
    extent = (time[0] - half, time[-1] + half, -0.5, len(image) - 0.5)
    usual: dict[str, Any] = {"origin": "lower", "aspect": "auto", "extent": extent}
    ax = axes(ax)
    ax.imshow(image, **usual | style)
    _name_units(ax, activity)
    ax.set(xlabel=_time_label(activity))
    return ax


def raster(data: Any, *, trial: int | None = None, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a mark for each spike, in a row for each unit.

    `data` is a recording with spikes, of which `trial` is drawn (by default the first), and only
    the units that it still has. Or it is a table with the columns `spike_time` and `spike_unit`,
    or a list with an array of times for each unit. `style` goes to `Axes.plot`.
    """
    if isinstance(data, list | tuple):
        rows = np.repeat(range(len(data)), list(map(len, data)))
        data = pd.DataFrame({"spike_time": np.concatenate(data), "spike_unit": rows})
    if isinstance(data, pd.DataFrame):
        spikes = table_of(data, "spike_time", "spike_unit")
        if trial is not None:
            spikes = spikes[table_of(spikes, "spike_trial")["spike_trial"] == trial]
    else:
        spikes = _spikes(data, trial)
    ax, marks = axes(ax), line_style(style, ls="", marker="|", ms=2, mew=0.7, color="black")
    ax.plot(spikes["spike_time"], spikes["spike_unit"], **marks)
    ax.set(xlabel="Time (s)", ylabel="Unit")
    if not isinstance(data, pd.DataFrame):
        _name_units(ax, data)
    return ax


def _variable(data: Any, name: str) -> Any:
    if hasattr(data, "data_vars"):
        check_choice("variable", name, data.data_vars)
        data = data[name]
    if "time" not in getattr(data, "dims", ()):
        raise InputError("expected a recording, or an xarray DataArray with the dimension 'time'")
    return data


def _means(activity: Any, hue: str | None) -> pd.DataFrame:
    """A table of `time`, `mean` and `hue`."""

    def mean(part: Any) -> pd.DataFrame:
        others = [name for name in part.dims if name != "time"]
        running = part.notnull().mean(others) >= 0.5
        return pd.DataFrame({"time": part["time"], "mean": part.mean(others).where(running)})

    if hue is None:
        return mean(activity)
    check_choice("label", hue, [name for name, each in activity.coords.items() if each.ndim == 1])
    labels = activity[hue]
    values = pd.Series(labels.values).dropna().unique()
    parts = (activity.isel({labels.dims[0]: labels.values == value}) for value in values)
    return pd.concat(mean(part).assign(**{hue: v}) for part, v in zip(parts, values, strict=True))


def _spikes(recording: Any, trial: int | None) -> pd.DataFrame:
    """One trial's, with each unit as its row among those of the recording."""
    if "spike_time" not in getattr(recording, "data_vars", ()):
        raise InputError("a raster needs spikes; record them with spikes=True")
    trials, units = (np.atleast_1d(recording[name].values) for name in ("trial", "unit"))
    if trial is not None and trial not in trials:
        raise InputError(f"the recording has no trial {trial}; it has {trials[0]} to {trials[-1]}")
    rows = pd.Index(units).get_indexer(recording["spike_unit"].values)
    own = (recording["spike_trial"].values == (trials[0] if trial is None else trial)) & (rows >= 0)
    return pd.DataFrame(
        {"spike_time": recording["spike_time"].values[own], "spike_unit": rows[own]}
    )


def _name_units(ax: Axes, data: Any) -> None:
    """With several populations, each one's name stands at its middle."""
    names = pd.Series(
        np.atleast_1d(data["population"].values) if "population" in data.coords else []
    )
    if names.nunique() < 2:
        ax.set(ylabel=f"Unit of {names[0]}" if len(names) else "Unit")
        return
    middles = names.index.to_series().groupby(names, sort=False).mean()
    ax.set_yticks(middles, middles.index)
    ax.set(ylabel="")
    for edge in np.flatnonzero(names != names.shift())[1:]:
        ax.axhline(edge - 0.5, color="grey", lw=0.6)


def _time_label(activity: Any) -> str:
    return f"Time ({activity['time'].attrs.get('units', 's')})"


def _label(activity: Any) -> str:
    name, units = str(activity.name or "activity").capitalize(), activity.attrs.get("units")
    return f"{name} ({units})" if units else name
