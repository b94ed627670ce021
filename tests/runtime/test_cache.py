import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from decisionbook import wong_wang
from decisionbook.runtime import cache, sources
from decisionbook.runtime.cache import cached, cached_in_a_chapter, in_a_chapter
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import using


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DECISIONBOOK_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "results"


@pytest.fixture
def experiment():
    @cached
    def experiment(run, size=3):
        experiment.calls += 1
        table = pd.DataFrame({"name": ["a", "β"], "value": [run.seed, np.nan]})
        return {"array": np.arange(size), "table": table, "number": 0.5}

    experiment.calls = 0
    return experiment


def test_a_second_call_gives_the_same_without_computing(experiment):
    first, second = experiment(Run()), experiment(run=Run(), size=3)
    assert experiment.calls == 1
    assert (second["number"], second["array"].tolist()) == (0.5, [0, 1, 2])
    assert second["table"]["name"].tolist() == ["a", "β"]
    pd.testing.assert_frame_equal(first["table"], second["table"])


def test_the_key_covers_seed_profile_and_arguments(experiment):
    for call in ((Run(),), (Run(seed=1),), (Run(profile="quick"),), (Run(), 4)):
        experiment(*call)
    assert experiment.calls == 4


def test_the_key_covers_the_source(tmp_path):
    for value in (1, 2):
        path = tmp_path / str(value) / "module.py"
        path.parent.mkdir()
        path.write_text(f"def experiment(): return {{'value': {value}}}")
        assert cached(runpy.run_path(path)["experiment"])() == {"value": value}


@pytest.mark.parametrize("loaded", ["import decisionbook.helper", "import decisionbook"])
def test_a_file_edited_after_import_files_nothing_under_either_key(tmp_path, loaded):
    package = tmp_path / "decisionbook"
    shutil.copytree(sources.PACKAGE, package, ignore=shutil.ignore_patterns("chapters"))
    helper = package / "helper.py"
    helper.write_text("VALUE = 1")
    (package / "work.py").write_text(
        "from decisionbook.helper import VALUE\n"
        "from decisionbook.runtime.cache import cached\n"
        "@cached\ndef value(): return VALUE"
    )

    def value(before=""):
        code = f"{before}\nfrom decisionbook.work import value; print(value())"
        return int(subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path))

    value(f"{loaded}; open({str(helper)!r}, 'w').write('VALUE = 2')")
    assert value() == 2
    helper.write_text("VALUE = 1")
    assert value() == 1


def test_the_source_includes_lazy_imports_and_leaves_out_figures():
    found = sources.dependencies(sources.PACKAGE / "chapters/wong_wang/experiments.py")
    names = {path.name for path in found}
    assert {"kernel.py", "vector_random.py", "psychometrics.py"} <= names
    chapter = sources.PACKAGE / "chapters/wong_wang"
    rooms = {
        Path(path.relative_to(chapter).parts[0]).stem for path in found if chapter in path.parents
    }
    assert "experiments" in rooms
    assert not {"figures", "claims", "prose"} & rooms


def test_damage_anywhere_in_an_entry_never_changes_a_result(experiment, folder):
    expected = repr(experiment(Run()))
    (entry,) = folder.iterdir()
    whole = entry.read_bytes()
    for at in range(0, len(whole), 7):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :]):
            entry.write_bytes(damaged)
            assert repr(experiment(Run())) == expected
    assert experiment.calls > len(whole) // 7


def test_an_interrupted_write_leaves_no_entry(experiment, folder, monkeypatch):
    def interrupt(file, _):
        file.write_text("half")
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", interrupt)
    with pytest.raises(KeyboardInterrupt):
        experiment(Run())
    assert not list(folder.iterdir())


def test_an_unusable_folder_costs_only_a_warning(experiment, folder):
    folder.parent.write_text("a file")
    with pytest.warns(UserWarning, match="DECISIONBOOK_CACHE"):
        assert experiment(Run())["number"] == 0.5


@pytest.fixture
def work():
    """Its value counts the calls that were made."""
    calls = []

    def work(given, size=1):
        calls.append(given)
        return np.full(size, len(calls))

    return work


def test_a_public_function_is_cached_only_while_a_chapter_runs(work, monkeypatch):
    monkeypatch.setattr(cache, "_chapters_running", [])  # whatever ran before in this process
    work = cached_in_a_chapter(work)
    with in_a_chapter():
        assert [work(1), work(given=1, size=1), work(2)] == [1, 1, 2]
        work(1)[0] = 9  # a caller's own copy
        assert work(1) == 1
    assert work(1) == 3


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (wong_wang.preset(), wong_wang.preset(sigma=0.0091)),
        (np.arange(2000), np.arange(2000) * (np.arange(2000) != 1000)),
        (len, len),  # a reader's function may have changed
        (np.ma.array([1.0]), np.ma.array([1.0])),
    ],
)
def test_calls_that_may_differ_are_each_made(work, one, other):
    work = cached(work)
    assert work(one) != work(other)


def test_the_cache_stays_small_and_keeps_what_is_in_use_and_what_is_not_its_own(
    work, folder, monkeypatch
):
    monkeypatch.setattr(cache, "MOST_BYTES", 30_000)
    work = cached(work)
    assert work("in use") == 1
    theirs = folder / "my-results.pickle"
    theirs.write_bytes(bytes(50_000))
    for number in range(8):
        work(number, size=1000)
        assert work("in use") == 1
    assert 24_000 < sum(file.stat().st_size for file in folder.glob("work-*")) <= 30_000
    assert theirs.exists()


def test_a_stand_in_comes_first_and_nothing_after_it_enters_the_cache(work, folder, tmp_path):
    work = cached(work)
    work(1)
    cache.stand_in(cache.entry_name(work, {"given": 1}), "published", tmp_path / "stand-ins")
    with using(stand_ins=tmp_path / "stand-ins"):
        assert (work(1), work(2)) == ("published", 2)
    assert len(list(folder.iterdir())) == 1


def test_cached_branches_keep_their_bifurcations(folder):
    with in_a_chapter():
        computed = wong_wang.branches("wong2006", along="coherence", up_to=1)
        assert len(list(folder.glob("branches-*"))) == 1
        read = wong_wang.branches("wong2006", along="coherence", up_to=1)
    assert read.equals(computed)
    assert read.attrs["bifurcations"] == [pytest.approx(0.68, abs=0.01)]


def test_machine_code_counts_towards_the_limit(work, tmp_path, monkeypatch):
    from decisionbook.runtime.kernels.jit import kernel

    assert kernel(lambda x: 2 * x)(2) == 4
    assert list(tmp_path.rglob("*.nbc"))
    monkeypatch.setattr(cache, "MOST_BYTES", 1000)
    cached(work)(1)
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_damaged_machine_code_is_compiled_again(tmp_path, suffix):
    from decisionbook.runtime.kernels.jit import kernel

    def double(x):
        return 2 * x

    assert kernel(double)(2) == 4
    (entry,) = tmp_path.rglob(f"*.{suffix}")
    whole = entry.read_bytes()
    for damaged in (b"damaged", whole[:200] + bytes(len(whole) - 400) + whole[-200:]):
        entry.write_bytes(damaged)
        again = kernel(double)
        assert (again(3), again.stats.cache_hits.total()) == (6, 0)
    mended = kernel(double)
    assert (mended(4), mended.stats.cache_hits.total()) == (8, 1)
