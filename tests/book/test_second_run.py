"""A reader runs a notebook, changes a value, and runs it again in the same kernel.

A paper's lesson gets that treatment in its chapter's `test_notebook.py`. The evidence for *Your own data* is
all kept, and has no value to change.
"""

import os
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from decisionbook.report.execution import write_kernel_spec
from decisionbook.report.records import VERDICTS, chapter_notebooks, chapter_of, figure_label

pytestmark = pytest.mark.slow

EVERY = chapter_notebooks(Path(__file__).parents[2])
CHANGES = {
    "wong-wang": 'changes = {"sigma": 0.02}',
    "wang": 'changes = {"neurons": 1000}',
    "sharma": 'changes = {"neurons": 200}',
    "cisek": 'changes = {"omega": 0.3}',
    "saxe": 'changes = {"hidden": 8}',
}
NOTEBOOKS = {name: EVERY[name] for name in EVERY if name not in [*CHANGES, "your-data-verdicts"]}


def figures(cells):
    shown = (output for cell in cells for output in cell.get("outputs", []))
    return {figure_label(each): each.data["image/png"] for each in shown if figure_label(each)}


def with_parameters(cells, assignment):
    copies = deepcopy(cells)
    for cell in copies:
        if "parameters" in cell.metadata.get("tags", []):
            cell.source += f"\n{assignment}"
    return copies


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_second_run_with_another_value_draws_every_figure_anew(name, tmp_path, monkeypatch):
    write_kernel_spec(tmp_path)
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path), prepend=os.pathsep)
    book = nbformat.read(NOTEBOOKS[name], 4)
    first = with_parameters(book.cells, 'profile = "quick"')
    second = with_parameters(first, CHANGES.get(chapter_of(NOTEBOOKS[name]), "seed = 1"))
    for cell in second:
        cell.id += "-again"
    book.cells = first + second
    NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    before, after = figures(first), figures(second)
    assert before.keys() == after.keys() and before != after
    if name.endswith(VERDICTS):
        for mark in ("You changed", "with your changes", "verdicts are for your model"):
            assert (mark in str(first), mark in str(second)) == (False, True)
