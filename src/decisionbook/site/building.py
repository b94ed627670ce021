"""Building the book: run the notebooks, make the pages, and only then replace the last site."""

import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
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
from decisionbook.site.settings import seen_from, settings_for
from decisionbook.site.source import lay_out


def build(
    out: Path | str = "_build",
    *,
    profile: str = "paper",
    only: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    source: Path | str | None = None,
    cache: bool = True,
    fresh: bool = False,
    jobs: int | None = None,
) -> Path:
    """Write `out/html` and `out/claims.json`, and return the front page.

    `profile` is paper or quick, `cache=False` reads no earlier result, and `jobs` limits the cores.
    `fresh` uses no kept study, and computes each at the size of the profile.
    With `only`, the site holds that chapter alone, and `parameters` may set its notebooks' values
    or its model's. `source` is a folder from `copy_book`, whose notebooks run in their own folder,
    as in JupyterLab. A failed or interrupted build changes
    nothing in `out`, and any build keeps the files there that no build made.
    """
    out, book = Path(out).absolute(), book_at(source)
    chapters, workers = notebooks_by_chapter(book), count_workers(jobs)
    settings = {"profile": Run(profile=profile).profile}
    if only is not None:
        check_choice("chapter", only, chapters)
        settings |= settings_for(chapters[only][0], parameters or {})
    elif parameters:
        raise InputError("--set changes one chapter; name it with --only")
    if fresh:
        _require_data([name for name in chapters if only in (None, name)])
    with staging(out) as stage, _plainly_named(stage) as folder:
        lay_out(book, folder, only)
        caches = cache_folder() if cache else folder / ".cache"
        environment = inherited(caches, workers, fresh=fresh)
        environment |= figure_files.wanting(folder / figure_files.FOLDER)
        runs = []
        for name, notebooks in notebooks_by_chapter(folder).items():
            home = chapters[name][0].parent if source else None
            runs.append(
                partial(execute_in_turn, notebooks, seen_from(home, settings), environment, home)
            )
        side_by_side(runs, workers)
        _make_pages(folder, environment)
        pages = folder / "_build" / "html"
        shutil.move(folder / figure_files.FOLDER, pages / figure_files.FOLDER)
        publish(pages, list_claims(folder), stage, out)
    return out / "html" / "index.html"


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
