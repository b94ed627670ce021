import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell

from decisionbook import copy_book, published
from decisionbook.report.book import book_source
from decisionbook.report.records import read_chapters
from decisionbook.runtime.results import where

MINE = """
import matplotlib.pyplot as plt
from decisionbook import notebook

figure, ax = plt.subplots()
ax.plot([seed, changes.get("sigma", 0)], label="mine")
notebook.show_figure(figure, "my-figure")
"""
UNKEPT_STUDY = """
from decisionbook import notebook
from decisionbook.runtime import studies

for listener in studies.listeners:
    plan = studies.Study(notebook.say, "mine")
    listener(studies.Use(plan, ["all"], studies.Fault("missing", "", "study mine"), False))
"""


def test_the_list_has_every_figure_of_the_book(command):
    chapters = read_chapters(book_source()).values()
    labels = [line.split()[0] for line in command("figure").splitlines()]
    assert sorted(labels) == sorted(label for each in chapters for label in each["pictures"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ww-fig22 --out f.pdf", "did you mean 'ww-fig2'"),
        ("ww-fig2", "--out FILE or --data FILE"),
        ("--out f.pdf", "name the figure"),
        ("--set sigma=1", "name the figure"),
        ("ww-fig2 --out f.jpg", ".pdf, .svg or .png"),
        ("ww-fig2 --out f.pdf --data ./f.pdf", "name two files"),
        ("ww-fig2 --out absent/f.pdf", "no folder"),
        ("ww-fig2 --out f.pdf --set sigmaa=1", "did you mean 'sigma'"),
        ("ww-fig2 --out f.pdf --source .", "no _toc.yml"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, tmp_path, line, cause):
    assert cause in command(f"figure {line}", 2)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_figure_keeps_its_text_and_its_table_has_the_published_values(command, tmp_path):
    command("figure ww-fig2 --out f.SVG --data f.csv --set j_self=0.36 --set profile=quick")
    assert ">your model</text>" in (tmp_path / "f.SVG").read_text(encoding="utf-8")
    table = pd.read_csv("f.csv")
    assert list(table)[:4] == ["panel", "series", "x", "y"]
    assert {"your model", "your model, errors"} <= set(where(table, panel="b")["series"])
    monkeys = where(table, panel="b", series="monkeys")["y"].tolist()
    assert monkeys == pytest.approx(1000 * published("roitman2002-behaviour")["rt_correct"])


@pytest.mark.slow
def test_a_diagram_has_no_data_and_then_nothing_is_written(command, tmp_path):
    assert "plots no numbers" in command("figure ww-fig1 --out f.pdf --data f.csv", 2)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_readers_new_figure_is_drawn_and_no_later_cell_runs(command, tmp_path):
    path = copy_book(tmp_path / "mine") / "book/wong-wang.ipynb"
    book = nbformat.read(path, 4)
    book.cells[3:] = [new_code_cell(MINE), new_code_cell("1 / 0")]
    nbformat.write(book, path)
    before = path.read_bytes()
    command("figure my-figure --source mine --out f.pdf --data f.csv --set seed=3 --set sigma=0.5")
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
    assert pd.read_csv("f.csv")["y"].tolist() == [3, 0.5]
    assert path.read_bytes() == before


@pytest.mark.slow
def test_a_figure_whose_study_is_not_current_is_refused(command, tmp_path):
    path = copy_book(tmp_path / "mine") / "book/wong-wang.ipynb"
    book = nbformat.read(path, 4)
    book.cells[3:] = [new_code_cell(UNKEPT_STUDY), new_code_cell(MINE)]
    nbformat.write(book, path)
    refusal = command("figure my-figure --source mine --out f.pdf --data f.csv", 2)
    assert "rough numbers, since the study mine is missing" in refusal
    assert not list(tmp_path.glob("f.*"))
