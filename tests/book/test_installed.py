"""The wheel, unpacked outside the checkout, builds a chapter and writes only where it should."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from decisionbook.report.book import book_source
from decisionbook.report.execution import program
from decisionbook.site.publishing import staging
from decisionbook.site.source import book_files

pytestmark = pytest.mark.slow


def files(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


def test_the_wheel_copies_and_reruns_a_chapter_with_other_parameters(tmp_path):
    package, home, work = (tmp_path / name for name in ("package", "home", "work"))
    install = ["pip", "install", "-q", "--no-deps", "--target", package, Path(__file__).parents[2]]
    subprocess.run([sys.executable, "-m", *install], check=True)
    for folder in (home, work):
        folder.mkdir()
    places = {
        "PYTHONPATH": package,
        "HOME": home,
        "TMPDIR": home,
        "DECISIONBOOK_CACHE": work / "cache",
    }
    environment = os.environ | {name: str(path) for name, path in places.items()}
    before = files(package)
    for line in (
        "copy mine",
        "build --source mine --only wong-wang --profile quick --set sigma=0.02",
    ):
        subprocess.run(
            [sys.executable, "-m", "decisionbook", *line.split()],
            cwd=work,
            env=environment,
            check=True,
        )
    verdicts = {
        claim["id"]: claim["verdict"]
        for claim in json.loads((work / "_build/claims.json").read_text())
    }
    assert (verdicts["WW1"], verdicts["WW4"]) == ("replicated", "not replicated")
    assert "Parameters were changed" in (work / "_build/html/index.html").read_text(
        encoding="utf-8"
    )
    assert (files(package), files(home)) == (before, set())
    assert {path.name for path in work.iterdir()} == {"mine", "_build", "cache"}


def test_jupyter_book_alone_makes_the_site_from_the_committed_outputs(tmp_path):
    mine = tmp_path / "clone"
    for name, path in book_files(book_source()).items():
        (mine / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, mine / name)
    command = [*program("jupyter_book.cli.main", "main"), "build", "-q", "-W", "."]
    subprocess.run(command, cwd=mine, check=True)
    site = mine / "_build" / "html"
    assert "book/introduction.html" in (site / "index.html").read_text(encoding="utf-8")
    assert "verdict-replicated" in (site / "book" / "claims.html").read_text(encoding="utf-8")
    with staging(mine / "_build"):  # a later `build` takes the site for its own
        assert len(list(site.glob("_images/*.png"))) > 60
