"""Check 5: sabotage a copy of the project, and see the other checks turn red."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PAPER = "src/decisionbook/papers/wong_wang"
NOTEBOOK = "book/wong-wang.ipynb"
NBVAL = ("pytest", "--nbval", "--nbval-current-env", "-x", NOTEBOOK)


class Copy:
    def __init__(self, root):
        self.root = root
        shutil.copytree(ROOT, root, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))

    def edit(self, file, old, new):
        path = self.root / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))

    def fails(self, *command):
        """The output of a command that must exit with 1. It shares the warm cache."""
        result = subprocess.run(
            [sys.executable, "-m", *command],
            cwd=self.root,
            env={**os.environ, "PYTHONPATH": str(self.root / "src")},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 1, result.stdout + result.stderr
        return result.stdout + result.stderr


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path / "project")


def test_a_constant_changed_by_a_tenth_of_a_percent_moves_the_numbers(copy):
    copy.edit(f"{PAPER}/parameters.py", "quantity(0.3297,", "quantity(0.3300,")
    select = "wong_wang and (behaviour or planes)"
    output = copy.fails("pytest", "tests/book/test_numbers.py", "-k", select)
    assert "left the baseline" in output
    assert "2 failed" in output


def test_an_edit_to_a_helper_of_the_kernel_is_not_hidden_by_a_cache(copy):
    copy.edit("src/decisionbook/runtime/vector_random.py", "float32(-2)", "float32(-2.5)")
    output = copy.fails("pytest", "tests/book/test_numbers.py", "-k", "wong_wang and behaviour")
    assert "left the baseline" in output


def test_a_changed_figure_fails_its_image_and_no_other(copy):
    copy.edit(f"{PAPER}/figures.py", "Reaction time (ms)", "Reaction time (s)")
    output = copy.fails("pytest", "--mpl", "tests/book/test_images.py", "-k", "wong_wang")
    assert "Image files did not match" in output
    assert "1 failed" in output


def test_a_changed_verdict_fails_the_notebook_comparison(copy):
    copy.edit(f"{PAPER}/claims.py", "0.65 <= value", "0.69 <= value")
    assert "WW6: not replicated" in copy.fails(*NBVAL)


def test_a_crashing_cell_fails_the_build_and_the_notebook_comparison(copy):
    copy.edit(NOTEBOOK, "figures.fig1()", "1 / 0")
    assert "ZeroDivisionError" in copy.fails("decisionbook", "build", "--only", "wong-wang")
    assert not (copy.root / "_build" / "html").exists()
    assert "ZeroDivisionError" in copy.fails(*NBVAL)
