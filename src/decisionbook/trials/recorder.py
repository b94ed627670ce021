"""Gathering any model's activity, as it runs, into one labelled xarray Dataset."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.runtime.memory import free_memory

USUAL_INTERVAL = 0.005  # s, where a model's own step is shorter
_DIMENSIONS = ("trial", "time", "unit")
_MOST_MEMORY = 0.5  # of what is free
_SPIKE_BYTES, _BUSY_RATE = 48, 30  # a spike's, as they are gathered; and Hz, for an estimate


class Recorder:
    """A model calls `sample` or `count_spikes` before it runs, and then hands over its trials."""

    def __init__(self, interval: float | None = None, spikes: bool = False) -> None:
        if not (interval is None or (isinstance(interval, Real) and 0 < interval < np.inf)):
            raise InputError(f"interval must be a time above 0, not {interval!r}")
        self._interval, self._keeps_spikes = interval, spikes
        self.decision_times: np.ndarray | None = None  # s, from a model whose `rt` adds to them
        self._spikes: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._variables: dict[str, Any] = {}
        self._own: dict[str, Any] = {}
        self._kept: slice | None = None  # of a model of rates' times
        self._coordinates: dict[str, Any] = {}

    def sample(
        self,
        trials: int,
        times: np.ndarray,
        sizes: Mapping[str, int],
        units: str,
        time_units: str = "s",
    ) -> None:
        """Prepare for a model of rates, which will give its activity at these even `times`."""
        if self._keeps_spikes:
            raise InputError("this model has no spikes; leave out spikes=True")
        every = self._steps_an_interval(times[1] - times[0], len(times) - 1)
        self._kept = slice(int(np.abs(times).argmin()) % every, None, every)  # time 0 is among them
        self._open(trials, times[self._kept], sizes, units, time_units)

    def count_spikes(self, trials: int, times: np.ndarray, sizes: Mapping[str, int]) -> None:
        """Prepare for a spiking model, whose steps start at these `times`."""
        step = times[1] - times[0]
        self._every = self._steps_an_interval(step, len(times))
        self._step_times, self._width = times, self._every * step
        self._first = int(np.abs(times).argmin()) % self._every  # time 0 is an edge of the bins
        starts = times[self._first : len(times) - self._every + 1 : self._every]
        self._open(trials, starts + self._width / 2, sizes, "Hz", "s")

    def put(self, rows: Any, activity: np.ndarray) -> None:
        """Some trials × times × units, at the times given to `sample`."""
        self._activity[rows] = activity[:, self._kept]

    def put_spikes(self, row: int, steps: np.ndarray, units: np.ndarray, ran: int) -> None:
        """One trial's spikes, by step and unit. It `ran` for so many steps."""
        bins = min(max(ran - self._first, 0) // self._every, self._activity.shape[1])
        place, width = (steps - self._first) // self._every, self._activity.shape[2]
        inside = (place >= 0) & (place < bins)
        counts = np.bincount(place[inside] * width + units[inside], minlength=bins * width)
        self._activity[row, :bins] = counts.reshape(bins, width) / self._width
        if self._keeps_spikes:
            order = np.lexsort((units, steps))[: np.count_nonzero(steps < ran)]
            self._spikes.append(
                (self._step_times[steps[order]], units[order], np.full(len(order), row))
            )

    def put_course(self, name: str, rows: Any, values: np.ndarray) -> None:
        """Another variable of some trials, by time and perhaps by unit, as `put` or `put_spikes`."""
        if name not in self._variables:
            shape = self._activity.shape[: values.ndim]
            self._add(name, _DIMENSIONS[: values.ndim], np.full(shape, np.nan, np.float32))
        if self._kept is not None:
            self._variables[name][1][rows] = values[:, self._kept]
        else:
            binned = values[:, self._first :][:, : self._activity.shape[1] * self._every]
            self._variables[name][1][rows] = binned.reshape(len(values), -1, self._every).mean(
                axis=2
            )

    def put_own(self, name: str, values: np.ndarray) -> None:
        """A variable that a reader has named: all trials × the times given to `sample`."""
        self._own[name] = _DIMENSIONS[:2], values[:, self._kept].copy()

    def put_weights(
        self,
        recurrent: np.ndarray,
        input: np.ndarray,
        output: np.ndarray,
        inputs: Sequence[str],
        networks: np.ndarray | None = None,
    ) -> None:
        """Matrices are to × from. With several `networks`, all have a first axis for those."""
        first = () if networks is None else ("network",)
        self._add("weights", (*first, "unit", "source"), recurrent)
        self._add("input_weights", (*first, "unit", "input"), input)
        self._add("output_weights", (*first, "unit"), output)
        self._coordinates |= {"input": list(inputs)} | dict.fromkeys(first, networks)

    def _add(self, name: str, dimensions: tuple[str, ...], values: np.ndarray) -> None:
        self._variables[name] = dimensions, values

    def dataset(self, table: pd.DataFrame, go: float = 0) -> Any:
        """With the trial table's columns as labels of the trials. Its `rt` counts from `go`."""
        import xarray as xr

        if self._keeps_spikes:
            columns = map(np.concatenate, zip(*self._spikes, strict=True))
            for name, column in zip(("time", "unit", "trial"), columns, strict=True):
                self._add(f"spike_{name}", ("spike",), column)
        times = go + table.get("rt", np.nan) if self.decision_times is None else self.decision_times
        coordinates = self._coordinates | trial_labels(table.assign(decision_time=times))
        for name in self._own:
            if name in self._variables or name in coordinates:
                raise InputError(f"a recording has its own {name}; rename that in your equations")
        return xr.Dataset(self._variables | self._own, coordinates)

    def _steps_an_interval(self, step: float, most: int) -> int:
        if self._interval is None:
            return min(max(1, round(USUAL_INTERVAL / step)), most)
        every = round(self._interval / step)
        if not 1 <= every <= most or abs(every - self._interval / step) > 1e-6 * every:
            raise InputError(
                f"interval must be a whole number of this model's steps of {step:g}, up to "
                f"{most * step:g}, not {self._interval:g}"
            )
        return every

    def _open(
        self, trials: int, times: np.ndarray, sizes: Mapping[str, int], units: str, time_units: str
    ) -> None:
        shape = (trials, len(times), sum(sizes.values()))
        self._check_room(shape)
        self._activity = np.full(shape, np.nan, np.float32)
        self._variables["activity"] = _DIMENSIONS, self._activity, {"units": units}
        self._coordinates = {
            "trial": np.arange(trials),
            "time": ("time", times.round(9), {"units": time_units}),
            "unit": np.arange(shape[2]),
            "population": ("unit", np.repeat(list(sizes), list(sizes.values()))),
        }

    def _check_room(self, shape: tuple[int, int, int]) -> None:
        trials, times, units = shape
        needed = 4.0 * trials * times * units
        if self._keeps_spikes:
            needed += _SPIKE_BYTES * _BUSY_RATE * trials * units * times * self._width
        mend = "record fewer trials, give a longer interval"
        if self._keeps_spikes:
            mend += ", or leave out spikes"
        check_memory(shape, needed, mend)


def resampled(recording: Any, interval: Any) -> Any:
    """A recording of rates, interpolated at the multiples of `interval`."""
    first, last = recording["time"].values[[0, -1]]
    if not (isinstance(interval, Real) and 0.001 <= float(interval) <= last):
        raise InputError(f"interval must be a time from 0.001 to {last:g} s, not {interval!r}")
    multiples = np.arange(np.ceil(first / interval), np.floor(last / interval + 1e-9) + 1)
    found = recording.interp(time=(float(interval) * multiples).round(9))
    found["time"].attrs = recording["time"].attrs
    return found


def check_memory(shape: tuple[int, int, int], needed: float, mend: str) -> None:
    """Refuse a recording that needs too many bytes."""
    trials, times, units = shape
    free = free_memory()
    if needed > _MOST_MEMORY * free:
        raise InputError(
            f"{trials:,} trials × {times:,} times × {units:,} units would take "
            f"{needed / 1e9:,.1f} GB, over half of the {free / 1e9:.1f} GB that is free; {mend}"
        )


def trial_labels(table: pd.DataFrame) -> dict[str, Any]:
    """A trial table's columns, as coordinates of the dimension `trial`."""
    return {str(name): ("trial", _plain(column)) for name, column in table.items()}


def _plain(column: pd.Series) -> np.ndarray:
    """A whole number that may be missing, such as the choice, becomes a float with NaN."""
    if isinstance(column.dtype, pd.Int64Dtype):
        return column.to_numpy(float, na_value=np.nan)
    return (
        column.to_numpy()
        if pd.api.types.is_numeric_dtype(column)
        else column.fillna("").to_numpy(str)
    )
