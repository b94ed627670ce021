"""Every command in the manual runs, at a tiny size, and for every model and chapter that it takes."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import tasks
from decisionbook import copy_book, wong_wang
from decisionbook.chapters.side_by_side.made_up import TRUTHS, subject
from decisionbook.checking import regression
from decisionbook.checking.chapters import Chapter
from decisionbook.cli import main
from decisionbook.models import model_named, model_names
from decisionbook.report.records import notebooks_by_chapter
from decisionbook.runtime.study_files import stamp_file
from decisionbook.site import building, jupyter_lab

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TEXT = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
LINES = [
    line.partition("  # ")[0].strip()
    for block in re.findall(r"^```sh\n(.*?)^```", TEXT, re.S | re.M)
    for line in block.replace("\\\n", "").splitlines()
]
# Patterns, and what stands for them here: placeholders first, and then sizes.
STAND_INS = {
    r"FILE --samples": "pulses.csv --samples",
    r"\bFILE\b(\.\.\.)?": "trials.csv",
    r"\bDIR\b": "out",
    r"\bCHAPTER\b": "wong-wang",
    r"--data FOLDER": "--data .",
    r"\bFOLDER\b": "my-book",
    r"--port N": "--port 8899",
    r"NAME=EXPRESSION": "twice=2*rt",
    r"\bEXPRESSION\b": "rt>0",
    r"PARAMETER=COLUMN": "non_decision_time=drug",
    r"\bCOLUMN\b": "subject",
    r"NAME=VALUE": "lapse=0.01",
    r"\bMODEL\b": "ddm",
    r"(\w)\|[\w|-]+": r"\1",
    r' --scheduler "\$address"': "",  # tests/runtime/test_cluster.py has one
    r"--(trials|steps) \d+": r"--\1 4",
    r"study( NAME\.\.\.|( [a-z][\w-]+)+|(?= --verify| --confirm))": "study wang-recurrence",
    r"build(?!.*--only)": "build --only wong-wang",
    r"figure ww-fig2": "figure ww-scratch",
    r"check(?!.*--only)": "check --only wong-wang",
}
SMALL = {"mante-rnn": "--set updates=2", "saxe": "--set updates=2 --coherence 0.12"}


def runnable(line):
    """A synopsis is run with all of its options."""
    line = re.sub(r"[][]", "", line)
    for pattern, stand_in in STAND_INS.items():
        line = re.sub(pattern, stand_in, line)
    return line


def run(line):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line)[1:])
    return stop.value.code


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the files that the manual names. Notebooks keep their outputs: other tests run those."""
    monkeypatch.chdir(tmp_path)
    trials = wong_wang.simulate("wong2006", trials=132, coherence=[-0.1, 0.1, 0.4])
    for name in ("trials.csv", "held-out.csv"):
        trials.assign(drug=66 * ["on", "off"], subject="a").to_csv(name, index=False)
    pulses = subject("ddm", TRUTHS["ddm"], 40, 0).drop(columns=["pulse_3", "pulse_4"])
    onsets = {f"time_{n}": 0.2 * n for n in range(pulses.filter(like="pulse_").shape[1])}
    pulses.assign(**onsets).to_csv("pulses.csv", index=False)
    copy_book("my-book", student=True)  # which `lab --student` needs
    monkeypatch.setattr(building, "execute_in_turn", lambda *_: None)
    monkeypatch.setattr(regression, "execute_in_turn", lambda *_: None)
    monkeypatch.setattr(jupyter_lab, "_serve", lambda *_: None)
    cheapest = Chapter("wang").module("studies").recurrence
    shutil.copy(stamp_file(cheapest.file), tmp_path)
    monkeypatch.setattr(cheapest, "file", Path(shutil.copy(cheapest.file, tmp_path)))
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", sorted({runnable(each) for each in LINES if each.startswith("decisionbook ")})
)
def test_a_documented_command_runs(line, folder, capsys):
    for part in line.split(" && "):
        moves = "check" in part and "--set" in part  # which the experiments alone show
        assert run(part) == moves, (part, capsys.readouterr().err)


def test_every_documented_task_exists():
    named = set(re.findall(r"(?:^|`)(?:make|py tasks\.py) (\w+)", TEXT, re.M))
    targets = re.search(r"\.PHONY: (.*)", (ROOT / "Makefile").read_text(encoding="utf-8"))[1]
    assert len(named) > 8 and named <= set(tasks.TASKS) == set(targets.split())


@pytest.mark.slow
@pytest.mark.parametrize("model", model_names())
def test_every_model_simulates_with_each_preset_and_back_end(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    presets = [name for name in model_named(model).PRESETS if f"`{name}`" in TEXT]
    slow = "--set duration=0.05 --set neurons=500" if model == "wang" else ""
    reference = [] if model == "tokens" else [f"--backend reference {slow}"]
    for options in ["", *(f"--preset {name}" for name in presets), *reference]:
        line = f"decisionbook simulate {model} --trials 2 --out t.csv {SMALL.get(model, '')}"
        assert run(f"{line} {options}") == 0, options
        assert len(pd.read_csv("t.csv")) == 2


@pytest.mark.slow
@pytest.mark.parametrize("chapter", notebooks_by_chapter(ROOT))
def test_every_chapter_makes_a_site_by_itself(chapter, folder):
    assert run(f"decisionbook build --only {chapter}") == 0
    pages = {page.stem for page in folder.glob("_build/html/book/*.html")}
    notebooks = {
        name: {p.stem for p in paths} for name, paths in notebooks_by_chapter(ROOT).items()
    }
    assert pages & set().union(*notebooks.values()) == notebooks[chapter]


@pytest.mark.slow
def test_jupyter_book_writes_latex(folder):
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    subprocess.run([*command, "build", "my-book", "-q", "--builder", "latex"], check=True)
    (source,) = folder.glob("my-book/_build/latex/*.tex")
    assert "Wong" in source.read_text(encoding="utf-8")
