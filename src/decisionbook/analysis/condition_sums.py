"""Neural responses summed by condition, so that a long experiment never sits in memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError

_DIMENSIONS = ("trial", "unit", "time")


class ConditionSums:
    """Running sums for each combination of the `variables`, which are columns of a trial table.

    Trials that lack a value, such as undecided ones, are counted in `skipped`.
    """

    def __init__(self, variables: Sequence[str]) -> None:
        self.variables = [variables] if isinstance(variables, str) else list(variables)
        if not self.variables or len(set(self.variables)) < len(self.variables):
            raise InputError("name one or more task variables, each once")
        self.skipped = 0
        self._sums: dict[tuple[Any, ...], np.ndarray] = {}
        self._counts: dict[tuple[Any, ...], np.ndarray] = {}

    def add(self, responses: ArrayLike, trials: pd.DataFrame) -> None:
        """Add `responses` (trials × neurons × time; NaN if not recorded) and their `trials`."""
        array = self._checked(responses, trials)
        table = trials[self.variables].reset_index(drop=True).dropna()
        self.skipped += len(trials) - len(table)
        for row, *condition in table.itertuples():
            key, response, recorded = tuple(condition), array[row], True
            if array.dtype.kind == "f":
                recorded = ~np.isnan(response[:, 0])
                response = np.nan_to_num(response)
            if key not in self._sums:
                self._sums[key] = np.zeros(array.shape[1:])
                self._counts[key] = np.zeros(len(response))
            self._sums[key] += response
            self._counts[key] += recorded

    def means(self) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        """The conditions, their trials (× neurons), and their means (× neurons × time)."""
        if not self._sums:
            raise InputError(f"no trial has a value for all of {', '.join(self.variables)}")
        keys = sorted(self._sums)
        counts = np.array([self._counts[key] for key in keys])
        means = np.array([self._sums[key] for key in keys])
        means /= np.maximum(counts, 1)[..., None]
        return pd.DataFrame(keys, columns=self.variables), counts, means

    def _checked(self, responses: ArrayLike, trials: pd.DataFrame) -> np.ndarray:
        array = np.asarray(_in_order(responses))
        if array.ndim != 3 or array.dtype.kind not in "biuf" or 0 in array.shape[1:]:
            raise InputError(
                f"responses must be numbers, trials × neurons × time, not {array.shape}"
            )
        if not isinstance(trials, pd.DataFrame) or len(trials) != len(array):
            raise InputError(
                f"the trial table must be a DataFrame of {len(array)} rows, a row a trial"
            )
        for name in set(self.variables) - set(trials):
            raise InputError(f"the table has no column {name!r}; it has {list(trials.columns)}")
        earlier = next((sums.shape for sums in self._sums.values()), array.shape[1:])
        if array.shape[1:] != earlier:
            raise InputError(f"neurons × time is {array.shape[1:]}, and was {earlier} before")
        if array.dtype.kind == "f":
            _check_complete(array)
        return array


def _in_order(responses: Any) -> ArrayLike:
    """A recording names its dimensions, and has time before its units."""
    named = set(getattr(responses, "dims", ())) == set(_DIMENSIONS)
    return responses.transpose(*_DIMENSIONS) if named else responses


def _check_complete(array: np.ndarray) -> None:
    if np.isinf(array).any():
        raise InputError("responses must be finite, or NaN where a neuron was not recorded")
    missing = np.isnan(array)
    gaps = missing[~missing.all(axis=2)].any(axis=0)
    if gaps.any():
        raise InputError(
            f"trials lack some times, as when each ends at its choice, and all cover only "
            f"{(~gaps).sum():,} of the {len(gaps):,} time bins; cut the span of time to those, "
            'as with recording.dropna("time")'
        )
