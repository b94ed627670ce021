"""The manual's toy paper, added to a copy of the project, and then sabotaged in each way."""

import json
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.book.sabotage import PACKAGE, ROOT, Copy

pytestmark = pytest.mark.slow

GUIDE = (ROOT / "docs" / "adding-a-paper.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r"^`(\S+)`\n\n```py\n(.*?)^```", GUIDE, re.S | re.M))
MODEL = f"{PACKAGE}/models/toy.py"
CHAPTER = f"{PACKAGE}/chapters/toy"
LESSON = "book/toy.ipynb"
VERDICTS = "book/toy-verdicts.ipynb"
NBVAL = ("-m", "pytest", "--nbval", "--nbval-current-env", "--color=no")
NO_NOTEBOOK_RUNS = """
from decisionbook import check
from decisionbook.report import published_runs
published_runs.execute = None
assert not any(each.moved for each in check("toy"))
"""


def as_notebook(text):
    cells = []
    for kind, source in re.findall(r"# %% ?(\w*)\n(.*?)(?=\n# %%|\n\Z)", text, re.S):
        if kind == "markdown":
            cells.append(new_markdown_cell(source))
        else:
            cells.append(new_code_cell(source, metadata={"tags": [kind] if kind else []}))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": kernel}))


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    project = Copy(tmp_path_factory.mktemp("toy") / "project")
    for name, text in FILES.items():
        project.write(name, as_notebook(text) if name.endswith(".ipynb") else text)
    entries = "".join(f"      {entry}\n" for entry in re.findall(r"`(- file: \S+)`", GUIDE))
    project.edit("_toc.yml", "    chapters:\n", f"    chapters:\n{entries}")
    first, *rest = re.findall(r"^decisionbook (.*?) *(?:#.*)?$", GUIDE, re.M)
    project.command(first)
    project.runs(0, "-m", "tests.book.refresh", "toy")
    assert len(rest) == 3
    for line in rest:
        project.command(line)
    return project


@pytest.fixture
def copy(published, tmp_path):
    return Copy(tmp_path / "project", published.root)


def page(project, name):
    return (project.root / "_build" / "html" / name).read_text(encoding="utf-8")


def test_a_handful_of_files_make_a_chapter(published):
    assert len(FILES) == 7
    (claim,) = json.loads((published.root / "_build" / "claims.json").read_bytes())
    assert (claim["verdict"], claim["settled"]) == ("replicated with changes", True)
    assert f"toy-verdicts.html#claim-{claim['id'].lower()}" in page(published, "book/claims.html")
    assert "toy.html#toy-fig1" in page(published, "book/toy-verdicts.html")
    assert page(published, "figures/toy-fig1.csv").startswith("panel,series,x,y")
    published.command("simulate toy --trials 8 --out toy.csv")


def test_check_judges_the_run_that_the_build_made(published):
    published.runs(0, "-c", NO_NOTEBOOK_RUNS)


def test_an_edit_to_the_model_moves_its_figure_and_its_study(copy):
    copy.edit(MODEL, "coherence, 1, (", "coherence, 1.2, (")
    moved = copy.moved()
    assert moved["toy-fig1"] == "toy-fig1 plots other values"
    assert "toy-blocks is stale: its probe has moved" in moved["text"]
    assert "choices: levels[accuracy]" in moved["text"]


def test_a_label_a_quoted_number_and_a_verdict_are_each_named_and_fail_nbval(copy):
    copy.edit(LESSON, "ax=ax)", "ax=ax).set_ylabel('Wrong')")
    copy.edit(LESSON, "['correct'].mean()", "['correct'].std()")
    copy.edit(f"{CHAPTER}/claims.py", "accuracy >= 0.9", "accuracy >= 0.99")
    moved = copy.moved()
    assert moved["toy-fig1"] == "toy-fig1 looks otherwise"
    assert re.search(r"right on 7\d% .* is now .*right on 4\d%", moved["text"])
    assert re.search("is now .*not replicated", moved["text"], re.I)
    said = copy.fails(*NBVAL, LESSON, VERDICTS)
    assert "claims.assess" in said and "notebook.say" in said and "2 failed" in said


def test_a_crashing_cell_fails_the_build_the_check_and_nbval(copy):
    copy.edit(LESSON, "notebook.begin(", "1 / 0 + notebook.begin(")
    assert "ZeroDivisionError" in copy.command("build --only toy", 1)
    assert not (copy.root / "_build" / "html").exists()
    assert "ZeroDivisionError" in copy.moved()["text"]
    assert "ZeroDivisionError" in copy.fails(*NBVAL, LESSON, "-x")


def test_an_unmarked_experiment_is_refused(copy):
    copy.edit(f"{CHAPTER}/experiments.py", "@experiment\n", "")
    assert "mark it @experiment" in copy.command("check --only toy", 2)


def test_a_harmless_edit_fails_the_check_until_it_is_confirmed(copy):
    copy.edit(MODEL, "samples.sum(axis=0)", "samples.mean(axis=0)")
    assert "run `decisionbook study --confirm toy-blocks`" in copy.moved()["text"]
    assert "9 of its units were not recomputed" in copy.command("study --confirm toy")
    assert copy.moved(status=0) == {}


def test_an_edit_that_spares_the_probe_is_not_confirmed(copy):
    copy.edit(f"{CHAPTER}/studies.py", '"correct"]]', '"correct"]].head(5000)')
    assert re.search("stale: .*has the shape", copy.command("study --confirm toy", 1))


def test_a_damaged_study_fails_the_check_and_a_build_says_that_its_numbers_are_rough(copy):
    copy.write(f"{CHAPTER}/kept/toy-blocks.npz", "damaged")
    assert "the study toy-blocks is damaged" in copy.moved()["text"]
    copy.command("build --only toy")
    assert "Some numbers are rough" in page(copy, "index.html")
    verdicts = page(copy, "book/toy-verdicts.html")
    assert [verdicts.count(each) for each in ("Rough numbers", ">rough<", ">kept<")] == [1, 1, 0]


def test_a_setting_is_judged_by_its_effect(copy):
    assert copy.moved("--set gain=2 --set seed=0", status=0) == {}
    assert set(copy.moved("--set gain=1.5 --report moved.html")) == {"toy-fig1", "text"}
    assert (copy.root / "moved.html").read_text(encoding="utf-8").count("<img") == 3


def test_a_readers_notebook_is_run_each_time_and_left_as_it_was(copy):
    copy.command("copy mine")
    copy.edit(f"mine/{LESSON}", "seed=seed)", "seed=int(open('seed.txt').read()))")
    edited = (copy.root / "mine" / LESSON).read_bytes()
    copy.write("mine/book/seed.txt", "0")
    assert copy.moved("--source mine", status=0) == {}
    copy.write("mine/book/seed.txt", "1")
    assert "toy-fig1" in copy.moved("--source mine")
    assert (copy.root / "mine" / LESSON).read_bytes() == edited
