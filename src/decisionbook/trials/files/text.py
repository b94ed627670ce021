"""Tables in text: delimited, JSON, or E-Prime's log."""

import codecs
import csv
import io
import json
import re
from typing import Any

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials.columns import listing
from decisionbook.trials.files import header
from decisionbook.trials.files.nested import tabulate
from decisionbook.trials.files.source import Hints, NoTable, check_columns, check_rows

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JSON = re.compile(r'(\[\s*){0,9}\{\s*("(?!")|\})|\[\s*[][]')
_SPARE = 8  # columns that only trailing delimiters may fill


def read(data: bytes, hints: Hints) -> pd.DataFrame:
    """A table of cells, indexed by the file's row numbers."""
    text = _decode(data, hints)
    if values := _json_values(text, hints):
        return _json(values, hints)
    if text.lstrip().startswith("*** Header Start ***"):
        return _eprime(text, hints)
    check_rows(text.count("\n") - header.HEAD)
    return _delimited(text, hints)


def _decode(data: bytes, hints: Hints) -> str:
    start = data[:400]
    encoding = hints.encoding or next((n for mark, n in _MARKS if data.startswith(mark)), None)
    guessed = encoding is None
    if guessed and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except (ValueError, LookupError):
        if not guessed:
            raise InputError(f"the file is not text in {encoding!r}; give its --encoding") from None
        # Legacy code pages agree on all that is read here, except in people's own labels.
        text = data.decode("cp1252", errors="replace")
        hints.notes.append("The file is not UTF-8, and was read as Windows-1252 (see --encoding).")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")  # joined files each bring a byte-order mark
    if 0 < text.count("\0") < len(text) / 10:
        text = re.sub(
            r'(?<=\w)\0{1,32}(?=[,;\t\r\n"])', "", text
        )  # the padding of a fixed-width cell
    if "\0" in text:
        raise InputError("the file is in a binary format that is not known; give the trials as CSV")
    return re.sub("\r+\n?", "\n", text)


def _json_values(text: str, hints: Hints) -> list[Any]:
    """Values in a row, as in JSON Lines. A server may write lines of plain text among them."""
    if not re.search(rf"(?m)^[ \t]*(?:{_JSON.pattern})", text[:10_000]):
        return []
    values = []
    plain = []
    at = 0
    while start := _JSON.search(text, at):
        plain.append(text[at : start.start()].strip())
        try:
            value, at = json.JSONDecoder().raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise InputError(f"the JSON cannot be read ({error}); mend it, or give CSV") from None
        values.append(value)
    plain = [part for part in (*plain, text[at:].strip()) if part]
    if sum(map(len, plain)) > len(text) / 2:  # a table, with some JSON above it
        return []
    if broken := [part for part in plain if re.search(r'"\s*:', part)]:
        raise InputError(f"the JSON is broken at {broken[0][:40]!r}; mend it, or give CSV")
    if plain:
        hints.notes.append(f"Passed over plain text among the JSON: {listing(plain, 3)}.")
    return values


def _json(values: list[Any], hints: Hints) -> pd.DataFrame:
    try:
        if any(isinstance(value, list) for value in values):
            lists = (value if isinstance(value, list) else [value] for value in values)
            return _json_rows([row for rows in lists for row in rows], hints)
        return tabulate(_unsplit(values[0]) if len(values) == 1 else values, hints)
    except InputError:
        raise
    except (ValueError, RecursionError, OverflowError) as error:
        raise InputError(f"the JSON cannot be read ({error}); mend it, or give CSV") from None


def _json_rows(rows: list[Any], hints: Hints) -> pd.DataFrame:
    """Each is a record, or a list of records, or a list of cells."""
    if not (rows and all(isinstance(row, list) for row in rows)):
        return tabulate(rows, hints)
    if any(isinstance(cell, dict) for row in rows for cell in row):
        return tabulate([record for row in rows for record in row], hints)
    cells = pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object).map(str)
    start, names = header.locate(cells[: header.HEAD].to_numpy().tolist(), hints)
    return cells[start:].set_axis(names, axis=1)


def _unsplit(value: Any) -> Any:
    """pandas may write the names apart from the rows."""
    if isinstance(value, dict) and all(isinstance(value.get(k), list) for k in ("columns", "data")):
        return pd.DataFrame(value["data"], columns=[str(name) for name in value["columns"]])
    return value


def _eprime(text: str, hints: Hints) -> pd.DataFrame:
    """A row for each innermost frame, with the attributes of the block and the session around it."""
    start, *frames = re.split(r"(?:Level: (\d+)\s*)?\*\*\* LogFrame Start \*\*\*", text)
    around = {-1: {name: value for name, value in _fields(start).items() if name == "Subject"}}
    levels, rows = [int(level or 0) for level in frames[::2]], []
    for at in reversed(range(len(levels))):  # a frame is written after those that it holds
        around = {level: fields for level, fields in around.items() if level < levels[at]}
        own = _fields(frames[2 * at + 1].partition("*** LogFrame End")[0])
        around[levels[at]] = around[max(around)] | own
        if not at or levels[at - 1] <= levels[at]:
            rows.append(around[levels[at]])
    hints.notes.append("The file is an E-Prime log, and each of its innermost frames is a row.")
    return tabulate(rows[::-1], hints)


def _fields(frame: str) -> dict[str, str]:
    pairs = (line.partition(":") for line in frame.split("\n"))
    return {name.strip(): value.strip() for name, colon, value in pairs if colon}


def _split(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"\s+", " ", line.strip()) if delimiter == " " else line
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a cell is over the library's limit, as a long trace or a whole row may be
        cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    # NumPy and MATLAB mark a header as a comment.
    return (
        cells[1:]
        if delimiter == " " and cells[:1] in (["#"], ["%"]) and not re.search(r" \d", line)
        else cells
    )


def _delimited(text: str, hints: Hints) -> pd.DataFrame:
    head = text[:2_000_000].split("\n", header.HEAD)[: header.HEAD]
    check_columns(max(len(_split(head[0], delimiter)) for delimiter in _DELIMITERS))
    heads = {delimiter: [_split(line, delimiter) for line in head] for delimiter in _DELIMITERS}

    def merit(delimiter: str) -> tuple[int, bool, bool, int]:
        at, score = header.find(heads[delimiter], hints)
        splits = len(heads[delimiter][at]) > 1
        return score, splits, delimiter != " ", at

    delimiter = max(_DELIMITERS, key=merit)
    start, names = header.locate(heads[delimiter], hints)
    body = "".join(text.split("\n", start)[start:]).rstrip("\n")
    if not (names and body.strip()):
        raise NoTable("the file has no trials; it needs a row of column names, and a row a trial")
    hints.notes.append(
        f"Columns are separated by {_DELIMITERS[delimiter]}, {header.place(start, hints)}."
    )
    check_columns(len(names))
    check_rows(body.count("\n") + 1, len(names))
    table = _parse(body, delimiter, len(names), start)
    if (delimiter == " " or text.startswith('"')) and _has_row_names(table, len(names)):
        names = ["", *names]
    _check_widths(table, delimiter, len(names))
    if '"' in body and body.count("\n") >= len(table):
        _check_quotes(table, delimiter, len(names))
    return table.iloc[:, : len(names)].set_axis(names, axis=1)


def _parse(body: str, delimiter: str, width: int, start: int) -> pd.DataFrame:
    try:
        table = pd.read_csv(
            io.BytesIO(
                f"{delimiter.join('x' * (width + _SPARE))}\n{body}".encode(errors="replace")
            ),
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
        raise InputError(f"row {start + 1} has far more cells than there are column names")
    table.index += start + 1
    first = table.iloc[:, 0]
    comments = first.isin(
        [cell for cell in first.unique() if re.match(r"#(?!N/A|[A-Z/0]+[!?]$|[0-9a-fA-F]+$)", cell)]
    )
    if comments.any():  # left as rows of one cell, which are counted as remarks
        table.loc[comments] = ["# a comment"] + [""] * (table.shape[1] - 1)
    return table


def _has_row_names(table: pd.DataFrame, width: int) -> bool:
    """R's `write.table` numbers the rows, in a first column that has no name."""
    first = table.iloc[:, 0]
    return (
        len(table) > 5
        and (table.iloc[:, width] != "").all()
        and first.is_unique
        and all(map(str.isdecimal, first))
    )


def _check_widths(table: pd.DataFrame, delimiter: str, width: int) -> None:
    filled = table.to_numpy() != ""
    ragged = filled[:, width:].any(axis=1)
    if delimiter == " ":  # an empty cell would shift the rest of its row
        ragged |= (
            filled[:, 0] & ~filled[:, width - 1] & (table.iloc[:, 0] != "# a comment").to_numpy()
        )
    if ragged.any():
        raise InputError(
            f"row {table.index[ragged][0]} does not have the header's {width} cells; "
            "quote cells that hold the delimiter, and write NA for a missing value"
        )


def _check_quotes(table: pd.DataFrame, delimiter: str, width: int) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    for _, cells in table.items():
        for cell in cells.unique():
            lines, rows = cell.count("\n"), cell.count(delimiter) / max(width - 1, 1)
            if lines and rows >= 1 and abs(rows - lines) < 1:
                raise InputError(
                    f"row {cells.index[cells == cell][0]}: a stray quotation mark makes one cell of "
                    f"{lines + 1:,} rows; remove it"
                )
