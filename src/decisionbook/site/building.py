"""Building the book: run the notebooks, make the pages, and only then replace the last site."""

import logging
import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.errors import BuildError, InputError, check_choice
from decisionbook.report import figure_files
from decisionbook.report.book import book_at
from decisionbook.report.execution import inherited, program, side_by_side
from decisionbook.report.published_runs import execute_in_turn
from decisionbook.report.records import chapter_notebooks, list_claims, notebooks_by_chapter
from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.parallel import count_workers
from decisionbook.runtime.run import Run
from decisionbook.site.publishing import publish, staging
from decisionbook.site.settings import meant_for, seen_from, settings_for
from decisionbook.site.source import chapters_of, installed_in_place_of, lay_out

_OUTDATED = (
    "In %s, %s did not run with this version, so the site has the package's instead. "
    'Your files are unchanged; see "An older copy" in CHANGELOG.md.'
)


def build(
    out: Path | str = "_build",
    *,
    profile: str = "paper",
    only: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    source: Path | str | None = None,
    cache: bool = True,
    fresh: bool = False,
    force: bool = False,
    jobs: int | None = None,
) -> Path:
    """Write `out/html` and `out/claims.json`, and return the front page.

    `profile` is paper or quick, `cache=False` reads no earlier result, and `jobs` limits the cores.
    `fresh` uses no kept study, and computes each at the size of the profile.
    With `only`, the site holds that chapter alone, and `parameters` may set its notebooks' values
    or its model's. `source` is a folder from `copy_book`, whose notebooks run in their own folder,
    as in JupyterLab; the chapters that it lacks come from the package. A failed or interrupted
    build changes nothing in `out`, and any build keeps the files there that no build made. One
    that is in the way, or was edited, is replaced only with `force`.
    """
    out, book = Path(out).absolute(), book_at(source)
    chapters = chapters_of(book)
    workers = count_workers(jobs)
    settings = {"profile": Run(profile=profile).profile}
    if only is not None:
        check_choice("chapter", only, chapters)
        settings |= settings_for(chapters[only][0], parameters or {})
    elif parameters:
        raise InputError("--set changes one chapter; name it with --only")
    if fresh:
        _require_data([name for name in chapters if only in (None, name)])
    with staging(out, force) as stage, _plainly_named(stage) as folder:
        lay_out(book, folder, only)
        caches = cache_folder() if cache else folder / ".cache"
        environment = inherited(caches, workers, fresh=fresh)
        environment |= figure_files.wanting(folder / figure_files.FOLDER)
        outdated: list[str] = []
        runs = []
        for notebooks in notebooks_by_chapter(folder).values():
            home = book / notebooks[0].parent.relative_to(folder) if source else None
            run = partial(_run, seen_from(home, settings), environment, home, outdated)
            runs.append(partial(run, notebooks))
        side_by_side(runs, workers)
        if outdated:
            logging.getLogger(__name__).warning(_OUTDATED, book, ", ".join(sorted(outdated)))
        _make_pages(folder, environment)
        pages = folder / "_build" / "html"
        shutil.move(folder / figure_files.FOLDER, pages / figure_files.FOLDER)
        publish(pages, list_claims(folder), stage, out, force)
    return out / "html" / "index.html"


def _run(
    settings: Mapping[str, Any],
    environment: Mapping[str, str],
    home: Path | None,
    outdated: list[str],
    notebooks: list[Path],
    stop: Event,
) -> None:
    """Run a chapter. A copy's notebook that the package has outgrown is added to `outdated`."""
    for notebook in notebooks:
        installed = installed_in_place_of(home / notebook.name) if home else None
        own = meant_for(notebook, settings)
        try:
            execute_in_turn([notebook], own, environment, home, stop)
        except BuildError:
            if stop.is_set() or not installed:
                raise
            outdated.append(notebook.name)
            shutil.copyfile(installed, notebook)
            execute_in_turn([notebook], own, environment, home, stop)


def _require_data(built: list[str]) -> None:
    for name in (name for name in built if name in chapter_names()):
        for study in Chapter(name).studies:
            if not study.optional:
                study.require_files()


@contextmanager
def _plainly_named(stage: Path) -> Iterator[Path]:
    """Where to build: in `stage`, unless its path would be read as a template, a pattern or a list."""
    if not set(str(stage)) & {*"{}[]*?$", os.pathsep}:
        yield stage
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Path(folder).resolve()


def _make_pages(stage: Path, environment: Mapping[str, str]) -> None:
    result = subprocess.run(
        [*program("jupyter_book.cli.main", "main"), "build", ".", "-q", "-W", "--keep-going"],
        cwd=stage,
        env={**os.environ, **environment, "NO_COLOR": "1"},
        capture_output=True,
        text=True,
    )
    if result.returncode:
        problems = [
            line for line in result.stderr.splitlines() if "WARNING" in line or "ERROR" in line
        ]
        raise BuildError("the pages failed to build:\n" + ("\n".join(problems) or result.stderr))
    for page in ["index", *(f"book/{name}" for name in chapter_notebooks(stage))]:
        if not (stage / "_build" / "html" / f"{page}.html").is_file():
            raise BuildError(f"Jupyter Book made no page {page}; install jupyter-book<2")
