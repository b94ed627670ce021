"""A notebook that is still the published one is run once on a machine, and then comes from the cache.

So a second build is quick, and `check` judges the very run that a build made. Any other notebook is
always run, since a reader's code may read files of which we know nothing.
"""

import json
import re
from collections.abc import Iterable, Mapping
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any, NamedTuple

import nbformat

from decisionbook.report import figure_files
from decisionbook.report.book import METADATA_KEY, book_source
from decisionbook.report.execution import execute, read_notebook, set_parameters
from decisionbook.report.records import read_records
from decisionbook.runtime import cache
from decisionbook.runtime.installation import versions
from decisionbook.runtime.settings import CACHE_VARIABLE, FRESH_VARIABLE, STAND_IN_VARIABLE, using
from decisionbook.runtime.sources import package_fingerprint


class _Run(NamedTuple):
    outputs: list[dict[str, Any]]  # of each cell of code, with its number in the run
    figures: dict[str, bytes]  # by the file's name


def execute_in_turn(
    notebooks: Iterable[Path],
    parameters: Mapping[str, Any],
    environment: Mapping[str, str],
    folder: Path | None,
    stop: Event | None = None,
) -> None:
    """As `execute`, for a chapter's notebooks."""
    for notebook in notebooks:
        with using(cache=Path(environment[CACHE_VARIABLE])):
            _execute_once(notebook, parameters, environment, folder, stop)


def mark_as_published(notebook: Path) -> None:
    book = read_notebook(notebook)
    book.metadata.setdefault(METADATA_KEY, {})["code"] = _digest(book)
    nbformat.write(book, notebook)


def is_published(book: Any) -> bool:
    return book.metadata.get(METADATA_KEY, {}).get("code") == _digest(book)


def _execute_once(
    notebook: Path,
    parameters: Mapping[str, Any],
    environment: Mapping[str, str],
    folder: Path | None,
    stop: Event | None,
) -> None:
    book = read_notebook(notebook)
    set_parameters(book, parameters)
    if environment[FRESH_VARIABLE] or environment[STAND_IN_VARIABLE] or not is_published(book):
        execute(notebook, parameters, environment, stop, folder)
        return
    entry = _entry_name(notebook.stem, book, folder)
    if run := cache.read(entry):
        for cell, outputs in zip(_code_cells(book), run.outputs, strict=True):
            cell.update(outputs)
        nbformat.write(book, notebook)
    else:
        with TemporaryDirectory() as scratch:
            wanting = figure_files.wanting(Path(scratch))
            execute(notebook, parameters, {**environment, **wanting}, stop, folder)
            run = _collect(notebook, Path(scratch))
        is_rough = read_records(notebook)["warnings"]  # which a data file may yet mend
        if not is_rough and entry == _entry_name(notebook.stem, book, folder):
            cache.write(entry, run)
    figure_files.deliver(run.figures, environment)


def _collect(notebook: Path, figures: Path) -> _Run:
    outputs = [
        {"outputs": cell.outputs, "execution_count": cell.execution_count}
        for cell in _code_cells(read_notebook(notebook))
    ]
    return _Run(outputs, {file.name: file.read_bytes() for file in figures.iterdir()})


def _entry_name(name: str, book: Any, folder: Path | None) -> str:
    """Of the package as it is on disk, since the notebook's own Python imports it anew."""
    package = package_fingerprint("kept/*", "fitting/*.html", "report/*.js")
    files = (place / "references.bib" for place in (book_source() / "book", folder or Path()))
    references = sorted({file.read_text(encoding="utf-8") for file in files if file.is_file()})
    return cache.name_of(name, json.dumps([_digest(book), package, versions(), references]))


def _digest(book: Any) -> str:
    """Without the address that a workflow writes into the cell for Colab."""
    code = [
        re.sub(r'^repository = ".*"', "", cell.source, flags=re.M) for cell in _code_cells(book)
    ]
    return sha256(json.dumps(code).encode()).hexdigest()[:16]


def _code_cells(book: Any) -> list[Any]:
    return [cell for cell in book.cells if cell.cell_type == "code"]
