"""Sabotage a copy of the project, and see the other checks turn red."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PACKAGE = "src/decisionbook"
CHAPTER = f"{PACKAGE}/chapters/wong_wang"
NOTEBOOK = "book/wong-wang.ipynb"
NBVAL = ("-m", "pytest", "--nbval", "--nbval-current-env", NOTEBOOK)
# What `check` does for one experiment, since an edit makes it recompute a whole chapter.
ONE_EXPERIMENT = """
import sys
from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter
from decisionbook.checking.rerun import Rerun
from decisionbook.runtime.run import Run
sys.exit("; ".join(Rerun(Baseline(Chapter(sys.argv[1])), Run(), {}).moved(sys.argv[2])) or 0)
"""


class Copy:
    def __init__(self, root):
        self.root = root
        left_out = shutil.ignore_patterns(".*", "_build", "__pycache__", "node_modules", "my-book")
        shutil.copytree(ROOT, root, ignore=left_out)

    def edit(self, file, old, new):
        path = self.root / file
        assert old in path.read_text(encoding="utf-8")
        path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")

    def fails(self, *arguments):
        return self.runs(1, *arguments)

    def runs(self, status, *arguments):
        """The output of a Python that must exit with this status. It shares the warm cache."""
        result = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.root,
            env={**os.environ, "PYTHONPATH": str(self.root / "src")},
            capture_output=True,
            text=True,
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result.stdout + result.stderr

    def moved(self):
        """Why each output of the Wong-Wang chapter moved."""
        output = self.fails("-m", "decisionbook", "check", "--only", "wong-wang", "--json")
        found, _ = json.JSONDecoder().raw_decode(output)
        return {each["figure"]: " ".join(each["reasons"]) for each in found if each["moved"]}


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path / "project")


@pytest.mark.parametrize(
    ("chapter", "experiment", "file", "old", "new"),
    [
        ("wong-wang", "ramps", "wong_wang/parameters.py", "(0.3297,", "(0.3300,"),
        # A helper of the kernel, whose edit no cache of machine code may hide.
        (
            "wong-wang",
            "ramps",
            "../runtime/kernels/vector_random.py",
            "float32(-2)",
            "float32(-2.5)",
        ),
        ("wang", "paths", "wang/parameters.py", "0.165, 0.13]", "0.165, 0.131]"),
        ("sharma", "variants", "sharma/reference.py", "(1 - context) *", "(1.1 - context) *"),
        ("cisek", "examples", "cisek/kernel.py", "float32(2.25)", "float32(2.5)"),
        ("saxe", "mixed_training", "saxe/training.py", "p.start_scale *", "1.5 * p.start_scale *"),
    ],
)
def test_an_edit_to_each_model_moves_its_numbers(copy, chapter, experiment, file, old, new):
    copy.edit(f"{PACKAGE}/models/{file}", old, new)
    assert "values moved" in copy.fails("-c", ONE_EXPERIMENT, chapter, experiment)


@pytest.mark.parametrize(
    ("study", "file", "old", "new", "cause"),
    [
        ("cisek-controls", "models/cisek/kernel.py", "float32(2.25)", "float32(2.26)", "probe"),
        ("wang-reversal", "models/wang/parameters.py", "0.165, 0.13]", "0.165, 0.1301]", "probe"),
        ("wang-strong", "models/wang/parameters.py", "w_plus=1.715", "w_plus=1.716", "design"),
        (
            "sharma-nulls",
            "chapters/sharma/nulls.py",
            "[motion, ~motion]",
            "[motion, motion]",
            "probe",
        ),
        ("cisek-sobol", "chapters/cisek/studies.py", "paper=512", "paper=256", "design"),
    ],
)
def test_an_edit_that_only_a_study_would_show_makes_it_stale(copy, study, file, old, new, cause):
    copy.edit(f"{PACKAGE}/{file}", old, new)
    output = copy.fails("-m", "decisionbook", "study", study, "--verify")
    assert re.search(f"NOT current: it is stale: \\w+ {cause}", output)


def test_a_damaged_study_fails_the_check_and_a_build_says_that_its_numbers_are_rough(copy):
    (copy.root / CHAPTER / "kept" / "wong-wang-memory.npz").write_bytes(b"damaged")
    assert "the study wong-wang-memory is damaged" in copy.moved()["text"]
    copy.runs(0, "-m", "decisionbook", "build", "--only", "wong-wang")
    front, page = (
        (copy.root / "_build/html" / name).read_text(encoding="utf-8")
        for name in ("index.html", "book/wong-wang.html")
    )
    assert "Some numbers are rough" in front
    assert (page.count("Rough numbers"), page.count("Kept study")) == (1, 1)


def test_edits_that_only_the_page_shows_are_each_named(copy):
    """Each of these once passed every check. They touch different outputs, so one run serves."""
    copy.edit(NOTEBOOK, '1000 * levels[\\"rt_correct\\"]', '100 * levels[\\"rt_correct\\"]')
    copy.edit(f"{CHAPTER}/prose.py", '(fits.loc["printed"])', '(fits.loc["wong2006"])')
    copy.edit(f"{PACKAGE}/analysis/plotting/behaviour_panels.py", "ERRORS = 10", "ERRORS = 1000")
    copy.edit(f"{CHAPTER}/figures.py", "Rate (Hz)", "Rate (kHz)")
    moved = copy.moved()
    assert moved.pop("ww-first-look") == "ww-first-look plots other values"
    assert moved.pop("fig2") == "fig2 plots other values"
    assert re.search(r"alpha\$ = 6\.\d%.* is now .*alpha\$ = 4\.\d%", moved.pop("text"))
    assert [reason.split(" ", 1)[1] for reason in moved.values()] == ["looks otherwise"]


def test_a_notebook_that_passes_its_model_another_value_moves_its_figures(copy):
    copy.edit(NOTEBOOK, '\\"ayers2008\\", **changes', '\\"ayers2008\\", non_decision_time=0.1')
    moved = copy.moved()
    assert {"ww-first-look", "fig2", "text"} <= set(moved)
    assert "fig4" not in moved  # a phase plane has no reaction times


def test_a_changed_verdict_or_quoted_number_fails_nbval(copy):
    copy.edit(f"{CHAPTER}/claims.py", "0.65 <= row", "0.69 <= row")
    copy.edit(f"{CHAPTER}/prose.py", '(fits.loc["printed"])', '(fits.loc["wong2006"])')
    output = copy.fails(*NBVAL)
    assert "WW6: not replicated" in output and "2 failed" in output


def test_a_crashing_cell_fails_the_build_the_check_and_nbval(copy):
    copy.edit(NOTEBOOK, "figures.fig1()", "1 / 0")
    assert "ZeroDivisionError" in copy.fails("-m", "decisionbook", "build", "--only", "wong-wang")
    assert not (copy.root / "_build" / "html").exists()
    assert "ZeroDivisionError" in copy.moved()["text"]
    assert "ZeroDivisionError" in copy.fails(*NBVAL, "-x")
