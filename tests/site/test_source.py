"""A reader's copy holds the lessons, and is whole or absent."""

import errno
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from decisionbook import InputError, copy_book, lab
from decisionbook.report.book import book_source
from decisionbook.site import lab_pages

LESSONS = {"wong-wang", "wang", "sharma", "cisek", "saxe", "experiments", "your-data"}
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


def test_a_students_copy_lacks_the_solutions_and_nothing_else(tmp_path):
    whole, handout = copy_book(tmp_path / "whole"), copy_book(tmp_path / "handout", student=True)
    for path in whole.glob("book/*.ipynb"):
        ours, theirs = (nbformat.read(each / "book" / path.name, 4) for each in (whole, handout))
        assert ("<details" in str(ours)) == (path.stem != "experiments")
        assert 'class="solution"' not in str(theirs)
        assert theirs.cells == [cell for cell in ours.cells if "<details" not in cell.source]
    with pytest.raises(InputError, match="a copy with solutions"):
        lab(whole, student=True)


@pytest.mark.parametrize("page", ["introduction", "figures", "claims", "departures", "references"])
def test_the_lab_shows_a_generated_page_as_plain_markdown_with_links_that_lead_somewhere(page):
    book = book_source() / "book"
    source = (book / f"{page}.md").read_text(encoding="utf-8")
    plain = lab_pages.as_plain(source)
    assert lab_pages.is_generated(source) and "```{" not in plain and ":class:" not in plain
    assert len(plain) > len(source) + 500
    for link in re.findall(r'(?:\]\(|href=")(?!http)([\w./-]+)', plain):
        assert (book / link).is_file() or link == "../claims.json", link
