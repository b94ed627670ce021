import pytest

from decisionbook import copy_book


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--only wongwang", "did you mean 'wong-wang'"),
        ("--set sigma=0.02", "name it with --only"),
        ("--only wong-wang --set sigmaa=0.02", "did you mean 'sigma'"),
        ("--only wong-wang --set sigma=-1", "sigma must be at least 0"),
        ("--only side-by-side --set sigma=1", "unknown parameter 'sigma'"),
        ("--only wong-wang --report absent/report.html", "no folder"),
        ("--source .", "no _toc.yml"),
        ("--only wong-wang --jobs 0", "jobs must be"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, line, cause):
    assert cause in command(f"check {line}", 2)


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("book/wong-wang.ipynb", '{"cells": [', "wong-wang.ipynb is not a whole notebook"),
        ("book/wong-wang.ipynb", "[]", "wong-wang.ipynb is not a whole notebook"),
        (
            "book/wong-wang.ipynb",
            '{"nbformat": 4.0, "nbformat_minor": 5, "metadata": {}, "cells": []}',
            "not a whole",
        ),
        ("_toc.yml", "parts: 3", "must list parts"),
        ("_toc.yml", "parts: [{chapters: [{file: mine}]}]", "none of the book's chapters"),
    ],
)
def test_a_broken_copy_is_refused(command, tmp_path, file, text, cause):
    (copy_book(tmp_path / "mine") / file).write_text(text)
    assert cause in command("check --source mine", 2)
