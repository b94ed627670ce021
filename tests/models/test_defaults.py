"""What a call means when it says little, and what it refuses where it would ignore something."""

import brian2
import numpy as np
import pandas as pd
import pytest

from decisionbook import (
    InputError,
    Silence,
    Stimulate,
    cisek,
    sharma,
    simulate,
    wang,
    wong_wang,
)
from decisionbook.models import model_named
from decisionbook.runtime.cache import in_a_chapter
from tests.models.small import SMALL, TARGETS

NOISE_FIRST = wong_wang.ReactionTime(lead=0.5)


@pytest.mark.parametrize(
    ("name", "printed", "changes"),
    [
        ("wong-wang", "ayers2008", {"window": 0}),
        ("wang", "wang2002", {}),
        ("sharma", "untuned", {}),
        ("mante-rnn", "mante2013", {}),
        ("cisek", "reconstructed", {"rectify": "kernel"}),
        ("saxe", "noiseless", {}),
    ],
)
def test_every_papers_model_has_its_two_presets(name, printed, changes):
    model = model_named(name)
    assert model.preset() == model.preset("book")
    assert model.preset("printed") == model.preset(printed, **changes)


@pytest.mark.parametrize(
    ("name", "preset", "task", "change"),
    [
        ("wong-wang", "book", NOISE_FIRST, {"sigma": 0.03}),
        ("wong-wang", "printed", NOISE_FIRST, {"sigma": 0.03}),
        ("wong-wang", "wong2006", wong_wang.ReactionTime(), {"sigma": 0.03}),
        ("cisek", "book", "book", {"omega": 0.4}),
        ("cisek", "printed", "book", {"rectify": "sum"}),
        ("cisek", "searched", "searched", {"omega": 0.4}),
        ("cisek", "reconstructed", "two-target", {"omega": 0.4}),
    ],
)
def test_a_preset_brings_its_task_however_it_is_changed(name, preset, task, change):
    model = model_named(name)
    changed = model.preset(preset, **change)
    expected = model.simulate(changed, task=task, trials=6)
    assert model.simulate(changed, trials=6).equals(expected)
    assert simulate(name, preset=preset, changes=change, trials=6).equals(expected)


def test_the_default_is_the_chapters_model_and_task():
    chapters = wong_wang.simulate("wong2006", task=NOISE_FIRST, trials=22)
    assert simulate("wong-wang", trials=22).equals(chapters)
    assert cisek.walk(steps=5).equals(cisek.walk("book", task="book", steps=5))
    assert wang.record_pools(wang.preset(neurons=100), trials=1)["time"][-1] == 2


def test_a_change_to_the_task_keeps_the_rest_of_it():
    task = wong_wang.FixedDuration(duration=0.1, lead=0.5)
    changed = simulate("wong-wang", changes={"duration": 0.1}, trials=99)
    assert changed.equals(wong_wang.simulate(task=task, trials=99))


def test_a_start_is_not_lost_in_the_presets_lead():
    assert wong_wang.record(trials=1, start=(0.2, 0.1)).time[0] == 0


def test_the_cache_tells_equal_values_with_different_tasks_apart():
    with in_a_chapter():
        book, appendix = (wong_wang.simulate(wong_wang.preset(n)) for n in ("book", "wong2006"))
    assert not book.equals(appendix)


def test_brians_quantities_are_converted():
    given = wong_wang.preset(sigma=15 * brian2.pA, a=300 * brian2.Hz / brian2.nA)
    assert (given.sigma, given.a) == pytest.approx((0.015, 300))
    assert wang.preset(g_gaba=1.2 * brian2.nS).g_gaba == pytest.approx(1.2)
    assert wang.FixedDuration(delay=500 * brian2.ms).delay == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: wong_wang.preset(sigma=2 * brian2.mV), "plain number, in nA"),
        (lambda: sharma.preset(keep=2 * brian2.ms), "with no unit"),
        (lambda: Stimulate("pool 1", 2 * brian2.nA), "with no unit"),
        (lambda: Silence("pool 1", (0, 2 * brian2.ms)), "plain numbers"),
        (lambda: Stimulate("hidden", 1e39), "to 1,000,000"),
        (lambda: simulate("wong-wang", perturb=Silence("pool 1", units=slice(0, 72))), "0 to 0"),
        (lambda: simulate("cisek", perturb=Silence("M1", units=slice(80, 100))), "0 to 89"),
        (lambda: sharma.record(bin_width=0.0015), "whole number of this model's steps"),
        (lambda: simulate("sharma", changes={"threshold": 0.3}), 'set read="threshold"'),
        (lambda: simulate("sharma", changes={"keep": 1}, feedback=np.sum), "your own feedback"),
        (lambda: simulate("cisek", changes={"f_baseline": 0}, f=np.square), "your own f"),
        (lambda: simulate("wang", changes={"mu0": 9}, stimulus=max), "your own stimulus"),
        (lambda: simulate("wang", changes={"threshold": 9, "delay": 1}), "fixed duration"),
        (lambda: simulate("tokens", changes={"urgency": 9}), "urgency has no effect"),
        (lambda: simulate("wang", changes={"duration": 0.012}), "run as 0.01 s"),
        (lambda: simulate("wong-wang", changes={"duration": 0.014}), "run as 0.01 s"),
        (lambda: simulate("wong-wang", changes={"window": 0.012}), "run as 0.01 s"),
        (lambda: simulate("cisek", task=cisek.TASKS["book"].replace(cue_off=2.504)), "run as 0 s"),
        (lambda: simulate("saxe", perturb=Silence("hidden", (0, 0.5))), "count steps"),
        (lambda: simulate("wang", preset=""), "unknown preset"),
    ],
)
def test_what_would_be_misread_or_ignored_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("units", [[], slice(0, 0)])
def test_silencing_no_units_gives_the_intact_trials(units):
    options = SMALL["wang"] | {"trials": 4}
    lesioned = simulate("wang", perturb=Silence("pool 1", units=units), **options)
    assert lesioned.equals(simulate("wang", **options))


@pytest.mark.parametrize("amount", [-1e6, 1e6])
@pytest.mark.parametrize("model", ["sharma", "mante-rnn", "cisek", "saxe"])
def test_the_largest_stimulation_still_gives_choices(model, amount):
    strong = Stimulate(TARGETS[model][0], amount)
    table = simulate(model, **SMALL[model], trials=2, perturb=strong)
    assert table["choice"].dropna().isin([-1, 1]).all()


def test_a_trial_of_sharmas_that_misses_the_threshold_is_undecided():
    model = sharma.preset("integrator", neurons=200, read="threshold", threshold=0.3, lapse=0.2)
    chunks = list(sharma.record(model, trials=72))
    table = pd.concat(chunk.trials for chunk in chunks)
    readout = np.concatenate([chunk.readout for chunk in chunks])
    reached = (abs(readout[:, :750]) >= 0.3).any(axis=1)
    assert 0 < reached.sum() < 72
    for column in ("choice", "correct", "rt"):
        assert table[column].notna().tolist() == reached.tolist()


@pytest.mark.parametrize("name", ["f", "g"])
@pytest.mark.parametrize(
    "function",
    [lambda y: 0.15 + y**2 / (1 + y.max()), lambda y: np.roll(y, 1), lambda y: y @ np.eye(90)],
)
def test_only_ciseks_reference_takes_a_function_of_the_whole_layer(name, function):
    with pytest.raises(InputError, match='backend="reference"'):
        cisek.simulate(trials=1, **{name: function})
    assert cisek.record(backend="reference", **{name: function}).activity.max() > 1


def test_ciseks_table_says_where_it_reached():
    places = [15, 45, 75]
    task = cisek.Task(targets=[cisek.Target(position=at, colour="red") for at in places])
    table = cisek.simulate(task=task, trials=30).dropna(subset="choice")
    assert sorted(set(table["target"])) == places
    assert (abs(table["reach"] - table["target"]) <= 7).all()
