"""Stored numbers, with tolerances from their spread over seeds.

A baseline holds an experiment's arrays at seed 0, from which figures are drawn. For a random
experiment it also holds each array's mean over seeds, and its tolerance.
"""

import warnings
from pathlib import Path

import numpy as np
from scipy.stats import t

from decisionbook.runtime.results import load_arrays, save_arrays, unflatten

FOLDER = Path(__file__).parent / "baselines"
FALSE_ALARMS = 1e-3  # the chance that a new seed puts a given number outside its tolerance
ROUNDING = 1e-4  # of an array's largest value: float32 storage, and solvers' tolerances


def _is_text(array):
    return array.dtype.kind == "U"


def _statistic(name, array):
    """Single trials differ between processors, so a sample is judged by its mean and spread."""
    array = array.astype(float)
    if name.startswith("each_"):
        return array.mean(axis=0)
    if name.startswith("sample_"):
        return np.array([np.nanmean(array), np.nanstd(array)])
    return array


def holds_its_own_seeds(arrays):
    """Arrays named `each_…` have independent seeds along their first axis, so one run is enough."""
    return all(name.startswith("each_") for name in arrays)


def summarise(runs):
    """The arrays to store, from an experiment's arrays at each seed."""
    stored = {}
    for name, array in runs[0].items():
        stored[f"drawn:{name}"] = array
        if name.startswith("each_"):
            values = array.astype(float)
            stored[f"mean:{name}"] = values.mean(axis=0)
            stored[f"tolerance:{name}"] = tolerance(values, averaged=len(values))
        elif len(runs) > 1 and not _is_text(array):
            values = np.array([_statistic(name, run[name]) for run in runs])
            stored[f"mean:{name}"] = values.mean(axis=0)
            stored[f"tolerance:{name}"] = tolerance(values)
    return {name: _compact(np.asarray(array)) for name, array in stored.items()}


def _compact(array):
    """Float32, except in columns and other short arrays, whose values select rows."""
    return array.astype(np.float32) if array.dtype == float and array.ndim > 1 else array


def tolerance(values, averaged=1):
    """Student's prediction interval for a mean of `averaged` new seeds, from seeds along the first axis.

    A few seeds can agree by luck, so no entry's SD counts as less than the array's median.
    """
    seeds, sd = len(values), values.std(axis=0, ddof=1)
    typical = np.median(sd[sd > 0]) if (sd > 0).any() else 0
    return (
        t.isf(FALSE_ALARMS / 2, seeds - 1)
        * np.sqrt(1 / averaged + 1 / seeds)
        * np.maximum(sd, typical)
    )


def differences(arrays, stored):
    """A line for each array that has left its baseline."""
    expected = _drawn(stored)
    if list(arrays) != list(expected):
        return [f"the arrays are {list(arrays)}, and were {list(expected)}"]
    lines = ((name, _difference(name, array, stored)) for name, array in arrays.items())
    return [f"{name}: {line}" for name, line in lines if line]


def _difference(name, array, stored):
    drawn, random = stored[f"drawn:{name}"], f"mean:{name}" in stored
    if name.startswith("note_"):  # about the machine, such as whether it has a compiler
        return ""
    if _is_text(drawn):
        return "" if np.array_equal(array, drawn) else "the labels changed"
    values = _statistic(name, array)
    mean = stored[f"mean:{name}"] if random else _statistic(name, drawn)
    if values.shape != mean.shape:
        return f"the shape is {values.shape}, and was {mean.shape}"
    limit = stored.get(f"tolerance:{name}", np.zeros_like(mean))
    limit = limit + ROUNDING * np.abs(mean[np.isfinite(mean)]).max(initial=0)
    with warnings.catch_warnings(action="ignore"):
        inside = (np.abs(values - mean) <= limit) | (values == mean)
    # An entry that some seed lacks, such as the time of errors that did not occur, may be anything.
    inside |= np.isnan(mean) & (random | np.isnan(values))
    if inside.all():
        return ""
    at = np.unravel_index(np.argmin(inside), inside.shape)
    return (
        f"{(~inside).sum()} of {inside.size} values moved, "
        f"such as {values[at]:.5g} from {mean[at]:.5g} ± {limit[at]:.2g}"
    )


def _drawn(stored):
    return {key.removeprefix("drawn:"): a for key, a in stored.items() if key.startswith("drawn:")}


def load(paper, experiment):
    return load_arrays(FOLDER / paper / f"{experiment}.npz")


def stored_results(paper, experiment):
    return unflatten(_drawn(load(paper, experiment)))


def save(paper, experiment, runs):
    (FOLDER / paper).mkdir(parents=True, exist_ok=True)
    save_arrays(FOLDER / paper / f"{experiment}.npz", summarise(runs))
