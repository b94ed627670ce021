"""The book's source: copying it out, and laying it out for a build.

A copy holds the lessons, which use public names alone. What it lacks comes from the installed book.
"""

import filecmp
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import yaml

from decisionbook.errors import InputError
from decisionbook.report.book import book_source
from decisionbook.report.execution import read_notebook
from decisionbook.report.records import notebooks_by_chapter, read_toc
from decisionbook.runtime.files import filling, is_draft
from decisionbook.site import launch

_SETTINGS = ("_config.yml", "_toc.yml")


def copy_book(folder: Path | str, *, student: bool = False) -> Path:
    """Copy the lessons into a new folder, to edit and `build(source=folder)`.

    For a `student` they have no solutions, and their checks still work.
    If it is stopped, there is no copy. The other chapters stay in the package.
    """
    folder = Path(folder)
    if folder.exists() and not (folder.is_dir() and all(map(_is_left_over, folder.iterdir()))):
        raise InputError(f"{folder} is in use; name a new or empty folder")
    with filling(folder) as draft:
        _copy(_for_a_reader(), draft)
        for path in with_solutions(draft) if student else ():
            book = read_notebook(path)
            book.cells = [cell for cell in book.cells if not _is_solution(cell)]
            nbformat.write(book, path)
    return folder


def with_solutions(copy: Path) -> list[Path]:
    notebooks = sorted(copy.glob("book/*.ipynb"))
    return [path for path in notebooks if any(map(_is_solution, read_notebook(path).cells))]


def _is_solution(cell: Any) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def _is_left_over(path: Path) -> bool:
    """From a copy that was killed."""
    if path.name in _SETTINGS:
        return filecmp.cmp(path, book_source() / path.name, shallow=False)
    return is_draft(path)


def _for_a_reader() -> dict[str, Path]:
    return {
        name: path
        for name, path in book_files(book_source()).items()
        if not (name.startswith("docs/") or _needs_private_names(path))
    }


def _needs_private_names(path: Path) -> bool:
    return path.suffix == ".ipynb" and b"decisionbook.chapters" in path.read_bytes()


def book_files(source: Path) -> dict[str, Path]:
    """By their names within `source`, but for hidden ones."""
    paths = [*(source / name for name in _SETTINGS), *source.glob("book/**/*")]
    paths += source.glob("docs/**/*")
    files = {path.relative_to(source).as_posix(): path for path in paths if path.is_file()}
    return {name: path for name, path in files.items() if "/." not in name}


def _copy(files: Mapping[str, Path], target: Path) -> None:
    """Contents only: an installed package's files may be read-only."""
    for name, path in files.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target / name)


def chapters_of(source: Path) -> dict[str, list[Path]]:
    """Those that it lists, whether it holds them or the installed book does."""
    parts = read_toc(source)["parts"]
    listed = {Path(entry["file"]).name for part in parts for entry in part["chapters"]}
    installed = notebooks_by_chapter(book_source())
    return {name: installed[name] for name in installed if name in listed} | notebooks_by_chapter(
        source
    )


def lay_out(source: Path, stage: Path, only: str | None) -> None:
    """The source over the installed book, with only the chapters to build."""
    _copy(book_files(book_source()) | book_files(source), stage)
    launch.write_address(stage, launch.repository())  # for a notebook that a reader downloads
    toc = read_toc(source)
    # At the top, the front page is index.html itself and not the target of a redirect.
    (stage / f"{toc['root']}.md").rename(stage / "index.md")
    chapters = notebooks_by_chapter(stage)
    others = [path.stem for name in chapters if only not in (None, name) for path in chapters[name]]
    for part in toc["parts"]:
        part["chapters"] = [c for c in part["chapters"] if Path(c["file"]).name not in others]
    parts = [part for part in toc["parts"] if part["chapters"]]
    (stage / "_toc.yml").write_text(yaml.safe_dump({**toc, "root": "index", "parts": parts}))


def installed_in_place_of(notebook: Path) -> Path | None:
    """The installed book's own, if `notebook` is another version of it that needs private names."""
    installed = book_source() / "book" / notebook.name
    if not (notebook.is_file() and installed.is_file()):
        return None
    is_another = notebook.read_bytes() != installed.read_bytes()
    return installed if is_another and _needs_private_names(notebook) else None
