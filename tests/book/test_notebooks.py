"""What nbval and papermill take on trust about the committed notebooks."""

import ast
import builtins
import re
from pathlib import Path

import nbformat
import pytest

import decisionbook
from decisionbook.checking.outputs import VARIES
from decisionbook.report.published_runs import is_published
from decisionbook.report.records import (
    VERDICTS,
    chapter_notebooks,
    chapter_of,
    figure_label,
    read_chapters,
    read_records,
)
from decisionbook.teaching.lessons import names_in

ROOT = Path(__file__).parents[2]
NOTEBOOKS = chapter_notebooks(ROOT)
PAPERS = [name for name in NOTEBOOKS if name + VERDICTS in NOTEBOOKS]
IN_A_COPY = [*PAPERS, "experiments"]
SCREEN, WIDTH = 40, 88  # lines with the caption, and characters


def among(names):
    return pytest.mark.parametrize("path", [NOTEBOOKS[name] for name in names], ids=list(names))


every_notebook = among(NOTEBOOKS)
every_lesson = among([name for name in NOTEBOOKS if not name.endswith(VERDICTS)])
every_paper = among(PAPERS)
every_copied = among(IN_A_COPY)


def cells(path, kind="code", tag=None):
    found = (cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind)
    return [cell for cell in found if tag in (None, *cell.metadata.get("tags", []))]


def is_folded(cell):
    return bool({"remove-input", "hide-input", "remove-cell"} & set(cell.metadata.get("tags", [])))


def outputs(path):
    return [output for cell in cells(path) for output in cell.outputs]


def text(path):
    """All of the Markdown that a reader sees."""
    computed = (output.get("data", {}).get("text/markdown", "") for output in outputs(path))
    return "\n".join([*(cell.source for cell in cells(path, "markdown")), *computed])


@every_notebook
def test_outputs_are_committed_at_the_papers_scale(path):
    assert all(cell.execution_count for cell in cells(path))
    assert not read_records(path)["warnings"]
    assert is_published(nbformat.read(path, 4)), "its code was edited; run `make refresh`"


@every_notebook
def test_the_parameters_cell_holds_only_literals(path):
    (cell,) = cells(path, tag="parameters")
    assert "paper" in [ast.literal_eval(line.value) for line in ast.parse(cell.source).body]


@every_notebook
def test_the_text_reads_without_sphinx(path):
    prose = re.sub(r"```python.*?```", "", text(path), flags=re.S)
    assert not re.findall(r"\{[\w:]+\}`|```\{|^\([\w-]+\)=|^:::|\bnan\b", prose, flags=re.M)


@every_notebook
def test_figures_have_a_label_a_caption_and_alt_text(path):
    drawn = [output for output in outputs(path) if "image/png" in output.get("data", {})]
    assert drawn
    for figure in drawn:
        assert re.search(f'<a id="{figure_label(figure)}"></a>\\S', text(path))
        assert figure.metadata["image/png"].alt


@every_notebook
def test_links_lead_to_labels(path):
    labels = re.findall(r'<a id="([\w-]+)"></a>', text(path))
    assert len(labels) == len(set(labels))
    for name, label in re.findall(r"\]\((?:([\w-]+)\.ipynb)?#([\w-]+)\)", text(path)):
        assert label in read_records(NOTEBOOKS[name or path.stem])["labels"], (name, label)


@every_notebook
def test_folded_cells_stay_folded_in_jupyter_and_in_colab(path):
    for cell in cells(path):
        if is_folded(cell):
            assert cell.metadata.jupyter.source_hidden and cell.metadata.cellView == "form"
            assert cell.source.startswith("# @title ")


@every_notebook
def test_no_cell_is_excused_from_comparison(path):
    assert not cells(path, tag=VARIES)


@every_notebook
def test_kept_studies_are_listed_once_and_never_where_a_paper_is_drawn(path):
    lists = [cell for cell in cells(path) if "show_studies" in cell.source]
    assert len(lists) == (path.stem not in IN_A_COPY)
    assert "**Kept study**" not in text(path)


@every_notebook
def test_outputs_hold_no_warning_no_progress_and_no_local_path(path):
    assert not [output for output in outputs(path) if output.get("name") == "stderr"]
    stored = re.sub(r'"image/png": ".*"', "", path.read_text(encoding="utf-8"))
    assert not re.search(r'[\s"\'(]/\w+/[\w.]+/|Running for \d', stored)


@every_notebook
def test_the_first_cell_is_every_chapters_and_does_nothing_outside_colab(path, monkeypatch):
    source = cells(path)[0].source
    assert source == cells(NOTEBOOKS["wong-wang"])[0].source
    monkeypatch.setattr("subprocess.run", lambda *_, **__: pytest.fail("it ran a program"))
    exec(source, names := {})
    assert names["repository"] == ""


@every_lesson
def test_a_chapter_opens_with_its_lessons(path):
    opening = cells(path, "markdown")[0].source
    assert "What you will learn" in opening
    assert "What we found" in opening


@among([name for name in NOTEBOOKS if not name.endswith(VERDICTS) and name != "experiments"])
def test_run_all_reveals_no_answer(path):
    """A solution is Markdown, which no kernel runs, and which stays folded."""
    exercises, solutions = cells(path, tag="exercise"), cells(path, "markdown", "solution")
    assert len(exercises) + len(cells(path, "markdown", "answer")) == len(solutions) >= 3
    for cell in exercises:
        assert [output.data["text/plain"] for output in cell.outputs] == ["Not answered yet."]
    for cell in solutions:
        assert re.fullmatch(r'<details class="solution">.*</details>', cell.source, re.S)


@every_paper
def test_a_lesson_says_how_long_it_and_each_exercise_take(path):
    opening = cells(path, "markdown")[0].source
    timed = re.findall(r"\*\*Exercise (\d)\. .*?\*\* \((\d+) minutes\)", text(path))
    assert [int(number) for number, _ in timed] == list(range(1, len(timed) + 1))
    assert len(timed) == len(cells(path, "markdown", "solution")) >= 5
    assert len(cells(path, "markdown", "answer")) == 1
    minutes = sum(int(minutes) for _, minutes in timed)
    assert re.search(rf"How long it takes.*, and {minutes} (minutes )?for", opening)


def borrowed(path):
    """Each cell of code, with the cells that define each name that it takes from others."""
    names = [(cell, names_in(cell.source)) for cell in cells(path)[1:]]
    for cell, own in names:
        taken = own.free - set(dir(builtins))
        yield cell, {name: [c for c, its in names if name in its.bound] for name in taken}


def is_imported(name, cell):
    imports = (s for s in ast.parse(cell.source).body if isinstance(s, ast.Import | ast.ImportFrom))
    return any(name in names_in(ast.unparse(each)).bound for each in imports)


@every_copied
def test_no_exercise_and_no_folded_cell_needs_more_than_imports(path):
    for cell, taken in borrowed(path):
        if is_folded(cell) or "exercise" in cell.metadata.get("tags", []):
            for name, homes in taken.items():
                assert all(is_imported(name, home) for home in homes), name


@every_copied
def test_cells_can_run_again_in_any_order(path):
    """No cell overwrites what another needs."""
    for _, taken in borrowed(path):
        for name, homes in taken.items():
            assert len(homes) == 1 or all(is_imported(name, home) for home in homes), name


@among([name for name in IN_A_COPY if name != "your-data"])
def test_a_figure_takes_nothing_from_another_figures_cell(path):
    for _, taken in borrowed(path):
        for name, homes in taken.items():
            assert not any("show_figure" in home.source for home in homes), name


@every_paper
def test_a_papers_figures_are_drawn_in_sight_in_cells_that_fit_a_screen(path):
    (from_nothing,) = cells(path, tag="from-nothing")
    assert "decisionbook" not in from_nothing.source
    for cell in cells(path):
        lines = cell.source.splitlines()
        if is_folded(cell):
            assert not any(map(figure_label, cell.outputs))
        else:
            assert len(lines) <= SCREEN, lines[0]
            assert max(map(len, lines)) <= WIDTH, lines[0]


@every_copied
def test_a_papers_figures_need_only_public_names(path):
    _colab, *code = (cell.source for cell in cells(path))
    assert private_names("\n".join(code)) == []


def private_names(code):
    nodes = list(ast.walk(ast.parse(code)))
    imported = [
        alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names
    ]
    imported += [
        f"{node.module}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    ]
    public = {f"decisionbook.{name}" for name in decisionbook.__all__}
    found = [name for name in imported if name.startswith("decisionbook") and name not in public]
    for node in nodes:
        match node:
            case ast.Attribute(value=ast.Name(id=owner)) if f"decisionbook.{owner}" in imported:
                if node.attr not in getattr(getattr(decisionbook, owner), "__all__", [node.attr]):
                    found.append(ast.unparse(node))
    return found


@pytest.mark.parametrize(
    "code",
    [
        "from decisionbook.chapters.wang import figures",
        "import decisionbook.report.showing",
        "from decisionbook import wong_wang; wong_wang.simulation.stream",
    ],
)
def test_a_private_name_is_noticed(code):
    assert len(private_names(code)) == 1


@every_paper
def test_every_claim_has_its_figure_and_every_drawn_figure_its_nearness(path):
    chapter = read_chapters(ROOT)[chapter_of(path)]
    assert {claim["figure"] for claim in chapter["claims"]} <= chapter["labels"]
    assert not read_records(path)["claims"]
    for original in chapter["originals"]:
        if original["label"]:
            assert original["label"] in read_records(path)["pictures"]
            assert original["nearness"] or original["number"] == "Figure 1", original["number"]


def test_the_sample_to_download_holds_the_chapters_simulated_trials(capsys):
    path = NOTEBOOKS["your-data"]
    _colab, parameters, imports, reading, *_ = (cell.source for cell in cells(path))
    exec("\n".join([parameters, imports, reading]), names := {})
    sample = decisionbook.read_trials(path.with_name("simulated-trials.csv"))
    assert sample.astype(float).equals(names["trials"].astype(float))
    assert "SIMULATED" in capsys.readouterr().out
