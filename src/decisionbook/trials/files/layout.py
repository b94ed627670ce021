"""Telling a table's rows of trials from those that are only its layout."""

import re

import numpy as np
import pandas as pd

from decisionbook.trials.cells import Column
from decisionbook.trials.files.source import Hints, NoTable

_REMARK = re.compile(r"[^\W\d_]{3}|^\W{3}")
_SUMMARY = re.compile(r"(?i)\s*((grand )?totals?|sum|mean|average|median)\W*")


def without_layout(table: pd.DataFrame, hints: Hints) -> pd.DataFrame:
    """Without empty rows, remarks, further headers and closing totals, which the notes list."""
    table = _hashable(table)
    filled = np.zeros(table.shape, bool, order="F")
    for place, (_, cells) in enumerate(table.items()):
        filled[:, place] = cells.notna() & ~cells.isin(["", " "])
    used = filled.sum(axis=1) > 0
    other = _remarks(table, filled) | _repeated_headers(table, filled) | _ends(table, used)
    if other.any():
        rows = ", ".join(map(str, table.index[other][:8])) + " and more" * int(other.sum() > 8)
        hints.notes.append(f"{other.sum():,} rows are remarks, headers or totals: {rows}.")
    if not used.all():
        hints.notes.append(f"{(~used).sum():,} rows are empty.")
    table = table[used & ~other]
    if table.empty:
        raise NoTable("the table has no trials; it needs a row a trial under its column names")
    return table


def _remarks(table: pd.DataFrame, filled: np.ndarray) -> np.ndarray:
    """Rows of one cell, which holds words."""
    found, lone = np.zeros(len(table), bool), (filled.sum(axis=1) == 1) & (table.shape[1] > 1)
    for place in range(table.shape[1]):
        rows = lone & filled[:, place]
        texts = map(str, table.iloc[rows, place])
        found[rows] = [bool(_REMARK.search(text)) and text.lower() != "nan" for text in texts]
    return found


def _repeated_headers(table: pd.DataFrame, filled: np.ndarray) -> np.ndarray:
    """As joining files leaves them."""
    echoes = np.zeros(len(table), int)
    for name, cells in table.items():
        if re.search(r"[^\W\d]", name) and not pd.api.types.is_numeric_dtype(cells):
            echoes += cells.isin([name, f"{name} "]).to_numpy(bool)
    return 2 * echoes > filled.sum(axis=1)


def _ends(table: pd.DataFrame, used: np.ndarray) -> np.ndarray:
    """A row of units at the top, and a spreadsheet's totals at the foot."""
    found, rows = np.zeros(len(table), bool), np.flatnonzero(used)
    if len(rows) > 1:
        first, second = ([str(cell) for cell in table.iloc[at]] for at in rows[:2])
        found[rows[0]] = _is_units(first, second)
        for at in rows[-3:]:
            label = table.iloc[at, 0]
            found[at] |= (
                bool(_SUMMARY.fullmatch(str(label))) and table.iloc[:, 0].isin([label]).sum() == 1
            )
    return found


def _is_units(row: list[str], following: list[str]) -> bool:
    """It has no digit, and a word or a dash above a number."""
    above = [a for a, b in zip(row, following, strict=True) if re.fullmatch(r"[-+\d.,]*\d", b)]
    marked = "-" in above or not Column(pd.Series(above, dtype=object)).blank().all()
    return marked and not re.search(r"\d", "".join(row))


def _hashable(table: pd.DataFrame) -> pd.DataFrame:
    """A DataFrame's cells may be lists, which are read as their text."""
    table = table.copy(deep=False)
    for name, cells in table.items():
        if cells.dtype == object and pd.api.types.infer_dtype(cells).startswith("mixed"):
            table[name] = cells.map(str, na_action="ignore")
    return table
