"""Results as plain `.npz` files: numbered arrays, and a layout that says how they nest."""

import json
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.runtime.files import replacing
from decisionbook.runtime.results import Result
from decisionbook.runtime.variants import Filling

Arrays = dict[str, np.ndarray]
_LAYOUT, _TABLE, _DICT, _PACKED = "layout", "table", "dict", "packed"


def flatten(value: Any) -> Arrays:
    arrays: Arrays = {}

    def lay_out(item: Any) -> Any:
        if isinstance(item, Result):
            kind, items = item.kind(), item.as_dict()
        elif isinstance(item, pd.DataFrame):
            kind, items = _TABLE, {name: _plain(item[name]) for name in item}
        elif isinstance(item, Mapping):
            kind, items = _DICT, dict(item)
        else:
            arrays[str(len(arrays))] = np.asarray(item)
            return str(len(arrays) - 1)
        return [kind, [[key, lay_out(inner)] for key, inner in items.items()]]

    layout = json.dumps(lay_out(value))
    return {**arrays, _LAYOUT: np.array(layout.encode())}


def unflatten(arrays: Mapping[str, np.ndarray]) -> Any:
    def build(layout: Any) -> Any:
        if isinstance(layout, str):
            return arrays[layout][()]
        kind, entries = layout
        items = {_key(key): build(inner) for key, inner in entries}
        if kind == _TABLE:
            return pd.DataFrame(items)
        return items if kind == _DICT else Result.classes[kind](**items)

    return build(json.loads(arrays[_LAYOUT].item()))


def as_stored(value: Any) -> Any:
    """As it would come back from a file, where a list is an array and a table has no index."""
    return unflatten(flatten(value))


def save(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, **arrays)


def packed(arrays: Mapping[str, Any]) -> Arrays:
    """As one array. Thousands of small ones would be mostly headers, which are not compressed."""
    np.savez(whole := BytesIO(), **arrays)
    return {_PACKED: np.frombuffer(whole.getvalue(), np.uint8)}


def load(path: Path) -> Any:
    """Damage surfaces as any of a dozen errors of zipfile, zlib, NumPy and json."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        inner = np.load(BytesIO(stored[_PACKED].tobytes())) if _PACKED in stored else stored
        return unflatten(dict(inner))


def _key(stored: Any) -> Any:
    """A key is text, a number or a `Filling`, which JSON makes a list."""
    return Filling(*stored) if isinstance(stored, list) else stored


def _plain(column: pd.Series) -> np.ndarray:
    if not pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=str)
    return column.to_numpy(float, na_value=np.nan) if column.hasnans else column.to_numpy()
