"""Checking the data that a panel is given."""

from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.trials.table import decided

_LONGEST_TIME = 100  # s; a longer reaction time is one in ms, or a code
_READER = "read_trials(table) converts a lab's codes and units"


def table_of(data: Any, *needed: str) -> pd.DataFrame:
    """A table, or a recording's labels of its trials, with rows and with the `needed` columns."""
    if "trial" in getattr(data, "dims", ()):
        labels = {
            name: each.values for name, each in data.coords.items() if each.dims == ("trial",)
        }
        data = pd.DataFrame({"trial": data["trial"].values} | labels)
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"expected a table (a DataFrame) or a recording of trials, not {type(data).__name__}"
        )
    if not len(data):
        raise InputError("the table has no rows; check what selected them")
    for name in data.columns[data.columns.duplicated()]:
        raise InputError(f"the table has two columns named {name!r}; drop or rename one")
    in_index = [name for name in needed if name in data.index.names and name not in data]
    table = data.reset_index(in_index).reset_index(drop=True)
    for name in needed:
        if name not in list(table):
            check_choice("column", name, map(str, table))
    return table


def array_of(values: Any, what: str) -> np.ndarray:
    """Finite numbers, with NaN for a blank."""
    try:
        found = np.asarray(values)
        if found.dtype.kind not in "mM":  # a date or a duration would pass as a count of ticks
            found = np.where(pd.isna(found), np.nan, found).astype(float)
            if not np.isinf(found).any():
                return found
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must hold only finite numbers or blanks; convert or drop the rest")


def with_numbers(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    table = table_of(table, *columns)
    for name in columns:
        table[name] = array_of(table[name], f"column {name!r}")
    return table


def is_binary(values: pd.Series) -> bool:
    return bool(values.dropna().astype(object).isin([0, 1]).all())


def shares_in(table: pd.DataFrame, column: str) -> pd.Series:
    return _between(table, column, 0, 1, "a fraction from 0 to 1; divide percentages by 100")


def coherences_in(table: pd.DataFrame) -> pd.Series:
    mend = "a fraction from -1 to 1; divide percentages by 100, or name the column as x="
    return _between(table, "coherence", -1, 1, mend).round(9)


def seconds_in(table: pd.DataFrame, column: str) -> pd.Series:
    mend = f"seconds, from 0 to {_LONGEST_TIME}; divide ms by 1000, and leave out what is no time"
    return _between(table, column, 0, _LONGEST_TIME, mend)


def times_in(trials: pd.DataFrame) -> pd.Series:
    if "rt" not in trials:
        raise InputError("these trials have no reaction times, which would be the column 'rt'")
    return seconds_in(trials, "rt")


def _between(table: pd.DataFrame, column: str, low: float, high: float, rule: str) -> pd.Series:
    if column not in table:
        check_choice("column", column, map(str, table))
    values = pd.Series(array_of(table[column], f"column {column!r}"), table.index)
    for value in values[(values.round(9) < low) | (values.round(9) > high)]:
        raise InputError(f"column {column!r} holds {value:g}, but must be {rule}")
    return values.clip(low, high)


def outcomes_in(trials: pd.DataFrame, column: str) -> pd.Series:
    """1 where `choice` is +1 or `correct` is 1, 0 where it is not, and NaN if undecided."""
    try:
        outcomes = decided(trials, column)[column]
    except InputError as error:
        raise InputError(f"{error}; {_READER}") from None
    return (outcomes == 1).astype(float).reindex(trials.index)
