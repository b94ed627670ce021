"""Building the book: run the notebooks, make the pages, and only then replace the last site."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import yaml
from filelock import FileLock, Timeout
from tqdm import tqdm

from decisionbook.errors import BuildError, InputError, check_choice
from decisionbook.report.execute import execute
from decisionbook.report.records import chapter_notebooks, list_claims, read_toc
from decisionbook.runtime.cache import CACHE_VARIABLE, cache_folder
from decisionbook.runtime.parallel import JOBS_VARIABLE, count_workers
from decisionbook.runtime.run import Run
from decisionbook.runtime.sources import PACKAGE

_MARK = ".decisionbook"  # in a folder that a build made, and so may replace


def book_source() -> Path:
    """The folder with `_toc.yml`: inside an installed package, or else the checkout."""
    shipped = PACKAGE / "_book"
    return shipped if shipped.is_dir() else PACKAGE.parents[1]


def build(
    out: Path | str = "_build",
    *,
    profile: str = "paper",
    only: str | None = None,
    cache: bool = True,
    jobs: int | None = None,
    source: Path | str | None = None,
) -> Path:
    """Write `out/html` and `out/claims.json`, and return the front page.

    With `only`, the site holds that chapter alone. `source` is a folder laid out like the
    repository, with edited notebooks. A failed or interrupted build changes nothing in `out`.
    """
    out, source = Path(out).absolute(), Path(source or book_source())
    run, workers = Run(profile=profile), count_workers(jobs)
    if not (source / "_toc.yml").is_file():
        raise InputError(f"{source} has no _toc.yml, so it is not a copy of the book")
    if only is not None:
        check_choice("chapter", only, chapter_notebooks(source))
    with _staging(out) as stage:
        _copy_source(source, stage, only)
        caches = cache_folder() if cache else stage / ".cache"
        environment = {CACHE_VARIABLE: str(caches), JOBS_VARIABLE: str(workers)}
        notebooks = tqdm(chapter_notebooks(stage).items(), leave=False, disable=None)
        for name, notebook in notebooks:
            notebooks.set_description(name)
            execute(notebook, {"profile": run.profile}, environment)
        _make_pages(stage, environment)
        _publish(stage, out)
    return out / "html" / "index.html"


@contextmanager
def _staging(out: Path) -> Iterator[Path]:
    """An empty folder on the same disk as the site, held by one build at a time."""
    site, stage = out / "html", out / ".decisionbook-staging"
    if site.exists() and not (site / _MARK).exists():
        raise InputError(f"{site} was not made by decisionbook; move it or choose another --out")
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock = FileLock(out / ".decisionbook-lock").acquire(blocking=False)
    except Timeout:
        raise InputError(f"another build is writing to {out}; wait for it") from None
    except OSError as error:
        raise InputError(
            f"cannot build in {out} ({error.strerror}); choose another --out"
        ) from None
    with lock:
        _clear(stage, site)
        stage.mkdir()
        try:
            yield stage
        finally:
            _clear(stage, site)


def _clear(stage: Path, site: Path) -> None:
    """Remove the staging folder, first putting back a site that a stopped build moved aside."""
    if (stage / ".previous").exists() and not site.exists():
        (stage / ".previous").rename(site)
    shutil.rmtree(stage, ignore_errors=True)


def _copy_source(source: Path, stage: Path, only: str | None) -> None:
    for folder in ("book", "docs"):
        shutil.copytree(source / folder, stage / folder, ignore=shutil.ignore_patterns(".*"))
    shutil.copyfile(source / "_config.yml", stage / "_config.yml")
    toc = read_toc(source)
    # At the top, the front page is index.html itself and not the target of a redirect.
    (stage / f"{toc['root']}.md").rename(stage / "index.md")
    others = [name for name in chapter_notebooks(source) if only not in (None, name)]
    for part in toc["parts"]:
        part["chapters"] = [c for c in part["chapters"] if Path(c["file"]).name not in others]
    parts = [part for part in toc["parts"] if part["chapters"]]
    (stage / "_toc.yml").write_text(yaml.safe_dump({**toc, "root": "index", "parts": parts}))


def _make_pages(stage: Path, environment: Mapping[str, str]) -> None:
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    result = subprocess.run(
        [sys.executable, "-c", jupyter_book, "build", ".", "-q", "-W", "--keep-going"],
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


def _publish(stage: Path, out: Path) -> None:
    pages, claims = stage / "_build" / "html", stage / "claims.json"
    claims.write_text(json.dumps(list_claims(stage), indent=2) + "\n")
    (pages / _MARK).touch()
    if (out / "html").exists():
        (out / "html").rename(stage / ".previous")
    pages.rename(out / "html")
    claims.replace(out / "claims.json")
