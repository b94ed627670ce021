"""Programs written against the released names keep working."""

import pickle
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest

import decisionbook
from decisionbook.analysis.portraits import portrait
from decisionbook.report import excerpts

# Each model's `__all__` at 5a19c16, which includes all that cd55dc2 had.
COMMON = "PRESETS Parameters preset simulate"
PUBLIC = {
    "cisek": f"{COMMON} LAYERS TASKS Target Task record walk",
    "saxe": f"{COMMON} Observer",
    "sharma": f"{COMMON} record",
    "wang": f"{COMMON} POOLS FixedDuration ReactionTime record",
    "wong_wang": f"{COMMON} FixedDuration PhasePlane ReactionTime firing_rate record",
}
# Every `python -m decisionbook.papers...` that a released page names.
COMMANDS = (
    *("cisek.search", "saxe.search", "sharma.search", "sharma.tuning", "sharma.extension"),
    *("wang.search", "new_data.fitting", "new_data.published", "wong_wang.published"),
    "your_data.studies",
)


@pytest.mark.parametrize("model", PUBLIC)
def test_a_models_old_home_has_todays_objects(model):
    old, new = import_module(f"decisionbook.papers.{model}"), getattr(decisionbook, model)
    assert set(PUBLIC[model].split()) <= set(old.__all__)
    assert all(getattr(old, name) is getattr(new, name) for name in old.__all__)


@pytest.mark.parametrize(
    "name",
    [
        *COMMANDS,
        *("sharma.rnn.simulation", "sharma.likeness", "cisek.random_walk", "new_data.simulation"),
        *("saxe.model", "new_data.scores", "your_data.subjects", "side_by_side.figures"),
    ],
)
def test_a_moved_module_is_found(name):
    assert import_module(f"decisionbook.papers.{name}").__doc__


def test_a_module_that_never_was_is_not():
    with pytest.raises(ModuleNotFoundError):
        import_module("decisionbook.papers.wang.absent")


def test_an_old_command_runs():
    command = [sys.executable, "-m", "decisionbook.papers.wong_wang.published", "--help"]
    assert "FOLDER" in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_parameters_that_were_pickled_under_the_old_name_load():
    stored = pickle.dumps(decisionbook.wang.preset("stronger"), 0)
    assert b"decisionbook.models." in stored
    assert pickle.loads(stored.replace(b".models.", b".papers.")).w_plus == 1.715


def test_an_old_path_shows_todays_code():
    assert excerpts.locate("papers/wang/model.py") == "models/wang/reference.py"


def test_the_keys_of_the_first_releases_results_still_find_their_parts():
    import_module("decisionbook.papers")
    plane = portrait(decisionbook.wong_wang.PhasePlane())
    assert np.array_equal(plane["each_points.s1"], plane.points["s1"])


def test_the_style_has_its_documented_name():
    assert callable(import_module("decisionbook.report.style").styled)


@pytest.mark.slow
def test_an_old_search_computes_afresh_and_prints_its_result():
    command = [sys.executable, "-m", "decisionbook.papers.wang.search"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    w_plus, residual = map(float, printed.split()[-2:])
    assert (w_plus, residual) == pytest.approx((1.715, 2.7), abs=0.05)


def test_every_old_command_has_a_home():
    from decisionbook.compat.commands import COMMANDS as kept

    assert {name for name in COMMANDS if not name.endswith(".published")} == set(kept)


def test_a_chapter_written_by_the_guide_of_432acf9_finds_its_tools():
    from decisionbook.runtime.cache import assembled
    from decisionbook.runtime.experiments import experiment
    from decisionbook.runtime.studies import headings, under
    from decisionbook.runtime.variants import Table, Variant

    table = Table({Variant("gap: late | printed"): [1], Variant("gap: late | null"): [2]})
    assert (headings(table), under(table, "gap: late")) == (
        ["gap: late"],
        {"printed": [1], "null": [2]},
    )
    assert assembled is experiment
