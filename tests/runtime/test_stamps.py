"""The book's stamps notice an edit to any code that a study runs, and to no other."""

import sys
from pathlib import Path

import pytest

from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.runtime import stamps, units
from decisionbook.runtime.definitions import definitions
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.settings import using
from decisionbook.runtime.sources import PACKAGE

STUDIES = {each.name: each for name in chapter_names() for each in Chapter(name).studies}


@pytest.fixture
def edit(monkeypatch):
    """Change a file of the package, as far as anything that reads it can tell."""

    def change(file, old, new):
        text = (PACKAGE / file).read_text(encoding="utf-8")
        assert old in text
        edited = text.replace(old, new, 1)
        for method, value in (("read_bytes", edited.encode()), ("read_text", edited)):
            usual = getattr(Path, method)

            def read(path, *given, usual=usual, value=value, **more):
                return value if path == PACKAGE / file else usual(path, *given, **more)

            monkeypatch.setattr(Path, method, read)

    return change


@pytest.mark.parametrize(
    ("study", "file", "old", "new"),
    [
        ("wang-steps", "chapters/wang/studies.py", ".mean(axis=0)", ".max(axis=0)"),
        ("wang-rounding", "chapters/wang/studies.py", '["winner"].mean()', '["winner"].median()'),
        ("wang-pulses", "chapters/wang/pulse_task.py", "0.5826", "0.58"),  # an argument's method
        ("wang-strong", "runtime/kernels/jit.py", '"nogil": True', '"fastmath": True'),
        ("wang-strong", "runtime/kernels/vectors.py", '"fsub", "sub"', '"fadd", "sub"'),
        ("wong-wang-behaviour", "analysis/psychometrics.py", '"ftol": 1e-16', '"ftol": 1e-3'),
        ("wong-wang-memory", "chapters/wong_wang/measures.py", "LEAD = 1e-3", "LEAD = 1e-2"),
        ("your-data-contest", "fitting/search.py", "Draw(2.5), 6,", "Draw(2.5), 5,"),
        ("your-data-scores", "trials/cells.py", "import pandas as pd", "import polars as pd"),
        ("side-by-side-monkeys", "chapters/side_by_side/real_pulses.py", "1e-12", "1e-2"),
        ("cisek-walks", "models/cisek/random_walk.py", "PATIENCE = ", "PATIENCE = 1 + "),
        ("sharma-nulls", "literature/data/sharma2016_fig3_digitised.csv", "monkey_A", "monkey_B"),
        ("sharma-nulls", "literature/__init__.py", '["t_ms"] / 1000', '["t_ms"] / 999'),
        ("saxe-grid", "chapters/saxe/cohorts.py", "0.9 * loss", "0.8 * loss"),
    ],
)
def test_an_edit_to_what_a_study_runs_is_noticed(edit, study, file, old, new):
    assert STUDIES[study].fault() is None
    edit(file, old, new)
    said = str(STUDIES[study].fault())
    assert said.endswith(f"changed, in {file}; run `decisionbook study --confirm {study}`")


@pytest.mark.parametrize(
    ("study", "file", "old", "new"),
    [
        ("wang-steps", "models/wang/kernel.py", "# The floor keeps", "\n# This floor keeps"),
        ("wang-steps", "models/wang/reference.py", "def network(", "def other("),
        ("wang-steps", "chapters/wang/protocols.py", "WON = 30.0", "WON = 31.0"),
        (
            "wong-wang-gaps",
            "chapters/wong_wang/measures.py",
            "def timed(",
            "def unused(): 1\ndef timed(",
        ),
        ("wong-wang-gaps", "models/wong_wang/own_equations.py", "class Text", "class Other"),
        ("cisek-walks", "models/cisek/reference.py", "def drive(", "def other("),
        ("your-data-contest", "analysis/plotting/style.py", '"viridis"', '"magma"'),
        ("sharma-nulls", "literature/__init__.py", "Two monkeys'", "Some monkeys'"),
        ("sharma-nulls", "literature/data/wong2006_times.csv", "0.", "1."),
    ],
)
def test_an_edit_to_anything_else_costs_nothing(edit, study, file, old, new):
    edit(file, old, new)
    assert STUDIES[study].fault() is None


@pytest.mark.parametrize(
    ("body", "used"),
    [
        ("a = 1; return a + b", "b"),
        ("return [a for a in b], c", "abc"),  # a comprehension hides nothing
        ("global a; a = a + 1", "a"),
        ("def g(a=a): b = 1\n return b", "ab"),
    ],
)
def test_only_a_local_name_hides_a_global_one(body, used):
    (piece,) = definitions(f"def f():\n {body}".encode()).named["f"]
    assert {name for name, *_ in piece.uses} == set(used)


def functions_run(calls):
    ran = set()

    def note(frame, event, _):
        code = frame.f_code
        if event == "call" and code.co_filename.startswith(str(PACKAGE)):
            ran.add((Path(code.co_filename), code.co_name))

    sys.setprofile(note)
    try:
        for call in calls:
            call()
    finally:
        sys.setprofile(None)
    return {(file, name) for file, name in ran if name.isidentifier()}


@pytest.mark.audit
@pytest.mark.parametrize("study", STUDIES)
def test_every_function_that_a_probe_is_seen_to_run_is_in_the_stamp(study, tmp_path):
    calls = [some[0] for some in STUDIES[study].units(Probe()).values()]
    with using(jobs=1, cache=tmp_path / "first"):
        for call in calls:  # so that what runs on import is over
            call()
    with using(jobs=1, cache=tmp_path / "second"):
        ran = functions_run(calls)
    covered = stamps.reached(units.all_of(STUDIES[study].units(Run())))
    own = {(file, name) for file, name in ran if file not in stamps.PLUMBING}
    own -= {
        (PACKAGE / "runtime/results.py", name) for name in ("as_dict", "remember")
    }  # the cache's
    assert own
    assert {(f.name, n) for f, n in own if f"name={n!r}" not in covered.get(f, "")} == set()
