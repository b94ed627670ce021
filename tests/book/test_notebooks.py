"""What nbval and papermill take on trust about the committed notebooks."""

import ast
import re
from pathlib import Path

import nbformat
import pytest

from decisionbook.report.records import chapter_notebooks, read_records

NOTEBOOKS = chapter_notebooks(Path(__file__).parents[2])
pytestmark = pytest.mark.parametrize("path", NOTEBOOKS.values(), ids=NOTEBOOKS)


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def test_outputs_are_committed_at_the_papers_scale(path):
    assert all(cell.execution_count for cell in code_cells(path))
    assert not read_records(path)["warnings"]


def test_the_parameters_cell_holds_only_literals(path):
    (cell,) = (c for c in code_cells(path) if "parameters" in c.metadata.get("tags", []))
    assert "paper" in [ast.literal_eval(line.value) for line in ast.parse(cell.source).body]


def test_figures_have_a_caption_and_alt_text(path):
    cells = code_cells(path)
    drawing = [c for c in cells if any("image/png" in o.get("data", {}) for o in c.outputs)]
    assert drawing
    for cell in drawing:
        assert cell.metadata.mystnb.figure.caption
        assert cell.metadata.mystnb.image.alt


def test_outputs_hold_no_warning_and_no_local_path(path):
    outputs = [output for cell in code_cells(path) for output in cell.outputs]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert not re.search(
        r'[\s"\'(]/\w+/[\w.]+/', re.sub(r'"image/png": ".*"', "", path.read_text())
    )
