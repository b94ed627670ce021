"""One trial's spikes, from each form in which a raster takes them: their times, and their units."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.analysis.plotting.labels import literal
from decisionbook.errors import InputError
from decisionbook.plots.tables import array_of, table_of, with_numbers

Spikes = tuple[np.ndarray, np.ndarray]
_LABELS = ("time", "unit", "trial")


def in_lists(trains: Sequence[Any], trial: int | None) -> Spikes:
    if trial is not None:
        raise InputError("a list of spike times is one trial; leave out trial=")
    times = [array_of(train, "a unit's spike times") for train in trains]
    if not times or any(train.ndim != 1 for train in times):
        raise InputError("a raster needs a list of times for each unit, as in [[0.1, 0.2], [0.3]]")
    return np.concatenate(times), np.repeat(range(len(times)), list(map(len, times)))


def in_table(table: pd.DataFrame, trial: int | None) -> Spikes:
    spikes = with_numbers(table_of(table, "spike_time", "spike_unit"), "spike_time")
    if trial is not None:
        trials = table_of(spikes, "spike_trial")["spike_trial"]
        _check_trial(trial, trials.unique())
        spikes = spikes[trials == trial]
    elif "spike_trial" in spikes and spikes["spike_trial"].nunique() > 1:
        raise InputError("this table has the spikes of several trials; choose one with trial=")
    spikes = spikes.dropna(subset="spike_unit")
    units = spikes["spike_unit"]
    if not pd.api.types.is_numeric_dtype(units):
        units = units.map(literal)
    return spikes["spike_time"].to_numpy(), units.to_numpy()


def in_recording(recording: Any, trial: int | None) -> Spikes:
    """Those in the times and units that it still has. A unit is given as its place among those."""
    if not all(f"spike_{name}" in getattr(recording, "data_vars", ()) for name in _LABELS):
        raise InputError("a raster needs a whole recording with spikes; record with spikes=True")
    labels = {name: pd.Index(np.atleast_1d(recording[name].values)) for name in _LABELS}
    if len(labels["time"]) < 2 or labels["unit"].empty or labels["trial"].empty:
        raise InputError("a raster needs a trial, a unit and a span of times; widen the selection")
    if not all(each.is_unique for each in labels.values()):
        raise InputError("this selection repeats a trial, a unit or a time; select each once")
    if trial is None:
        trial = labels["trial"][0]
    _check_trial(trial, labels["trial"])
    spikes = {name: _flat(recording[f"spike_{name}"]) for name in _LABELS}
    places = {name: labels[name].get_indexer(spikes[name]) for name in ("unit", "trial")}
    places["time"] = _bins(spikes["time"], labels["time"])
    kept = (spikes["trial"] == trial) & (places["unit"] >= 0) & (places["time"] >= 0)
    kept &= _unmasked(recording["spike_time"], places)
    return spikes["time"][kept], places["unit"][kept]


def _check_trial(trial: int, known: Any) -> None:
    if trial not in list(known):
        raise InputError(f"there is no trial {trial!r}; they run from {min(known)} to {max(known)}")


def _flat(variable: Any) -> np.ndarray:
    """`where` repeats each spike along the dimensions of its condition."""
    return variable.max([name for name in variable.dims if name != "spike"]).values


def _unmasked(times: Any, places: dict[str, np.ndarray]) -> np.ndarray:
    """Whether `where` has left each spike at its own trial, unit and time."""
    places = places | {"spike": np.arange(times.sizes["spike"])}
    return ~np.isnan(times.values[tuple(places[name] for name in times.dims)])


def _bins(times: np.ndarray, centres: pd.Index) -> np.ndarray:
    """Each time's place among the bins, or -1."""
    order = centres.argsort()
    width = np.diff(centres[order]).min()
    starts = centres[order].to_numpy() - width / 2
    times = times + 1e-6 * width  # a spike on an edge belongs to the later bin
    latest = np.searchsorted(starts, times) - 1
    return np.where((latest >= 0) & (times < starts[latest] + width), order[latest], -1)
