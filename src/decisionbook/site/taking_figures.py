"""`figure`: one of the book's figures as a file, and the numbers that it plots."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import nbformat
import pandas as pd

from decisionbook.errors import BuildError, InputError, check_choice
from decisionbook.report import figure_files
from decisionbook.report.book import book_at
from decisionbook.report.execution import execute, inherited, read_notebook
from decisionbook.report.records import chapter_notebooks, figure_label
from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.outputs import Output, check_outputs, write_outputs
from decisionbook.runtime.parallel import count_workers
from decisionbook.site.settings import seen_from, settings_for

_PICTURES = ("pdf", "svg", "png")
_SHOWING = ("show_figure", "show_gaps")


class _Place(NamedTuple):
    notebook: Path
    cell: int
    alt: str


def figure(
    label: str | None = None,
    *,
    out: Path | str | None = None,
    data: Path | str | None = None,
    force: bool = False,
    source: Path | str | None = None,
    parameters: Mapping[str, Any] | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """Run a notebook as far as the figure with this `label`, and return a table of what it plots.

    The table has `panel`, `series`, `x` and `y`, and the panel's `title`, `x_label` and `y_label`.
    Where there are any, it has the `low` and `high` ends of error bars, an image's `value` and
    `value_label`, arrows' `dx` and `dy`, the `curve` of a series that has several, and the `x_name`
    or `y_name` of a place on an axis of words or dates. A figure is refused if its notebook has by
    then used a study that is not current.
    `data` is a CSV file to write it to, and `out` a PDF, SVG or PNG file for the picture.
    Each replaces only an earlier one of its kind, unless `force` is true.
    `source` and `parameters` are as for `build`.

    Without a label, it lists every figure's `label`, its `notebook`, and what it `shows`.
    """
    places = _places(book_at(source))
    if label is None:
        if out or data or parameters:
            raise InputError(
                "name the figure to draw, such as ww-fig2; leave out all else for a list"
            )
        rows = [(name, place.notebook.stem, place.alt) for name, place in places.items()]
        return pd.DataFrame(rows, columns=["label", "notebook", "shows"])
    check_choice("figure", label, places)
    files = _destinations(out, data, force)
    check_outputs(files.values(), [places[label].notebook])
    drawn = _draw(label, places[label], tuple({"csv", "png", *files}), parameters or {}, jobs)
    if data and "csv" not in drawn:
        raise InputError(
            f"{label} plots no numbers, so it has no data to write; ask only for its picture"
        )
    write_outputs({output: drawn[kind] for kind, output in files.items()})
    if "csv" not in drawn:
        return pd.DataFrame(columns=figure_files.COLUMNS)
    return pd.read_csv(BytesIO(drawn["csv"]), converters=dict.fromkeys(figure_files.TEXTS, str))


def _destinations(
    out: Path | str | None, data: Path | str | None, force: bool
) -> dict[str, Output]:
    """By format."""
    files = {"csv": Output(Path(data), "a figure's data", force)} if data else {}
    if out:
        kind = Path(out).suffix.lower().removeprefix(".")
        if kind not in _PICTURES:
            raise InputError(
                f"the picture's name must end in .pdf, .svg or .png, and {out} does not"
            )
        files[kind] = Output(Path(out), "a figure's picture", force)
    return files


def _draw(
    label: str,
    place: _Place,
    formats: tuple[str, ...],
    parameters: Mapping[str, Any],
    jobs: int | None,
) -> dict[str, bytes]:
    """The figure's files, by format."""
    home = place.notebook.parent
    settings = seen_from(home, settings_for(place.notebook, parameters))
    book = read_notebook(place.notebook)
    del book.cells[place.cell + 1 :]
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy, folder = Path(scratch, place.notebook.name), Path(scratch, figure_files.FOLDER)
        nbformat.write(book, copy)
        environment = inherited(cache_folder(), count_workers(jobs))
        is_quick = settings.get("profile") == "quick"
        environment |= figure_files.wanting(folder, formats, only=label, quick=is_quick)
        execute(copy, settings, environment, folder=home)
        drawn = {path.suffix[1:]: path.read_bytes() for path in folder.iterdir()}
    if figure_files.REFUSAL in drawn:
        raise InputError(drawn[figure_files.REFUSAL].decode())
    if not drawn:
        raise BuildError(f"{place.notebook.name} ran, but did not show {label}")
    return drawn


def _places(root: Path) -> dict[str, _Place]:
    """By label. A reader's copy may have a figure in its code that is not in its outputs yet."""
    places = {}
    for notebook in chapter_notebooks(root).values():
        for number, cell in enumerate(read_notebook(notebook).cells):
            shown = {
                figure_label(output): output.metadata["image/png"]["alt"]
                for output in cell.get("outputs", [])
                if figure_label(output)
            }
            in_code = list(_labels_in(cell.source)) if cell.cell_type == "code" else []
            for label in in_code or shown:
                places[label] = _Place(notebook, number, shown.get(label, ""))
    return places


def _labels_in(code: str) -> Iterator[str]:
    with suppress(SyntaxError):  # IPython's own commands
        for node in ast.walk(ast.parse(code)):
            match node:
                case ast.Call(func=ast.Attribute(attr=called), args=[*_, ast.Constant(str(label))]):
                    if called in _SHOWING:
                        yield label
