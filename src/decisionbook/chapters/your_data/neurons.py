"""The monkeys' fitted circuits, beside the LIP neurons to which they were never fitted."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.fitting.circuit import as_parameters
from decisionbook.literature import published
from decisionbook.models.wong_wang.simulation import record
from decisionbook.trials.tasks import LEVELS, ReactionTime

LIP = "LIP neurons"
# LIP starts to follow the motion after so long, and the last bin holds the saccade's own burst.
LATENCY, BEFORE_SACCADE = 0.2, 0.06  # s
_TIMES = np.arange(0, 0.81, 0.02).round(2)  # s from the start, or before the end


def of_monkeys() -> pd.DataFrame:
    """On the circuit's clock: from the start of the build-up, and up to its end."""
    table = published("roitman2002-lip-by-monkey")
    from_start = table["aligned_to"] == "onset"
    time = (table["time"] + np.where(from_start, -LATENCY, BEFORE_SACCADE)).round(2)
    table = table.assign(time=time, aligned_to=np.where(from_start, "start", "end"))
    table = table.assign(subject="Monkey " + table.pop("monkey"), model=LIP)
    return table[np.where(from_start, time >= 0, time <= 0)]


def of_circuit(values: dict[str, float], trials: int, seed: int) -> pd.DataFrame:
    """The chosen pool's mean rate on correct trials, for as long as half of them last."""
    p, task = as_parameters(values), ReactionTime(timeout=1.65)
    found = record(p, trials=trials, coherence=LEVELS, task=task, seed=seed)
    chosen = found.trials[found.trials["choice"] == 1]
    return pd.concat(
        part.assign(coherence=level)
        for level, rows in chosen.groupby("coherence")
        for part in _aligned(found.time, found.rates[rows.index, :, 0])
    )


def _aligned(time: np.ndarray, rates: np.ndarray) -> Iterator[pd.DataFrame]:
    ends = time[np.isfinite(rates).sum(axis=1) - 1]
    for name, offsets, zeros in (("start", _TIMES, 0 * ends), ("end", -_TIMES[::-1], ends)):
        values = np.array(
            [
                np.interp(zero + offsets, time[time <= end], own[time <= end], np.nan, np.nan)
                for own, zero, end in zip(rates, zeros, ends, strict=True)
            ]
        )
        lasts = np.isfinite(values).mean(axis=0) >= 0.5
        mean = np.nanmean(values[:, lasts], axis=0)
        yield pd.DataFrame({"aligned_to": name, "time": offsets[lasts], "rate": mean})


def measures(rates: pd.DataFrame) -> pd.DataFrame:
    """By subject, model and coherence: the `first` and `last` rates in Hz, and the `slope` in Hz/s."""
    keys = ["subject", "model", "coherence"]
    groups = rates.groupby(keys, sort=False)
    return pd.DataFrame(dict(zip(keys, key, strict=True)) | _measure(rows) for key, rows in groups)


def _measure(rows: pd.DataFrame) -> dict[str, Any]:
    start = rows[rows["aligned_to"] == "start"]
    end = rows[rows["aligned_to"] == "end"]
    is_line = len(start) > 2
    return {
        "first": start["rate"].iloc[0] if is_line else np.nan,
        "slope": np.polyfit(start["time"], start["rate"], 1)[0] if is_line else np.nan,
        "last": end["rate"].iloc[-1] if len(end) else np.nan,
    }
