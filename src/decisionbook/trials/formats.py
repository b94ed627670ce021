"""From a file of any supported format to a table of text, indexed by the file's row numbers."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials.columns import count_known

MAX_ROWS = 5_000_000
MAX_BYTES = 2_000_000_000
_HEAD = 200  # rows in which the header may stand
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load(
    path: Path, given: Mapping[str, str], encoding: str | None, sheet: str | None, notes: list[str]
) -> pd.DataFrame:
    """The format is told by the file's first bytes, whatever its name."""
    if not path.exists() or path.is_dir():
        raise InputError(f"{path} is not a file")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES / 1e9:g} GB; split it")
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data, given, sheet, notes)
    if re.match(rb"MATLAB \d\.\d MAT-file", data) or (path.suffix == ".mat" and b"\0" in data[:8]):
        return _matlab(data)
    return _text(_decode(data, encoding, notes), given, notes)


def check_size(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"the table has over {MAX_ROWS:,} rows, which is the limit; split it by subject"
        )


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    check_size(max(data.count(b"\n"), data.count(b"\r")) - _HEAD)
    start = data[:400]
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"the file is not text in {encoding}; give its --encoding") from None
        # Legacy code pages agree on all that is read here, except in people's own labels.
        text = data.decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8, and was read as Windows-1252 (--encoding changes that)."
        )
    text = re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    if "\0" in text:
        raise InputError("the file is not a table; give CSV, TSV, text, xlsx or a MATLAB file")
    return text


def _split(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"\s+", " ", line.strip()) if delimiter == " " else line
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])


def _text(text: str, given: Mapping[str, str], notes: list[str]) -> pd.DataFrame:
    head = text[:2_000_000].split("\n", _HEAD)[:_HEAD]
    candidates = []
    for delimiter in _DELIMITERS:
        rows = [_split(line, delimiter) for line in head]
        at, known = _find_header(rows, given)
        candidates.append(
            ((known, len(rows[at]) > 1 and delimiter != " ", at), delimiter, rows[at])
        )
    (_, _, at), delimiter, names = max(candidates, key=lambda candidate: candidate[0])
    if delimiter == " " and names[:1] in (["#"], ["%"]):  # as NumPy and MATLAB mark a header
        names = names[1:]
    notes.append(
        f"Columns are separated by {_DELIMITERS[delimiter]}, with their names on row {at + 1}."
    )
    body = "".join(text.split("\n", at + 1)[at + 1 :])
    if not (names and body.strip()):
        raise InputError(
            "the file has no trials; it needs a row of column names, and a row a trial"
        )
    check_size(body.rstrip().count("\n") + 1)
    table = _parse(body, delimiter, len(names), at)
    return table.set_axis([name.strip() for name in names], axis=1)


def _parse(body: str, delimiter: str, width: int, header: int) -> pd.DataFrame:
    spare = 8  # columns that only trailing delimiters may fill
    try:
        table = pd.read_csv(
            io.BytesIO(f"{delimiter.join('x' * (width + spare))}\n{body}".encode()),
            sep=r"\s+" if delimiter == " " else delimiter,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:
        raise InputError(
            "a row has far too many cells, or a quotation mark is never closed"
        ) from None
    if not isinstance(table.index, pd.RangeIndex):
        raise InputError(f"row {header + 2} has far more cells than there are column names")
    table.index += header + 2
    remark = table.iloc[:, 0].isin(
        [c for c in table.iloc[:, 0].unique() if c.startswith("#") and not c.startswith("#N/A")]
    )
    table, filled = table[~remark], table[~remark].to_numpy() != ""
    ragged = filled[:, width:].any(axis=1)
    if delimiter == " ":  # an empty cell would shift the rest of its row
        ragged |= filled[:, 0] & ~filled[:, width - 1]
    if ragged.any():
        raise InputError(
            f"row {table.index[ragged][0]} does not have the header's {width} cells; "
            "quote cells that hold the delimiter, and write NA for a missing value"
        )
    return table.iloc[:, :width]


def _find_header(rows: list[list[str]], given: Mapping[str, str]) -> tuple[int, int]:
    """The row with the most known names, among those that are followed by a row as wide."""

    def score(at: int) -> tuple[int, int, int]:
        following = next((row for row in rows[at + 1 :] if any(row)), rows[at])
        fits = len(following) >= sum(map(bool, rows[at])) - 1 and any(
            re.search(r"\d", c) for c in following
        )
        return count_known(rows[at], given) + fits, sum(map(bool, rows[at])), -at

    best = max(range(len(rows)), key=score)
    return best, score(best)[0]


def _workbook(
    data: bytes, given: Mapping[str, str], sheet: str | None, notes: list[str]
) -> pd.DataFrame:
    try:
        if (
            data.startswith(b"PK")
            and sum(f.file_size for f in ZipFile(io.BytesIO(data)).filelist) > MAX_BYTES
        ):
            raise ValueError("it unpacks to over 2 GB")
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=str, na_filter=False, engine="calamine"
        )
    except Exception as error:  # the readers' errors share no base class
        raise InputError(f"the workbook cannot be read ({error}); save it as CSV") from None
    headers = {
        name: _find_header(cells[:_HEAD].to_numpy().tolist(), given)
        for name, cells in sheets.items()
        if len(cells) > 1
    }
    tables = [name for name, (_, known) in headers.items() if known > 2] or list(headers)
    if sheet is None and len(tables) == 1:
        sheet = tables[0]
    if sheet not in headers:
        raise InputError(f"choose a sheet with --sheet; those with rows are {list(headers)}")
    cells, at = sheets[sheet], headers[sheet][0]
    notes.append(f"Sheet {sheet!r} was read, with column names on row {at + 1}.")
    return cells.set_axis(cells.index + 1)[at + 1 :].set_axis(
        cells.iloc[at].str.strip().tolist(), axis=1
    )


def _matlab(data: bytes) -> pd.DataFrame:
    from scipy.io import loadmat

    try:
        stored = loadmat(io.BytesIO(data), simplify_cells=True)
    except Exception as error:  # as above
        raise InputError(f"the MATLAB file cannot be read ({error}); save it with -v7") from None
    vectors = dict(_vectors("", {k: v for k, v in stored.items() if not k.startswith("__")}))
    if not vectors:
        raise InputError("the MATLAB file holds no vectors; save a vector for each column")
    lengths = pd.Series({name: len(vector) for name, vector in vectors.items()})
    known = lengths[[count_known([name], {}) > 0 for name in vectors]]
    if known.nunique() > 1:
        raise InputError(
            f"the vectors differ in length ({known.to_dict()}); each needs one value a trial"
        )
    rows = known.iloc[0] if len(known) else lengths.max()
    check_size(rows)
    return pd.DataFrame(
        {k: v for k, v in vectors.items() if len(v) == rows}, index=range(1, rows + 1)
    )


def _vectors(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Fields of a struct are called `struct.field`, and a matrix's columns `matrix.1` and on."""
    if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        value = {key: np.array([each[key] for each in value], object) for key in value[0]}
    if isinstance(value, dict):
        for key, part in value.items():
            yield from _vectors(f"{name}.{key}".lstrip("."), part)
    elif isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[1] <= 200:
        yield from _vectors(name, {str(n): column for n, column in enumerate(value.T, 1)})
    elif isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "biuf":
        yield (
            name,
            value.astype(str).astype(float) if value.dtype == np.float32 else value.astype(float),
        )
    elif (
        isinstance(value, np.ndarray)
        and value.ndim == 1
        and all(np.size(cell) <= 1 for cell in value)
    ):
        yield name, np.array([str(cell) if np.size(cell) else "" for cell in value])
