"""An experiment's results: named arrays and tables, stored as a plain `.npz` file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.runtime.files import replacing

Results = dict[str, Any]
Arrays = dict[str, np.ndarray]


def where(table: pd.DataFrame, **values: Any) -> pd.DataFrame:
    """The rows that have these values."""
    return table[(table[list(values)] == pd.Series(values)).all(axis=1)]


def flatten(results: Mapping[str, Any]) -> Arrays:
    """Arrays only: a table becomes an array a column, named `table/column`."""
    arrays: Arrays = {}
    for name, value in results.items():
        if isinstance(value, pd.DataFrame):
            arrays |= {f"{name}/{column}": _plain(value[column]) for column in value}
        else:
            arrays[name] = np.asarray(value)
    return arrays


def unflatten(arrays: Mapping[str, np.ndarray]) -> Results:
    results: Results = {}
    for key, array in arrays.items():
        name, _, column = key.partition("/")
        if column:
            results.setdefault(name, {})[column] = array
        else:
            results[name] = array[()]
    return {k: pd.DataFrame(v) if isinstance(v, dict) else v for k, v in results.items()}


def save_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def load_arrays(path: Path) -> Arrays:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        return dict(stored)


def _plain(column: pd.Series) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy()
    return column.to_numpy(dtype=str)
