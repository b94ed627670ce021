"""The manual's guide, followed to the letter in a copy of the project."""

import json
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.book.sabotage import ROOT

pytestmark = pytest.mark.slow

GUIDE = (ROOT / "docs" / "adding-a-paper.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r"^`(\S+)`\n\n```py\n(.*?)^```", GUIDE, re.S | re.M))
COMMANDS = re.findall(r"^decisionbook (.*)", GUIDE, re.M)


def as_notebook(text):
    cells = []
    for kind, source in re.findall(r"# %% ?(\w*)\n(.*?)(?=\n# %%|\n\Z)", text, re.S):
        if kind == "markdown":
            cells.append(new_markdown_cell(source))
        else:
            cells.append(new_code_cell(source, metadata={"tags": [kind] if kind else []}))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": kernel}))


def test_a_handful_of_files_make_a_chapter_that_is_built_and_checked(copy):
    assert (len(FILES), len(COMMANDS)) == (6, 3)
    for name, text in FILES.items():
        path = copy.root / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(as_notebook(text) if path.suffix == ".ipynb" else text, encoding="utf-8")
    entries = "".join(f"      {entry}\n" for entry in re.findall(r"`(- file: \S+)`", GUIDE))
    copy.edit("_toc.yml", "    chapters:\n", f"    chapters:\n{entries}")
    copy.runs(0, "-m", "tests.book.refresh", "toy")
    for command in [*COMMANDS, "simulate toy --trials 8 --out toy.csv"]:
        copy.runs(0, "-m", "decisionbook", *command.split())
    (claim,) = json.loads((copy.root / "_build" / "claims.json").read_bytes())
    assert (claim["verdict"], claim["settled"]) == ("replicated with changes", True)
    scoreboard = (copy.root / "_build/html/book/claims.html").read_text(encoding="utf-8")
    assert "toy.html#toy-fig1" in scoreboard

    check = ("-m", "decisionbook", "check", "--only", "toy")
    copy.edit("src/decisionbook/models/toy.py", "coherence, 1, (", "coherence, 1.2, (")
    said = copy.fails(*check)
    assert "toy toy-fig1 moved" in said and "toy text moved" in said
    copy.edit("src/decisionbook/chapters/toy/experiments.py", "@experiment\n", "")
    assert "mark it @experiment" in copy.runs(2, *check)
