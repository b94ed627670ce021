"""A reader's copy holds the lessons, and is whole or absent."""

import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from decisionbook import InputError, copy_book

LESSONS = {"wong-wang", "wang", "sharma", "cisek", "saxe", "your-data"}
KILLED = """
import os, pathlib, shutil, sys
from decisionbook import copy_book

def dying(step):
    def run(source, target):
        step(source, target)
        os._exit(9)
    return run

{step} = dying({step})
copy_book(sys.argv[1])
"""


def notebooks(copy):
    return {path.stem for path in copy.rglob("*.ipynb")}


def test_a_copy_has_the_lessons_and_is_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert notebooks(copy_book(".")) == LESSONS
    with pytest.raises(InputError, match="is in use"):
        copy_book(".")


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_a_stopped_copy_leaves_nothing(tmp_path, monkeypatch, fault, exists):
    copyfile = shutil.copyfile

    def stopping(source, target):
        copyfile(source, target)
        if Path(target).suffix == ".ipynb":
            raise fault

    folder = tmp_path if exists else tmp_path / "mine"
    monkeypatch.setattr(shutil, "copyfile", stopping)
    with pytest.raises(type(fault)):
        copy_book(folder)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "step"),
    [("mine", "shutil.copyfile"), (".", "shutil.copyfile"), (".", "pathlib.Path.replace")],
)
def test_a_killed_copy_is_made_again_and_leaves_no_draft(tmp_path, name, step):
    folder = tmp_path / name
    killed = subprocess.run([sys.executable, "-c", KILLED.format(step=step), folder])
    assert killed.returncode == 9 and not (folder / "book").exists()
    assert notebooks(copy_book(folder)) == LESSONS
    assert not list(tmp_path.rglob("*.draft"))
