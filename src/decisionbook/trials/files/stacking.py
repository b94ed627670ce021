"""From files, folders or a DataFrame to one table of cells, without the rows that are only layout."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials import columns
from decisionbook.trials.files import formats
from decisionbook.trials.files.layout import without_layout
from decisionbook.trials.files.source import Hints, NoTable, check_rows

File = str | PathLike[str]
Source: TypeAlias = File | Sequence[File] | pd.DataFrame
FILE = "file"
_BIDS_EVENTS = re.compile(r"sub-([a-zA-Z0-9]+)_.*(events|beh)\.tsv")
_REVISION = re.compile("#.+#")  # a folder in which the IBL keeps newer versions of files
_ABOUT = re.compile(r"(?i)readme|licen[cs]e|changes|changelog")


def gather(source: Source, hints: Hints) -> pd.DataFrame:
    """Files are stacked by their columns' names, and the column `file` says which a row is from."""
    if isinstance(source, pd.DataFrame):
        check_rows(len(source))
        table = source.set_axis(columns.distinct(source.columns), axis=1)
        return without_layout(
            table if table.index.is_unique else table.reset_index(drop=True), hints
        )
    paths = _paths(source)
    if len(paths) == 1 and not paths[0].is_dir():
        table = without_layout(formats.load(paths[0], hints), hints)
        return (
            table
            if FILE in table
            else pd.concat([table, pd.Series(paths[0].name, table.index, object, FILE)], axis=1)
        )
    tables, notes = {}, Counter[str]()
    for name, table, own in _load_all(paths, hints):
        tables[name] = table
        notes.update(own)
        check_rows(sum(map(len, tables.values())), max(each.shape[1] for each in tables.values()))
    if not tables:
        raise InputError(
            "no file there holds a table with known columns; name the files, and their columns"
        )
    hints.notes.append(f"Stacked {len(tables):,} files: {columns.listing(tables, 6)}.")
    hints.notes.extend(
        note if n == len(tables) else f"{note[:-1]} (in {n:,} of the files)."
        for note, n in notes.items()
    )
    return _stack(tables)


def files_in(folder: Path) -> list[Path]:
    """Its files and its subfolders', but for hidden ones and the locks that Office leaves."""
    inside = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return [
        p
        for p in inside
        if not any(part.startswith((".", "~$")) for part in p.relative_to(folder).parts)
    ]


@contextmanager
def naming_source(source: Source) -> Iterator[None]:
    """Puts the name of a lone file before a refusal."""
    paths = [] if isinstance(source, pd.DataFrame) else _paths(source)
    with _naming(paths[0].name) if len(paths) == 1 else nullcontext():
        yield


def _current_files(folder: Path) -> list[Path]:
    """Each file in its latest revision. Of a BIDS data set, only the events."""
    by_age = sorted(files_in(folder), key=lambda p: p.parent.name * (_home(p) != p.parent))
    files = sorted({_home(file) / file.name: file for file in by_age}.values())
    return [file for file in files if _BIDS_EVENTS.fullmatch(file.name)] or files


def _home(file: Path) -> Path:
    return file.parent.parent if _REVISION.fullmatch(file.parent.name) else file.parent


def _with_subject(table: pd.DataFrame, file: Path) -> pd.DataFrame:
    """BIDS has it in the file's name."""
    named = _BIDS_EVENTS.fullmatch(file.name)
    if named and not columns.candidates(list(table), "subject"):
        return table.assign(subject=named[1])
    return table


def _paths(source: File | Sequence[File]) -> list[Path]:
    listed: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if not listed or not all(isinstance(each, str | PathLike) for each in listed):
        raise InputError("trials come from a file, a list of files, a folder or a DataFrame")
    return [Path(each) for each in listed]


def _load_all(paths: list[Path], hints: Hints) -> Iterator[tuple[str, pd.DataFrame, list[str]]]:
    found = [
        (file, path.is_dir())
        for path in paths
        for file in (_current_files(path) if path.is_dir() else [path])
    ]
    for file, times in Counter(file.resolve() for file, _ in found).items():
        if times > 1:
            raise InputError(f"{file.name} is given {times} times; give each file once")
    uses, passed_over = Counter(file.name for file, _ in found), []
    arrays = [file for file, _ in found if file.suffix == ".npy" and columns.role_of(file.stem)]
    if arrays and all(file.suffix == ".npy" for file, _ in found):
        for folder in dict.fromkeys(map(_home, arrays)):
            with _naming(str(folder)):
                yield (
                    str(folder),
                    formats.load_arrays([f for f, _ in found if _home(f) == folder], hints),
                    [],
                )
        return
    for file, in_folder in found:
        name, own = file.name if uses[file.name] == 1 else str(file), replace(hints, notes=[])
        with _naming(name):
            table = (
                _load_if_trials(file, own)
                if in_folder
                else without_layout(formats.load(file, own), own)
            )
        if table is None:
            passed_over.append(name)
        else:
            yield name, _with_subject(table, file), own.notes
    if passed_over:
        hints.notes.append(
            f"Passed over {len(passed_over):,} files without trials: {columns.listing(passed_over, 10)}."
        )


def _load_if_trials(file: Path, hints: Hints) -> pd.DataFrame | None:
    if not formats.may_hold_table(file) or _ABOUT.match(file.name):
        return None
    try:
        table = without_layout(formats.load(file, hints), hints)
    except NoTable:
        return None
    return table if any(columns.is_wanted(name, hints.asked) for name in table) else None


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _stack(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    spellings: dict[str, str] = {}
    parts = []
    for name, table in tables.items():
        names = [spellings.setdefault(column.casefold(), column) for column in table]
        part = pd.concat([pd.Series(name, table.index, object), table.astype(object)], axis=1)
        part = part.set_axis(columns.distinct([FILE, *names]), axis=1)
        parts.append(part.set_axis(pd.Index([f"{row} of {name}" for row in table.index], object)))
    return pd.concat(parts)
