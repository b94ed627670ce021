"""The evidence that a simulation's trials get: steady coherences, or each trial's own samples."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, advising_keywords
from decisionbook.runtime.parameters import ParametersWithTask
from decisionbook.trials import samples as sampled
from decisionbook.trials.tasks import COHERENCES, FixedDuration, Task, task_for

_ROUNDING = 1e-9  # s


def felt(evidence: ArrayLike, exponent: float) -> np.ndarray:
    """Signed evidence, with its size raised to a power."""
    signed = np.asarray(evidence, dtype=float)
    return np.sign(signed) * np.abs(signed) ** exponent


def as_columns(samples: Any, duration: float | None) -> pd.DataFrame:
    """An array of trials × samples, as a trial table's columns."""
    try:
        values = np.asarray(samples, dtype=float)
    except (TypeError, ValueError):
        raise InputError("samples must be numbers; fill up shorter trials with NaN") from None
    if values.ndim != 2 or not values.size:
        raise InputError(f"samples must be an array of trials × samples, not of {values.shape}")
    if duration is None:
        raise InputError("samples need sample_duration, the length of one in s")
    names = [f"sample_{number + 1}" for number in range(values.shape[1])]
    return pd.DataFrame(values, columns=names).assign(**{sampled.DURATION: duration})


class Samples:
    """Each row is one trial's. An array holds coherences, and a trial table's may be in any unit."""

    @advising_keywords()
    def __init__(self, samples: Any, duration: float | None) -> None:
        is_table = sampled.is_sampled(samples)
        if is_table and duration is not None:
            raise InputError("a table of samples has its own sample_duration; leave that out")
        table = samples if is_table else as_columns(samples, duration)
        self.columns = sampled.sample_columns(table).reset_index(drop=True)
        self.sequences = sampled.sequences_of(self.columns)
        if not is_table and np.nanmax(np.abs(self.sequences.evidence)) > 1:
            raise InputError("samples must be fractions from -1 to 1; divide percentages by 100")
        self.ends = self.sequences.ends
        # What stands for each row's coherence: as `read_trials` has it, or the mean in whole percent.
        evidence = self.sequences.evidence
        if is_table:
            self.levels = sampled.level_of(np.nansum(evidence, axis=1))
        else:
            percent = (100 * np.nanmean(evidence, axis=1)).round(9)
            self.levels = np.sign(percent) * np.ceil(np.abs(percent)) / 100

    @classmethod
    def of(
        cls, samples: Any, duration: float | None, coherence: Any, stimulus: Any = None
    ) -> "Samples | None":
        """From the arguments of `simulate`."""
        if samples is None:
            if duration is not None:
                raise InputError("sample_duration needs samples; give both, or neither")
            return None
        if coherence is not COHERENCES:
            raise InputError("samples take the place of coherence; give one of the two")
        if stimulus is not None:
            raise InputError("samples take the place of a stimulus; give one of the two")
        return cls(samples, duration)

    def task(self, p: ParametersWithTask, task: Task | None, started: bool = False) -> Task:
        """By default the choice is read as a trial's last sample ends."""
        longest = float(self.ends.max())
        if task is None:
            return FixedDuration(duration=longest, lead=task_for(p, None, started).lead)
        if isinstance(task, FixedDuration) and not np.isclose(task.duration, longest, atol=1e-3):
            raise InputError(f"these samples last {longest:g} s; give the task that duration")
        return task_for(p, task)

    def changes(self, rows: Any, bridged: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """When these rows' evidence changes, and to what; NaN is none. Each sample starts and ends.

        A sample lasts until the next if the pause is at most `bridged`, as a share of a sample.
        """
        evidence, onsets, duration = self.sequences
        starts = np.nan_to_num(onsets[rows], nan=np.inf)
        following = np.pad(starts[:, 1:], ((0, 0), (0, 1)), constant_values=np.inf)
        is_bridged = following <= starts + (1 + bridged) * duration + _ROUNDING
        ends = np.where(is_bridged, following, starts + duration)
        values = np.stack([evidence[rows], np.full(starts.shape, np.nan)], axis=-1)
        return np.stack([starts, ends], axis=-1).reshape(len(starts), -1), values.reshape(
            len(starts), -1
        )

    def at(self, row: int, times: np.ndarray, bridged: float = 0) -> np.ndarray:
        """One trial's evidence at these times, or NaN where none is shown."""
        (changes,), (values,) = self.changes([row], bridged)
        return values[np.searchsorted(changes, times + _ROUNDING) - 1]  # the last is NaN too

    def added_to(self, table: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
        return table.join(self.columns.iloc[rows].reset_index(drop=True))


def count_trials(asked: int | None, samples: Any) -> int:
    """By default, one for each row of the `samples`, or without those a thousand."""
    if asked is not None:
        return asked
    return len(samples.levels) if samples else 1000
