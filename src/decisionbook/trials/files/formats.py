"""From a file of any supported format to a table of cells, indexed by the file's row numbers."""

import bz2
import gzip
import io
import lzma
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials.columns import distinct, listing, named_unit
from decisionbook.trials.files import binary, header, text
from decisionbook.trials.files.isolation import call_apart
from decisionbook.trials.files.nested import tabulate
from decisionbook.trials.files.source import Hints, NoTable, check_bytes, check_rows

_SUFFIXES = {
    *("", ".csv", ".tsv", ".tab", ".txt", ".dat", ".json", ".jsonl", ".ndjson", ".xlsx", ".xls", ".ods"),
    *(".mat", ".npz", ".npy", ".parquet", ".pqt", ".rda", ".rdata", ".rds", ".nwb", ".h5", ".hdf5"),
}  # fmt: skip
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_HDF5, _OFFICE = b"\x89HDF\r\n\x1a\n", b"\xd0\xcf\x11\xe0"
_PACKED: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MOST_LAYERS = 3
_FRAGILE = ("MATLAB", "HDF5")  # one wrong byte can crash these libraries
_NOT_READ = {
    rb"\x80[\x02-\x05]|\(dp0\n|\(lp0\n": "a Python pickle (as .psydat is), and opening one can run code",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture",
    rb"\$FL[23]": "an SPSS file",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": "a Stata file",
    rb"\0{12}\xc2\xea\x81\x60": "a SAS file",
    rb"SQLite format 3": "an SQLite database",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"(?s).{257}ustar": "a tar archive",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "a 7z, RAR or Zstandard archive",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": "a web page or XML",
    rb"\{\\rtf": "a rich-text document",
    rb"version https://git-lfs": "a Git LFS pointer and not the data, which `git lfs pull` fetches",
    rb"(\.\./)*(\.git)?/annex/objects/": "a git-annex pointer and not the data, which `datalad get` fetches",
}


def may_hold_table(path: Path) -> bool:
    """By its suffix, under any packing."""
    inner = Path(path.stem) if path.suffix.lower() in _PACKED_SUFFIXES else path
    return inner.suffix.lower() in _SUFFIXES


def load(path: Path, hints: Hints) -> pd.DataFrame:
    """The format is told by the file's first bytes, whatever its name. Column names are distinct."""
    if not path.exists() or path.is_dir():
        raise InputError(f"{path} is not a file or a folder")
    with path.open("rb") as stream:
        start = stream.read(len(_HDF5))
        # An NWB file may hold gigabytes of recordings beside its trials, which alone are read.
        large = start == _HDF5 and stream.seekable()
        if not large:
            check_bytes(path.stat().st_size)
        data = start if large else start + _read_within_limit(stream)
    if large:
        table = _tree("HDF5", binary.hdf5, path.resolve(), hints)
    else:
        table = _table(data, path.suffix.lower(), hints, _MOST_LAYERS)
    check_rows(len(table))
    return table.set_axis(distinct(table.columns), axis=1)


def load_arrays(paths: list[Path], hints: Hints) -> pd.DataFrame:
    """One table from a .npy file a column, as the IBL keeps its trials."""
    check_bytes(sum(path.stat().st_size for path in paths))
    return _tree("NumPy", binary.npy_files, paths, hints)


def _table(data: bytes, suffix: str, hints: Hints, layers: int) -> pd.DataFrame:
    if not layers:
        raise InputError("the file is packed several times over; unpack it")
    for mark, opener in _PACKED.items():
        if re.match(mark, data):
            with _reading("compressed"), opener(io.BytesIO(data)) as stream:
                data = _read_within_limit(stream)
            return _table(data, suffix, hints, layers - 1)
    if data.startswith(b"PK\x03\x04"):
        return _zip(data, hints, layers)
    if data.startswith(_OFFICE):
        return _workbook(data, hints)
    for mark, (kind, reader) in binary.READERS.items():
        if re.match(mark, data):
            return _tree(kind, reader, data, hints)
    if suffix == ".mat" and b"\0" in data[:8]:  # version 4 has no mark
        return _tree("MATLAB", binary.matlab, data, hints)
    for mark, kind in _NOT_READ.items():
        if re.match(mark, data):
            raise InputError(f"the file is {kind}; give the trials as CSV")
    return text.read(data, hints)


def _read_within_limit(stream: Any) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(2**24):
        whole.write(piece)
        check_bytes(whole.tell(), text=piece[:1000].isascii() and b"\0" not in piece[:1000])
    return whole.getvalue()


@contextmanager
def _reading(kind: str, mend: str = "save the trials as CSV") -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about objects that are not tables
            yield
    except InputError:
        raise
    except Exception as error:  # the libraries' errors share no base class
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"the {kind} file cannot be read ({cause}); {mend}") from None


def _tree(kind: str, reader: Callable[[Any], Any], source: Any, hints: Hints) -> pd.DataFrame:
    if kind not in _FRAGILE:
        return _open(kind, reader, source, hints)[0]
    table, hints.notes[:] = call_apart(_open, kind, reader, source, hints)
    return table


def _open(
    kind: str, reader: Callable[[Any], Any], source: Any, hints: Hints
) -> tuple[pd.DataFrame, list[str]]:
    with _reading(kind):
        return tabulate(reader(source), hints), hints.notes


def _zip(data: bytes, hints: Hints, layers: int) -> pd.DataFrame:
    with _reading("zip"), ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.filelist))
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        alone = len(names) == 1 and not names[0].endswith(".npy")
        inner = _read_within_limit(archive.open(names[0])) if alone else None
        for sheet in (name for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
            _check_extent(_read_within_limit(archive.open(sheet)))
    if names and all(name.endswith(".npy") for name in names):
        return _tree("npz", binary.npz, data, hints)
    if inner is not None:
        return _table(inner, Path(names[0]).suffix, hints, layers - 1)
    if any(name.startswith(("xl/", "content.xml")) for name in names):
        return _workbook(data, hints)
    if "word/document.xml" in names:
        raise InputError("the file is a Word document; give the trials as CSV")
    raise InputError(
        f"the file is a zip archive of {listing(names, 3)}; unpack it, and give the folder"
    )


def _check_extent(sheet: bytes) -> None:
    """The library fills the whole rectangle up to the last cell that holds anything."""
    filled, last_row, last_column = 0, (0, b""), (0, b"", b"")
    for cell in re.finditer(rb'<(?:\w+:)?c [^>]*?\br="(([A-Z]+)(\d+))"[^>]*(?<!/)>', sheet):
        filled, last_row = filled + 1, max(last_row, (int(cell[3]), cell[1]))
        last_column = max(last_column, (len(cell[2]), cell[2], cell[1]))
    width = sum((letter - 64) * 26**n for n, letter in enumerate(last_column[1][::-1]))
    if last_row[0] * width > max(10**6, 50 * filled):
        far = " and ".join(sorted({last_row[1].decode(), last_column[2].decode()}))
        raise InputError(
            f"a sheet is nearly empty, but reaches as far as {far}; delete its stray cells"
        )
    check_rows(last_row[0], width)


def _workbook(data: bytes, hints: Hints) -> pd.DataFrame:
    with _reading("Office", "save it as CSV (E-DataAid exports E-Prime's .edat as text)"):
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="calamine"
        )
    heads = {
        name: cells[: header.HEAD].map(str).to_numpy().tolist()
        for name, cells in sheets.items()
        if len(cells) > 1
    }
    if not heads:
        raise NoTable("the workbook has no trials")
    tables = [name for name, rows in heads.items() if header.find(rows, hints)[1] > 2] or list(
        heads
    )
    sheet = tables[0] if hints.sheet is None and len(tables) == 1 else hints.sheet
    if sheet not in heads:
        raise InputError(f"choose a sheet with --sheet; those with rows are {list(heads)}")
    start, names = header.locate(heads[sheet], hints)
    hints.notes.append(f"Sheet {sheet!r} was read, {header.place(start, hints)}.")
    if data.startswith(b"PK") and any(named_unit(name) == "percent" for name in names):
        hints.shown_as_percent.update(_shown_as_percent(data, str(sheet), start, names))
    cells = sheets[sheet].map(str)
    return cells.set_axis(cells.index + 1)[start:].set_axis(names, axis=1)


def _shown_as_percent(data: bytes, sheet: str, start: int, names: list[str]) -> set[str]:
    """Only a cell's format says whether 0.04 under "Coherence (%)" is 4%, and only xlsx's is read."""
    from openpyxl import load_workbook

    with _reading("Office"), ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return set()
        rows = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[sheet].iter_rows(
            start + 1, start + header.HEAD, 1, len(names)
        )
        return {
            name
            for row in rows
            for name, cell in zip(distinct(names), row, strict=False)
            if cell.value is not None and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        }
