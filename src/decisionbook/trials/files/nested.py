"""From nested structs, lists and arrays, as MATLAB, R, JSON and HDF5 hold them, to one table."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials.cells import A_LIST
from decisionbook.trials.columns import is_asked, is_wanted, listing, role_of
from decisionbook.trials.files.labels import named_columns
from decisionbook.trials.files.source import Hints, NoTable, check_rows

WIDEST = 200  # columns of a matrix
_SMALLEST_BLOCK = 5  # trials; shorter vectors are one trial's, as a state's start and end are
Leaves = dict[str, Any]  # by dotted name, a single value or a vector


def tabulate(tree: Any, hints: Hints) -> pd.DataFrame:
    """A column for each vector that has a value a trial.

    Fields of a struct are called `struct.field`, and a matrix's columns `matrix.1` and on.
    """
    if hints.sheet is not None and isinstance(tree, Mapping):
        if hints.sheet not in tree:
            raise InputError(f"--sheet must be one of the variables {listing(map(str, tree))}")
        chosen = tree[hints.sheet]
        tree = {hints.sheet: named_columns(hints.sheet, chosen, tree, hints) or chosen}
    vectors = _vectors(dict(_leaves("", tree, hints)))
    if not vectors:
        raise NoTable("the file has no trials; save a vector for each column")
    rows = _count_trials(vectors, hints)
    columns = {name: _cells(vector) for name, vector in vectors.items() if len(vector) == rows}
    names = list(columns) if hints.header else [f"c{n + 1}" for n in range(len(columns))]
    table = pd.DataFrame(
        {
            name: pd.Series(cells, dtype=cells.dtype)
            for name, cells in zip(names, columns.values(), strict=True)
        }
    )
    return table.set_axis(range(1, rows + 1))


def _vectors(leaves: Leaves) -> dict[str, np.ndarray]:
    return {
        name: leaf for name, leaf in leaves.items() if isinstance(leaf, np.ndarray) and len(leaf)
    }


def _count_trials(vectors: dict[str, np.ndarray], hints: Hints) -> int:
    """The length of the vectors that the user named, or that have known names, or that hold most."""
    lengths = {name: len(vector) for name, vector in vectors.items()}
    asked = {name: n for name, n in lengths.items() if is_asked(name, hints.asked)}
    known = {
        name: n for name, n in lengths.items() if role_of(name) not in (None, "subject", "stimulus")
    }
    if len(set((asked or known).values())) > 1:
        raise InputError(
            f"the vectors differ in length ({dict(list((asked or known).items())[:8])}); each needs one "
            "value a trial, or choose one variable with --sheet"
        )
    counts = Counter((asked or known or lengths).values())
    rows = max(counts, key=lambda length: length * counts[length])
    check_rows(rows, list(lengths.values()).count(rows))
    if others := [name for name, length in known.items() if length != rows]:
        hints.notes.append(f"Passed over {listing(others)}, which do not have {rows:,} values.")
    return rows


def _cells(vector: np.ndarray) -> np.ndarray:
    """Numbers in double precision, as they would be printed, and all else as text."""
    if vector.dtype.kind in "iuf":
        return (
            vector.astype(str) if vector.dtype.itemsize < 8 and vector.dtype.kind == "f" else vector
        ).astype(float)
    return np.array([_text(cell) for cell in vector], dtype=object)


def _text(cell: Any) -> str:
    if isinstance(cell, list | np.ndarray):
        return "" if len(cell) == 0 else _text(cell[0]) if len(cell) == 1 else A_LIST
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return "" if cell is None or cell is pd.NA or cell is np.ma.masked else str(cell)


def _leaves(name: str, value: Any, hints: Hints) -> Iterator[tuple[str, Any]]:
    value = _plain(value)
    if isinstance(value, Mapping):
        if blocks := _side_by_side(value, hints):
            yield from _leaves(name, _stack(blocks, hints), hints)
            return
        lengths = {len(part) for part in value.values() if _is_vector(part)}
        for key, part in value.items():
            inner = f"{name}.{key}".strip(".")
            if isinstance(part, str) and len(part) in lengths and 2 * len(set(part)) < len(part):
                part = list(part)  # a letter a trial
            yield from _leaves(inner, named_columns(inner, part, value, hints) or part, hints)
    elif not isinstance(value, np.ndarray):
        yield name, value
    elif value.ndim == 2 and min(value.shape) <= WIDEST:
        columns = value.T if value.shape[1] <= WIDEST else value
        yield from _leaves(name, {str(n): column for n, column in enumerate(columns, 1)}, hints)
    elif value.ndim == 1 and value.dtype == object and any(map(_has_fields, value)):
        yield from _leaves(name, _stack(list(value), hints), hints)
    elif value.ndim == 1:
        yield name, value


def _has_fields(value: Any) -> bool:
    return (
        isinstance(value, Mapping | pd.DataFrame)
        or hasattr(value, "_fieldnames")
        or getattr(value, "ndim", 0) == 2
    )


def _plain(value: Any) -> Any:
    """A mapping, an array without needless dimensions, or a single value."""
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, pd.DataFrame):
        return {name: _from_pandas(column) for name, column in value.items()}
    if isinstance(value, pd.Categorical):
        return _from_pandas(pd.Series(value))
    if hasattr(value, "to_pandas") and getattr(value, "ndim", 0) == 2:  # R's matrix with names
        return _plain(value.to_pandas())
    if hasattr(value, "_fieldnames"):  # SciPy's struct
        return {name: getattr(value, name) for name in value._fieldnames}
    if isinstance(value, Mapping) and _is_numbered(value):
        value = list(value.values())
    if isinstance(value, list):
        return np.fromiter(value, object, len(value))
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), None, value.data.astype(object))  # type: ignore[call-overload]
    if isinstance(value, np.ndarray):
        if value.dtype.names:
            return {name: value[name] for name in value.dtype.names}
        if value.ndim != 1:
            value = value.squeeze()
        if value.ndim == 2 and value.dtype == object and any(map(_has_fields, value.flat)):
            return value.ravel()  # as of subjects by sessions
        return value if value.ndim else _plain(value[()]) if value.dtype == object else value[()]
    return value


def _is_numbered(fields: Mapping[Any, Any]) -> bool:
    """A column or the rows, as pandas writes them in JSON. A filter leaves gaps in the numbers."""
    if len(fields) < 2 or not all(isinstance(key, str) and key.isdecimal() for key in fields):
        return False
    records = (each.values() if isinstance(each, Mapping) else [each] for each in fields.values())
    single = all(isinstance(cell, str | int | float | None) for cells in records for cell in cells)
    return single or list(fields) == [*map(str, range(len(fields)))]


def _from_pandas(column: pd.Series) -> np.ndarray:
    numeric = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
    return column.to_numpy() if numeric else column.astype(object).to_numpy()


def _side_by_side(fields: Mapping[Any, Any], hints: Hints) -> list[Leaves]:
    """Blocks from fields that are cell arrays with a vector for each subject or session."""
    lists = {k: v for k, v in fields.items() if isinstance(v, list) or getattr(v, "ndim", 0) == 1}
    lengths = [
        len(parts)
        for key, parts in lists.items()
        if is_wanted(str(key), hints.asked)
        and len(parts)
        and all(_is_vector(part) for part in parts)
    ]
    if len(lengths) < 2 or len(set(lengths)) > 1:
        return []
    return [{k: v[n] for k, v in lists.items() if len(v) == lengths[0]} for n in range(lengths[0])]


def _is_vector(value: Any) -> bool:
    return (isinstance(value, list) or getattr(value, "ndim", 0) == 1) and len(value) > 1


def _stack(elements: list[Any], hints: Hints) -> Leaves:
    """Structs one below another. Each is a trial, or else a block of trials, such as a subject's."""
    check_rows(len(elements))
    parts = [dict(_leaves("", each, hints)) if _has_fields(each) else {} for each in elements]
    if _are_blocks(parts, hints):
        tables = [
            _block(part, number, hints) for number, part in enumerate(parts, 1) if _vectors(part)
        ]
        check_rows(sum(map(len, tables)))
        return _plain(pd.concat(tables))
    names = dict.fromkeys(name for part in parts for name in part)
    check_rows(len(parts), len(names))
    cells = {name: [part.get(name) for part in parts] for name in names}
    counts = {
        f"{name}.count": [None if cell is None else np.size(cell) for cell in column]
        for name, column in cells.items()
        if any(map(_is_vector, column))
    }
    return {
        n: np.array(list(map(_text, each)), dtype=object) for n, each in (cells | counts).items()
    }


def _are_blocks(parts: list[Leaves], hints: Hints) -> bool:
    """A trial may have vectors too, such as of gaze, but not where its choice and time are."""
    shapes = Counter((name, _is_vector(leaf)) for part in parts for name, leaf in part.items())
    votes = Counter[bool]()
    for (name, is_vector), count in shapes.items():
        votes[is_vector] += count * is_wanted(name, hints.asked)
    if votes.total():
        lengths = (
            {len(v) for n, v in part.items() if _is_vector(v) and is_wanted(n, hints.asked)}
            for part in parts
        )
        ragged = votes[False] and 2 * sum(len(each) > 1 for each in lengths) > len(parts)
        return votes[True] > votes[False] and not ragged
    sizes = [len(leaf) for part in parts for leaf in part.values() if _is_vector(leaf)]
    return bool(sizes) and len(parts) <= WIDEST and bool(np.median(sizes) >= _SMALLEST_BLOCK)


def _block(part: Leaves, number: int, hints: Hints) -> pd.DataFrame:
    """Its single values are repeated on each trial, and `element` says which block it is."""
    vectors = _vectors(part)
    rows = _count_trials(vectors, hints)
    single = {name: _text(leaf) for name, leaf in part.items() if not _is_vector(leaf)}
    trials = {name: _cells(vector) for name, vector in vectors.items() if len(vector) == rows}
    return pd.DataFrame({**single, **trials}).assign(element=single.get("element", number))
