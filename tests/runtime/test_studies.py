"""A kept study is used only while it follows from today's code, shown on a toy in a file."""

import runpy

import numpy as np
import pytest

from decisionbook import InputError
from decisionbook.runtime import sources, storage, studies
from decisionbook.runtime.run import Run

TOY = '''
from functools import partial
import numpy as np
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.studies import data_file, study

CALLS, LIMIT = [], 1000

class Walker(ParameterSet):
    drift: float = 0.1

def kernel(p, steps, seed):
    CALLS.append(steps)
    return {"end": (p.drift + np.random.default_rng(seed).normal(0, 1.0, steps)).sum(), "steps": steps}

@study("toy", settings=LIMIT)
def walks(run, p=Walker()):
    """Where walks end."""
    steps, count = run.scale(paper=(500, 6), quick=(20, 2), probe=(3, 1))
    models = {"model": p, "null": Walker(drift=0.0)}
    return {
        name: [partial(kernel, each, steps, run.seed_for(name, n)) for n in range(count)]
        for name, each in models.items()
    }

def mean_of(file):
    return np.loadtxt(file).mean() if file else 0.5

@study("theirs")
def theirs(run):
    """The mean of their file."""
    return {"all": [partial(mean_of, data_file(run, "theirs.txt"))]}
'''


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The toy's names after some edits, each time with an empty cache."""
    caches = (tmp_path / f"cache{number}" for number in range(9))

    def edited(*edits):
        source = TOY
        for old, new in edits:
            assert old in source
            source = source.replace(old, new)
        (tmp_path / "toy.py").write_text(source)
        sources.fingerprint.cache_clear()
        monkeypatch.setenv("DECISIONBOOK_CACHE", str(next(caches)))
        return runpy.run_path(tmp_path / "toy.py")

    monkeypatch.setenv(studies.DATA_VARIABLE, str(tmp_path))
    edited()["walks"].keep()
    return edited


@pytest.fixture
def uses(monkeypatch):
    heard = []
    monkeypatch.setattr(studies, "listeners", [heard.append])
    return heard


def sizes(table):
    return {arm: (len(units), units[0]["steps"]) for arm, units in table.items()}


KEPT, ROUGH = (6, 500), (2, 20)


@pytest.mark.parametrize("profile", ["paper", "quick"])
def test_a_current_study_costs_only_its_probe(load, uses, profile):
    toy = load()
    assert sizes(toy["walks"](Run(profile=profile))) == {"model": KEPT, "null": KEPT}
    assert toy["CALLS"] == [3, 3]
    assert [(use.rough, use.fault) for use in uses] == [([], "")]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (("normal(0, 1.0", "normal(0, 1.01"), "its probe has moved"),  # the kernel
        (("CALLS.append(steps)", "1 / (steps - 3)"), "its probe has moved (it fails"),
        (("drift: float = 0.1", "drift: float = 0.11"), "the design of model has"),  # a parameter
        (("drift=0.0", "drift=0.01"), "the design of null has"),
        (("paper=(500, 6)", "paper=(500, 7)"), "the design of model, null has"),
        (("paper=(500, 6)", "paper=(501, 6)"), "the design of model, null has"),
        (("seed_for(name, n)", "seed_for(name, 2 * n)"), "the design of model, null has"),
        ((', "null": Walker(drift=0.0)', ""), "the design of null has"),
        (("[], 1000", "[], 999"), "the design of model, null has"),  # what no probe meets
    ],
)
def test_an_edit_makes_it_stale_and_it_is_computed_roughly(load, uses, edit, cause):
    walks = load(edit)["walks"]
    assert f"is stale: {cause}" in walks.fault()
    assert set(sizes(walks(Run())).values()) == {ROUGH}
    assert uses[0].fault == walks.fault()


def test_it_survives_a_refactoring(load):
    toy = load(
        ("kernel", "stepper"),
        ("Walker", "Particle"),
        (
            "p.drift + np.random.default_rng(seed).normal(0, 1.0, steps)",
            "noise(seed, steps) + p.drift",
        ),
        (
            '@study("toy"',
            'def noise(s, n): return np.random.default_rng(s).standard_normal(n)\n@study("toy"',
        ),
    )
    assert toy["walks"].fault() == ""


@pytest.mark.parametrize("damage", ["missing", "emptied", "cut", "flipped", "edited"])
def test_a_damaged_file_is_refused(load, damage):
    walks = load()["walks"]
    assert walks.fault() == ""  # and so it has been read once
    whole = walks.file.read_bytes()
    if damage == "missing":
        walks.file.unlink()
    elif damage == "edited":
        stored = storage.load(walks.file)
        stored["study"]["units"]["null"][4]["end"] += 1e-9
        storage.save(walks.file, storage.flatten(stored))
    else:
        flipped = whole[:200] + bytes(byte ^ 255 for byte in whole[200:400]) + whole[400:]
        walks.file.write_bytes({"emptied": b"", "cut": whole[:999], "flipped": flipped}[damage])
    assert walks.fault() == ("is missing" if damage == "missing" else "is damaged")
    assert set(sizes(walks(Run())).values()) == {ROUGH}


def test_what_a_caller_does_to_its_table_leaves_the_study_as_it_was(load):
    walks = load()["walks"]
    walks(Run())["null"][0]["steps"] = 0
    assert sizes(walks(Run()))["null"] == KEPT


def test_a_kept_arm_never_stands_in_for_other_parameters_or_another_seed(load, uses):
    toy = load()
    assert sizes(toy["walks"](Run(), toy["Walker"](drift=0.2))) == {"model": ROUGH, "null": KEPT}
    assert sizes(toy["walks"](Run(seed=1))) == {"model": ROUGH, "null": ROUGH}
    assert [(use.rough, use.fault) for use in uses] == [(["model"], ""), (["model", "null"], "")]


def test_a_fresh_build_computes_it_whole_and_reads_no_file(load, uses, monkeypatch):
    toy = load()
    kept = toy["walks"](Run())
    toy["walks"].file.unlink()
    monkeypatch.setenv(studies.FRESH_VARIABLE, "1")
    assert toy["walks"](Run()) == kept
    assert toy["CALLS"].count(500) == 12 and len(uses) == 1


def test_only_verifying_finds_an_edit_that_no_probe_meets(load):
    assert load()["walks"].verify() == []
    walks = load((').sum(), "steps"', ')[:400].sum(), "steps"'))["walks"]
    assert walks.fault() == ""
    assert "model[0][end]: 1 of 1 values moved" in walks.verify()[0]


def test_an_interrupted_study_resumes_and_leaves_its_file_as_it_was(load, monkeypatch):
    monkeypatch.setenv("DECISIONBOOK_JOBS", "1")
    toy = load(("CALLS.append(steps)", "CALLS.append(steps); 1 / (len(CALLS) - 7)"))
    before = toy["walks"].file.read_bytes()
    with pytest.raises(ZeroDivisionError):
        toy["walks"].keep()
    assert toy["walks"].file.read_bytes() == before
    toy["walks"].keep()
    assert toy["CALLS"].count(500) == 12 + 1


def test_a_study_of_other_peoples_files_is_probed_without_them(load, uses, tmp_path):
    theirs = load()["theirs"]
    with pytest.raises(InputError, match=r"needs theirs\.txt"):
        theirs.require_files()
    for values in ([1, 2], [1, 3]):  # the cache must not hide a changed file
        np.savetxt(tmp_path / "theirs.txt", values)
        theirs.keep()
    (tmp_path / "theirs.txt").unlink()
    assert load()["theirs"](Run()) == {"all": [2]}
    assert load(("else 0.5", "else 0.6"))["theirs"](Run()) == {"all": [0.6]}
    assert [use.made_up for use in uses] == [False, True]


def test_a_fresh_build_leaves_out_an_optional_study_only_if_it_lacks_its_files(
    load, tmp_path, monkeypatch
):
    theirs = load(('@study("theirs")', '@study("theirs", optional=True)'))["theirs"]
    monkeypatch.setenv(studies.FRESH_VARIABLE, "1")
    assert theirs(Run()) == {}
    np.savetxt(tmp_path / "theirs.txt", [1, 2])
    assert theirs(Run()) == {"all": [1.5]}
