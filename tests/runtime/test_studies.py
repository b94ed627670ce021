"""A kept study is used only while it follows from today's code, shown on a toy in a file."""

import runpy

import numpy as np
import pytest

from decisionbook import InputError
from decisionbook.runtime import sources, storage, studies, study_files
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import DATA_VARIABLE, using

TOY = '''
from functools import partial
import numpy as np
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.studies import data_file, study
from decisionbook.runtime.stamps import never_in_a_study

CALLS, LIMIT = [], 1000

class Walker(ParameterSet):
    drift: float = 0.1

def kernel(p, steps, seed):
    CALLS.append(steps)
    if steps < 1:
        raise ValueError("no steps")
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

@never_in_a_study
def slow_kernel(p, steps, seed):
    return {"end": 0.0, "steps": steps}

@study("next")
def furthest(run):
    """Walks as long as the first ones went."""
    steps = 2 * walks(run)["model"][0]["steps"]
    return {"model": [partial(kernel, Walker(), int(steps), 0)]}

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
    caches = (tmp_path / f"cache{number}" for number in range(19))

    def edited(*edits):
        source = TOY
        for old, new in edits:
            assert old in source
            source = source.replace(old, new)
        (tmp_path / "toy.py").write_text(source)
        for memory in (sources.as_imported, sources.fingerprint):  # as in a new Python
            memory.cache_clear()
        monkeypatch.setenv("DECISIONBOOK_CACHE", str(next(caches)))
        return runpy.run_path(tmp_path / "toy.py")

    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    edited()["walks"].keep()
    return edited


@pytest.fixture
def uses(monkeypatch):
    heard = []
    monkeypatch.setattr(studies, "listeners", [heard.append])
    return heard


def sizes(table):
    return {name: (len(units), units[0]["steps"]) for name, units in table.by_reading().items()}


KEPT, ROUGH = (6, 500), (2, 20)


@pytest.mark.parametrize("profile", ["paper", "quick"])
def test_a_current_study_costs_nothing(load, uses, profile):
    toy = load()
    assert sizes(toy["walks"](Run(profile=profile))) == {"model": KEPT, "null": KEPT}
    assert toy["CALLS"] == []
    assert [(use.rough, use.fault) for use in uses] == [([], None)]


@pytest.mark.parametrize(
    ("edit", "changed"),
    [
        (("drift: float = 0.1", "drift: float = 0.11"), "model"),  # a parameter
        (("drift=0.0", "drift=0.01"), "null"),
        (("paper=(500, 6)", "paper=(500, 7)"), "model, null"),
        (("paper=(500, 6)", "paper=(501, 6)"), "model, null"),
        (("seed_for(name, n)", "seed_for(name, 2 * n)"), "model, null"),
        ((', "null": Walker(drift=0.0)', ""), "a last variant"),
        (("[], 1000", "[], 999"), "model, null"),
    ],
)
def test_another_design_makes_it_stale_and_it_is_computed_roughly(load, uses, edit, changed):
    walks = load(edit)["walks"]
    said = f"is stale: the design of {changed} has changed; run `decisionbook study toy`"
    assert str(walks.fault()) == str(walks.confirm()) == said
    assert set(sizes(walks(Run())).values()) == {ROUGH}
    assert uses[0].fault == walks.fault()


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (("normal(0, 1.0", "normal(0, 1.01"), "its probe has moved"),
        (("CALLS.append(steps)", "1 / (steps - 3)"), "its probe has moved (it fails"),
        (("CALLS.append(steps)", "1 / (steps - 500)"), "it fails with ZeroDivisionError"),
        ((').sum(), "steps"', ')[:400].sum(), "steps"'), "model[0][end]: 1 of 1 values moved"),
    ],
)
def test_edited_code_is_unconfirmed_and_then_stale_if_it_gives_other_results(load, edit, cause):
    walks = load(edit)["walks"]
    assert str(walks.fault()) == (
        "is unconfirmed: code that it runs has changed, in toy.py; "
        "run `decisionbook study --confirm toy`"
    )
    assert set(sizes(walks(Run())).values()) == {ROUGH}
    assert f"is stale: {cause}" in str(walks.confirm())
    assert walks.fault().state == "unconfirmed"  # so no stamp was written


def test_after_a_refactoring_a_unit_of_each_variant_confirms_it(load):
    refactoring = ("kernel", "stepper"), ("normal(0, 1.0, steps)", "standard_normal(steps)")
    toy = load(*refactoring)
    results = toy["walks"].file.read_bytes()
    assert toy["walks"].fault().state == "unconfirmed"
    assert toy["walks"].confirm() is None
    assert sorted(toy["CALLS"]) == [3, 3, 500, 500]
    assert toy["walks"].sample_size() == 2
    assert toy["walks"].file.read_bytes() == results
    assert load(*refactoring)["walks"].fault() is None


@pytest.mark.parametrize(
    "edit",
    [
        ("    CALLS.append(steps)", '    "Words."\n\n    CALLS.append(  # why\n steps)'),
        ("def kernel(p, steps, seed):", "def kernel(p: Walker, steps: int, seed) -> dict:"),
        ('"no steps"', 'f"toy: {steps} steps"'),
        ("else 0.5", "else 0.6"),  # of another study
        ('"end": 0.0', '"end": 1.0'),
        ('"null": Walker', '"no drift": Walker'),
        ("quick=(20, 2)", "quick=(30, 2)"),
    ],
)
def test_an_edit_to_nothing_that_it_runs_costs_nothing(load, edit):
    keeping_seeds = ("seed_for(name, n)", 'seed_for(name.replace("no drift", "null"), n)')
    toy = load(edit, keeping_seeds)
    assert toy["walks"].fault() is None
    assert toy["CALLS"] == []


def test_another_function_with_the_same_arguments_is_noticed_and_may_not_be_unstamped(load):
    walks = load(("partial(kernel, each", "partial(slow_kernel, each"))["walks"]
    assert "the units' functions" in str(walks.fault())
    with pytest.raises(RuntimeError, match="remove its @never_in_a_study"):
        walks.keep()


def test_a_stamp_vouches_only_for_the_results_that_it_was_made_with(load):
    walks = load()["walks"]
    stamp = study_files.stamp_file(walks.file)
    own = stamp.read_bytes()
    load(("normal(0, 1.0", "normal(0, 2.0"))["walks"].keep()
    for content in (own, b"", b"[1]", b"<<<<<<<"):
        stamp.write_bytes(content)
        assert "its results have no stamp" in str(load()["walks"].fault())


def test_code_that_was_edited_after_it_was_loaded_gets_no_stamp(load, tmp_path):
    walks = load()["walks"]
    (tmp_path / "toy.py").write_text(TOY.replace("normal(0, 1.0", "normal(0, 2.0"))
    for write in (walks.confirm, walks.keep):
        with pytest.raises(InputError, match="start Python again"):
            write()


def test_a_study_waits_for_one_that_it_builds_on(load):
    load()["furthest"].keep()
    toy = load(("normal(0, 1.0, steps)", "standard_normal(steps)"))
    assert toy["furthest"].fault().mend == "decisionbook study --confirm toy"
    with pytest.raises(InputError, match="builds on toy, which is unconfirmed"):
        toy["furthest"].keep()
    assert toy["walks"].confirm() is toy["furthest"].confirm() is None


class Ends(Result):
    count: int = part("")


def test_an_experiment_is_cached_unless_it_draws_on_a_study(load):
    walks, calls = load()["walks"], []

    @experiment
    def ends(of_study):
        calls.append(of_study)
        return Ends(count=len(walks(Run())["model"]) if of_study else 1)

    assert [ends(each).count for each in (False, False, True)] == [1, 1, 6]
    walks.file.unlink()
    assert (ends(True).count, calls) == (2, [False, True, True])


@pytest.mark.parametrize("damage", ["missing", "emptied", "cut", "flipped", "edited"])
def test_a_damaged_file_is_refused(load, damage):
    walks = load()["walks"]
    assert walks.fault() is None  # and so it has been read once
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
    assert walks.fault().state == ("missing" if damage == "missing" else "damaged")
    assert set(sizes(walks(Run())).values()) == {ROUGH}


def test_what_a_caller_does_to_its_table_leaves_the_study_as_it_was(load):
    walks = load()["walks"]
    walks(Run())["null"][0]["steps"] = 0
    assert sizes(walks(Run()))["null"] == KEPT


def test_a_kept_variant_never_stands_in_for_other_parameters_or_another_seed(load, uses):
    toy = load()
    assert sizes(toy["walks"](Run(), toy["Walker"](drift=0.2))) == {"model": ROUGH, "null": KEPT}
    assert sizes(toy["walks"](Run(seed=1))) == {"model": ROUGH, "null": ROUGH}
    assert [[each.reading for each in use.rough] for use in uses] == [["model"], ["model", "null"]]
    assert not any(use.fault for use in uses)


def test_a_fresh_build_computes_it_whole_and_reads_no_file(load):
    toy = load()
    kept = toy["walks"](Run())
    toy["walks"].file.unlink()
    with using(fresh=True):
        assert toy["walks"](Run()) == kept
    assert toy["CALLS"].count(500) == 12


def test_only_verifying_finds_an_edit_that_spares_the_first_unit_of_each_variant(load):
    assert load()["walks"].verify() is None
    last = Run().seed_for("null", 5)
    walks = load((').sum(), "steps"', f').sum() + (seed == {last}), "steps"'))["walks"]
    assert walks.confirm() is None
    assert "null[5][end]: 1 of 1 values moved" in str(walks.verify())


def test_an_interrupted_study_resumes_and_leaves_its_file_as_it_was(load, monkeypatch):
    monkeypatch.setenv("DECISIONBOOK_JOBS", "1")
    toy = load(("CALLS.append(steps)", "CALLS.append(steps); 1 / (len(CALLS) - 7)"))
    before = toy["walks"].file.read_bytes()
    with pytest.raises(ZeroDivisionError):
        toy["walks"].keep()
    assert toy["walks"].file.read_bytes() == before
    toy["walks"].keep()
    assert toy["CALLS"].count(500) == 12 + 1


def test_a_study_of_other_peoples_files_is_used_without_them(load, uses, tmp_path):
    theirs = load()["theirs"]
    with pytest.raises(InputError, match=r"needs theirs\.txt"):
        theirs.require_files()
    for values in ([1, 2], [1, 3]):  # the cache must not hide a changed file
        np.savetxt(tmp_path / "theirs.txt", values)
        theirs.keep()
    (tmp_path / "theirs.txt").unlink()
    assert load()["theirs"](Run())["all"] == [2]
    assert load(("else 0.5", "else 0.6"))["theirs"](Run())["all"] == [0.6]
    assert [use.made_up for use in uses] == [False, True]


def test_a_fresh_build_leaves_out_an_optional_study_only_if_it_lacks_its_files(
    load, tmp_path, monkeypatch
):
    theirs = load(('@study("theirs")', '@study("theirs", optional=True)'))["theirs"]
    monkeypatch.setenv("DECISIONBOOK_FRESH", "1")
    assert theirs(Run()) == {}
    np.savetxt(tmp_path / "theirs.txt", [1, 2])
    assert theirs(Run())["all"] == [1.5]
