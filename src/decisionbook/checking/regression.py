"""`check`: what do the notebooks show today that differs from the published book?"""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter, arguments, chapter_names
from decisionbook.checking.outputs import Picture, Shown, changed_texts, joined, read_shown
from decisionbook.checking.page import write_page
from decisionbook.checking.rerun import Rerun
from decisionbook.errors import BuildError, InputError, check_choice, unknown
from decisionbook.report.book import book_at
from decisionbook.report.execution import inherited, read_notebook, side_by_side
from decisionbook.report.published_runs import execute_in_turn
from decisionbook.report.records import notebooks_by_chapter
from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.outputs import Output
from decisionbook.runtime.parallel import count_workers, progress, working
from decisionbook.runtime.run import Run

TEXT = "text"  # stands for a chapter's texts and tables, and its numbers that no figure shows
_ROUNDING = 1e-4  # of a panel's range
_REDRAWN = 0.005  # of a panel's range, for what a notebook makes of results that held


@dataclass(frozen=True)
class Comparison:
    """One figure against the published one.

    `reasons` says what moved. `shift` is the largest movement of a
    plotted value as a share of its panel's range, or 1 if values came or went.
    """

    chapter: str  # such as "wong-wang"
    figure: str  # such as "fig2", or "text"
    moved: bool
    shift: float = 0.0
    reasons: tuple[str, ...] = ()
    pictures: tuple[bytes, ...] = field(default=(), repr=False)  # if moved: PNGs, then and now


def check(
    only: str | None = None,
    *,
    parameters: Mapping[str, Any] | None = None,
    source: Path | str | None = None,
    report: Path | str | None = None,
    force: bool = False,
    cache: bool = True,
    jobs: int | None = None,
) -> list[Comparison]:
    """Rerun the experiments and the notebooks, and hold all that they give against the book's.

    `only` names one chapter, such as "wong-wang", for both of its notebooks.
    With it, `parameters` may set `seed`, `profile`
    or values of its model, as for `build`. `source` is a folder from `copy_book`, whose notebooks
    are run in place of the package's; it is left as it was. `report` is an HTML file to write,
    with each moved figure as published, as now, and their difference. `cache=False` reads no
    earlier result; otherwise a published notebook that a build has run is not run again.
    `force` lets the report replace a file that is not an earlier one. `jobs` limits the cores.

    Returns a comparison for each figure, with `chapter`, `figure`, `moved`, `shift` and `reasons`;
    and for each chapter one more, named "text", for its texts, tables and other numbers.
    """
    notebooks, given = _notebooks(book_at(source), only), dict(parameters or {})
    if given and only is None:
        raise InputError("--set changes one chapter; name it with --only")
    page = None if report is None else Output(Path(report), "a check's report", force)
    if page:
        page.check()
    workers = count_workers(jobs)
    with working(cache, workers), TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        checks = [
            ChapterCheck(Chapter(name), paths, given, Path(scratch, name))
            for name, paths in notebooks.items()
        ]
        side_by_side(_notebook_runs(checks, workers), workers)
        found = [comparison for each in checks for comparison in each.comparisons()]
    if page:
        with page.writing() as path:
            write_page(found, given, path)
    return found


def _notebook_runs(checks: list["ChapterCheck"], workers: int) -> Iterator[Callable[[Event], None]]:
    """Each as soon as it is ready, so that it runs beside the next chapter's experiments."""
    with progress("experiments", len(checks)) as bar:
        for each in checks:
            each.rerun_experiments(workers)
            bar.update()
            yield each.rerun_notebooks


def _notebooks(source: Path, only: str | None) -> dict[str, list[Path]]:
    """Those of the book's chapters that this copy has. Verdicts that it lacks are the package's."""
    present = notebooks_by_chapter(source)
    names = [name for name in chapter_names() if name in present]
    if not names:
        raise InputError(f"{source} has none of the book's chapters")
    if only is not None:
        check_choice("chapter", only, names)
    own = {path.name: path for paths in present.values() for path in paths}
    return {
        name: [own.get(path.name, path) for path in Chapter(name).notebooks]
        for name in names
        if only in (None, name)
    }


class ChapterCheck:
    """All input is read when this is made, so that a fault shows before any long work."""

    def __init__(
        self, chapter: Chapter, notebooks: list[Path], given: Mapping[str, Any], folder: Path
    ) -> None:
        self.chapter, self.baseline = chapter, Baseline(chapter)
        run, changes = _settings(chapter, dict(given))
        self.rerun = Rerun(self.baseline, run, changes)
        self.settings = run.model_dump(include=set(given)) | (
            {"changes": changes} if changes else {}
        )
        for notebook in notebooks:
            read_notebook(notebook)
        self.home, self.folder = notebooks[0].parent, folder
        folder.mkdir()
        self.copies = [Path(shutil.copyfile(path, folder / path.name)) for path in notebooks]
        self.environment: dict[str, str] = {}
        self.failure: list[str] = []
        self.stale: list[str] = []

    def rerun_experiments(self, workers: int) -> None:
        self.stale = [
            f"the study {study.name} {fault}"
            for study in self.chapter.studies
            if (fault := study.fault(probe=True))
        ]
        stand_ins = self.rerun.stand_ins(self.folder)
        self.environment = inherited(cache_folder(), workers, stand_ins=stand_ins)

    def rerun_notebooks(self, stop: Event) -> None:
        for copy in self.copies:
            try:
                execute_in_turn([copy], self.settings, self.environment, self.home, stop)
            except BuildError as error:  # what a change breaks, it has moved
                self.failure.append(str(error))

    def comparisons(self) -> Iterator[Comparison]:
        now = joined(map(read_shown, self.copies))
        return compare_chapter(self.rerun, now, self.failure, self.stale)


def _settings(chapter: Chapter, given: dict[str, Any]) -> tuple[Run, dict[str, Any]]:
    """The run, and the changes to the model, which are refused here if it does not accept them."""
    run = Run(**{name: given.pop(name) for name in Run.model_fields if name in given})
    calls = [arguments(experiment, run, given) for experiment in chapter.experiments.values()]
    if given and not any("parameters" in call for call in calls):
        raise unknown("parameter", next(iter(given)), Run.model_fields)
    changed = [call["parameters"] for call in calls if "parameters" in call]
    return run, changed[0].model_dump(include=set(given)) if given else {}


def compare_chapter(
    rerun: Rerun, now: Shown, failure: Sequence[str] = (), stale: Sequence[str] = ()
) -> Iterator[Comparison]:
    chapter, published, named = rerun.baseline.chapter, rerun.baseline.shown, set[str]()
    for name in {**published.figures, **now.figures}:
        lines = [line for source in chapter.behind(name) for line in rerun.moved(source)]
        pair = published.figures.get(name), now.figures.get(name)
        shift, reasons = _judge(name, *pair, list(dict.fromkeys([*failure, *lines])))
        pictures = tuple(each.png if each else b"" for each in pair) if reasons else ()
        yield Comparison(chapter.name, name, bool(reasons), shift, tuple(reasons), pictures)
        named.update(reasons)
    lines = [
        line for name in chapter.experiments for line in rerun.moved(name) if line not in named
    ]
    texts = failure or changed_texts(published.texts, now.texts)
    rest = tuple(dict.fromkeys([*stale, *texts, *lines]))
    yield Comparison(chapter.name, TEXT, bool(rest), reasons=rest)


def _judge(
    name: str, published: Picture | None, now: Picture | None, causes: list[str]
) -> tuple[float, list[str]]:
    """A figure's shift, and why it counts as moved. `causes` are the moved numbers behind it."""
    if published is None:
        return 1.0, [f"{name} is not in the published book"]
    if now is None:
        return 1.0, [f"{name} is not shown", *causes]
    shift = now.plotted.shift_from(published.plotted)
    if shift > _ROUNDING and causes:
        return shift, causes
    if shift > _REDRAWN:
        return shift, [f"{name} plots other values"]
    return shift, [f"{name} looks otherwise"] if now.looks_unlike(published) else []
