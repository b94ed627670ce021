"""A lesson's exercises, and the cells of a student's notebook that their answers may need."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from symtable import SymbolTable, symtable
from typing import Any, NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

from decisionbook.report.execution import read_notebook
from decisionbook.report.records import chapter_notebooks

_HEADING = re.compile(r"\*\*Exercise (\d+)\. (.*?)\*\*")
_CHECKING = "notebook.checking()"


class Exercise(NamedTuple):
    number: int
    title: str
    check: str  # code, after the imports that it needs; empty for an open question
    blank: str = ""  # what an open question's cell holds until it is answered


class Lesson(NamedTuple):
    name: str
    title: str
    exercises: list[Exercise]
    code: set[str]  # of each cell, without its check


def lessons_in(source: Path) -> list[Lesson]:
    books = {name: read_notebook(path) for name, path in chapter_notebooks(source).items()}
    lessons = [
        Lesson(name, title_of(book), _exercises(book), set(_code_of(book).values()))
        for name, book in books.items()
    ]
    return [lesson for lesson in lessons if lesson.exercises]


def title_of(book: Any) -> str:
    texts = (cell.source for cell in book.cells if cell.cell_type == "markdown")
    return next((text.partition("\n")[0] for text in texts if text.startswith("# ")), "")


def _exercises(book: Any) -> list[Exercise]:
    """Each is a heading in bold, and then a cell with the tag `exercise` or `answer`."""
    exercises, imports, heading = [], list[ast.stmt](), None
    for cell in book.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown" and not tags:
            heading = _HEADING.search(cell.source) or heading
        if cell.cell_type == "code" and "remove-cell" not in tags:
            statements = _parse(cell.source) or []
            imports += [s for s in statements if isinstance(s, ast.Import | ast.ImportFrom)]
        if heading and "exercise" in tags:
            check = _as_code([*imports, *filter(_is_check, statements)])
            exercises.append(Exercise(int(heading[1]), heading[2], check))
        elif heading and "answer" in tags:
            exercises.append(Exercise(int(heading[1]), heading[2], "", cell.source))
    return exercises


def students_code(book: Any, lesson: Lesson) -> dict[int, str]:
    """By the cell's number: those that they changed, and the lesson's that those need.

    Their own checks are left out, as they are not trusted.
    """
    cells = _code_of(book)
    kept = {number for number, code in cells.items() if code not in lesson.code}
    names = {number: names_in(code) for number, code in cells.items()}
    needed = {name for each in lesson.exercises for name in names_in(each.check).free}
    needed |= {name for number in kept for name in names[number].read}
    while True:
        needed |= {name for number in kept for name in names[number].free}
        more = {number for number in cells if names[number].bound & needed} - kept
        if not more:
            return {number: cells[number] for number in sorted(kept)}
        kept |= more


def _code_of(book: Any) -> dict[int, str]:
    cells = {}
    for number, cell in enumerate(book.cells, 1):
        if cell.cell_type == "code":
            statements = _parse(cell.source)
            own = [each for each in statements or [] if not _is_check(each)]
            cells[number] = cell.source if statements is None else _as_code(own)
            if "parameters" in cell.metadata.get("tags", []):
                cells[number] += '\nprofile = "quick"'  # in case a figure's cell must run
    return cells


class Names(NamedTuple):
    """Those of a notebook's own that a cell uses."""

    bound: set[str]
    read: set[str]

    @property
    def free(self) -> set[str]:
        return self.read - self.bound


def names_in(code: str) -> Names:
    try:
        top = symtable(code, "cell", "exec")
    except (SyntaxError, ValueError):
        return Names(set(), set())
    bound = {each.get_name() for each in top.get_symbols() if each.is_local()}
    return Names(bound, set(_globals_read(top)))


def _globals_read(scope: SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced())
    for inner in scope.get_children():
        yield from _globals_read(inner)


def written_answers(book: Any) -> list[str]:
    return [cell.source for cell in book.cells if "answer" in cell.metadata.get("tags", [])]


def _parse(source: str) -> list[ast.stmt] | None:
    try:
        return ast.parse(TransformerManager().transform_cell(source)).body
    except (SyntaxError, ValueError):
        return None


def _is_check(statement: ast.stmt) -> bool:
    items = statement.items if isinstance(statement, ast.With) else []
    return any(ast.unparse(item.context_expr) == _CHECKING for item in items)


def _as_code(statements: list[ast.stmt]) -> str:
    return "\n".join(map(ast.unparse, statements))
