"""`mark`, on a class that hands in what classes do."""

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell

from decisionbook import InputError, copy_book, mark
from decisionbook.cli import main
from decisionbook.report.book import book_source
from decisionbook.teaching.lessons import lessons_in, students_code
from tests.book.running import Student

SAXE = book_source() / "book" / "saxe.ipynb"
STUB = "    raise NotImplementedError"


def hand_in(path, answers=(), extra=(), view=None):
    """`answers` are functions' bodies, by the exercise's number."""
    book = nbformat.read(SAXE, 4)
    exercises = [cell for cell in book.cells if "exercise" in cell.metadata.get("tags", [])]
    for number, body in dict(answers).items():
        exercises[number - 1].source = exercises[number - 1].source.replace(STUB, body)
    for cell in book.cells:
        cell.source = cell.source.replace("notebook.compare(", "print(")  # so that all would pass
        if view and "answer" in cell.metadata.get("tags", []):
            cell.source = view
    book.cells += map(new_code_cell, extra)
    path.parent.mkdir(parents=True)
    nbformat.write(book, path)


@pytest.mark.slow
def test_each_student_gets_each_exercise_whatever_else_went_wrong(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    solutions = [Student("saxe").solution(number) for number in (1, 2, 3, 4)]
    hand_in(tmp_path / "right/my work.ipynb", extra=["%time 1", *solutions], view="=It depends…")
    hand_in(
        tmp_path / "rough/book/saxe.ipynb",
        {1: "    return chance(0) + 1", 2: "    while True: print(1)", 4: "    os._exit(1)"},
        extra=["import os; open('litter', 'w')", "def broken(:", solutions[2]],
    )
    (tmp_path / "torn").mkdir()
    (tmp_path / "torn/saxe.ipynb").write_text("{")
    (tmp_path / "absent").mkdir()
    with pytest.raises(SystemExit, match="0"):
        main(["mark", "right", "rough", "torn", "absent", "--time-limit", "20"])
    assert "runs the students' code" in capsys.readouterr().err
    marks = pd.read_csv("marks.csv")
    assert marks.groupby("student")["outcome"].agg(list).to_dict() == {
        "right": ["right", "right", "right", "right", "to read"],
        "rough": ["wrong", "timed out", "right", "crashed", "unanswered", "crashed"],
        "torn": 5 * ["crashed"],
        "absent": 5 * ["missing"],
    }
    assert marks["detail"][4] == "'=It depends…"
    assert "you have 1.5, and we expect 2" in marks["detail"][5]
    assert "SyntaxError" in marks["detail"][10] and pd.isna(marks["exercise"][10])
    assert not list(tmp_path.rglob("litter"))


def test_only_what_a_students_cells_need_is_run():
    (lesson,) = (each for each in lessons_in(book_source()) if each.name == "saxe")
    book = nbformat.read(SAXE, 4)
    assert "show_figure" not in str(students_code(book, lesson))
    book.cells.append(new_code_cell("print(binomial)"))
    assert str(students_code(book, lesson)).count("show_figure") == 1


def test_bad_input_is_refused_before_any_code_runs(tmp_path):
    for name in ("one", "two"):
        copy_book(tmp_path / "class" / name, student=True)
    (tmp_path / "grades.csv").write_text("mine")
    one = tmp_path / "class/one"
    for folder, options, words in [
        (tmp_path / "class", {}, "several copies"),
        (tmp_path / "nobody", {}, "is no folder"),
        (one / "book/_static", {}, "no folder has a notebook"),
        (one, {"only": "saxxe"}, "saxe"),
        (one, {"time_limit": 0}, "time limit"),
        (one, {"out": tmp_path / "grades.csv"}, "exists"),
    ]:
        with pytest.raises(InputError, match=words):
            mark(folder, **options)
