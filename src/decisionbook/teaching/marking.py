"""`mark`: our checks, run on each student's notebooks."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pandas as pd

from decisionbook.errors import InputError, check_choice, check_count
from decisionbook.report.book import book_at
from decisionbook.report.execution import inherited, read_notebook
from decisionbook.runtime.outputs import Output, write_outputs
from decisionbook.runtime.parallel import count_workers, progress
from decisionbook.teaching.lessons import (
    Exercise,
    Lesson,
    lessons_in,
    students_code,
    title_of,
    written_answers,
)
from decisionbook.teaching.running import Outcome, run_cells
from decisionbook.trials.table import as_spreadsheet_text

_COLUMNS = ["student", "lesson", "exercise", "title", "outcome", "detail", "notebook"]


class _Work(NamedTuple):
    student: Path
    lesson: Lesson
    notebook: Path | None


def mark(
    folders: Iterable[Path | str] | Path | str,
    *,
    out: Path | str | None = None,
    only: str | None = None,
    source: Path | str | None = None,
    time_limit: int = 60,
    force: bool = False,
    jobs: int | None = None,
) -> pd.DataFrame:
    """Run the book's checks on students' answers. This runs their code, with your permissions.

    Args:
        folders: One for each student. A notebook in it is known by its name, or by its title.
        out: A CSV file for the table. It replaces only an earlier one, unless `force` is true.
        only: One lesson, such as "wong-wang". By default, each that any student has.
        source: Your own copy of the book, whose exercises and checks are then used.
        time_limit: In seconds, for each cell and each check.
        jobs: How many notebooks to run at once; by default, one a core.

    Returns:
        A row for each `student`, `lesson` and `exercise`, with its `title`, `outcome`, `detail` and
        `notebook`. Any other cell that fails adds a row without an exercise.
    """
    given = [folders] if isinstance(folders, Path | str) else folders
    students = list(dict.fromkeys(map(Path, given)))
    check_count("the time limit", time_limit)
    lessons = {lesson.name: lesson for lesson in lessons_in(book_at(source))}
    if only is not None:
        check_choice("lesson", only, lessons)
    output = None if out is None else Output(Path(out), "a table of marks", force)
    if output:
        output.check()
    work = _gather(students, [lessons[only]] if only else list(lessons.values()))
    table = _mark_all(work, time_limit, count_workers(jobs))
    if output:
        cells = table.astype(object).map(as_spreadsheet_text)
        write_outputs({output: cells.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")})
    return table


def _gather(students: list[Path], lessons: list[Lesson]) -> list[_Work]:
    found = {student: _notebooks(student, lessons) for student in students}
    handed_in = [lesson for lesson in lessons if any(own[lesson.name] for own in found.values())]
    if not handed_in:
        names = ", ".join(lesson.name for lesson in lessons)
        raise InputError(f"no folder has a notebook of {names}; give each student's folder")
    return [
        _Work(student, lesson, notebook)
        for student, own in found.items()
        for lesson in handed_in
        for notebook in own[lesson.name] or [None]
    ]


def _notebooks(student: Path, lessons: list[Lesson]) -> Mapping[str, list[Any]]:
    if not student.is_dir():
        raise InputError(f"{student} is no folder; give one for each student")
    paths = [
        path
        for path in sorted(student.rglob("*.ipynb"))
        if not any(part.startswith((".", "_build")) for part in path.relative_to(student).parts)
    ]
    if len(list(student.glob("*/_toc.yml"))) > 1:
        raise InputError(f"{student} holds several copies; give each, as in {student / '*'}")
    titles = {path: _title(path) for path in paths}
    return {
        lesson.name: [p for p in paths if p.stem == lesson.name or titles[p] == lesson.title]
        for lesson in lessons
    }


def _title(path: Path) -> str | None:
    try:
        return title_of(read_notebook(path)) or None
    except (InputError, OSError):
        return None


def _mark_all(work: list[_Work], time_limit: int, workers: int) -> pd.DataFrame:
    """Students' code gets a cache of its own, and so cannot spoil the lecturer's."""
    rows = []
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as cache,
        progress("notebooks", len(work)) as bar,
    ):
        environment = inherited(Path(cache), workers=1) | {"PYTHONDONTWRITEBYTECODE": "1"}
        pool = ThreadPoolExecutor(workers)
        try:
            for marked in pool.map(lambda each: list(_rows(each, time_limit, environment)), work):
                rows += marked
                bar.update()
        finally:
            pool.shutdown(cancel_futures=True)
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"exercise": "Int64"})


def _rows(work: _Work, time_limit: int, environment: Mapping[str, str]) -> Iterator[list[Any]]:
    student, lesson, notebook = work
    file = notebook.relative_to(student).as_posix() if notebook else ""
    for what, outcome in _outcomes(lesson, notebook, time_limit, environment).items():
        which = what[:2] if isinstance(what, Exercise) else (None, f"cell {what}")
        if outcome:
            yield [student.as_posix(), lesson.name, *which, *outcome, file]


def _outcomes(
    lesson: Lesson, notebook: Path | None, time_limit: int, environment: Mapping[str, str]
) -> Mapping[Any, Outcome | None]:
    """By exercise, and then by the number of each of the student's cells."""
    if notebook is None:
        return dict.fromkeys(lesson.exercises, Outcome("missing", "No notebook was found."))
    try:
        book = read_notebook(notebook)
    except (InputError, OSError):
        return dict.fromkeys(lesson.exercises, Outcome("crashed", "The notebook cannot be read."))
    cells: dict[Any, str] = students_code(book, lesson)
    cells |= {exercise: exercise.check for exercise in lesson.exercises if exercise.check}
    beside = {"PYTHONPATH": str(notebook.parent.absolute())}  # for modules of their own
    ran = run_cells(cells, time_limit, {**environment, **beside})
    questions = [exercise for exercise in lesson.exercises if not exercise.check]
    lost = Outcome("missing", "The answer's cell is gone; look in the notebook.")
    outcomes: dict[Any, Outcome | None] = dict.fromkeys(lesson.exercises, lost)
    for question, answer in zip(questions, written_answers(book), strict=False):
        text = answer.replace(question.blank, "").strip()
        outcomes[question] = Outcome("to read" if text else "unanswered", text)
    return outcomes | ran
