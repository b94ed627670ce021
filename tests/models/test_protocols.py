"""Samples, consecutive trials and trials that run on, in each model and on both back ends."""

import json

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook import (
    Consecutive,
    InputError,
    Stimulate,
    describe,
    fit,
    mante_rnn,
    plots,
    record,
    sharma,
    simulate,
    wang,
    wong_wang,
)
from decisionbook.models.wang import kernel, reference
from decisionbook.models.wang.task import decide, plan
from decisionbook.trials.tasks import FixedDuration, ReactionTime

P = wong_wang.preset("wong2006", dt=0.001)
QUIET = P.replace(sigma=0)
SMALL = wang.preset("stronger", neurons=500)
both = pytest.mark.parametrize("backend", ["fast", "reference"])


@both
def test_a_session_is_one_long_trial_made_by_hand(backend):
    session, task = Consecutive(0.3, inhibition=250, decay=0.1), ReactionTime(timeout=1, lead=0.1)
    options = {"coherence": [0.5, -0.3, 0.2], "trials": 3, "task": task, "session": session}
    found = wong_wang.record(QUIET, **options, backend=backend)
    onsets = 0.4 + np.append(0, np.cumsum(found.decision_time + 0.3)[:-1])
    choices = onsets + found.decision_time

    def by_hand(time, _):
        time, rates = time + 1e-9, np.zeros((2, len(time)))
        for level, onset, choice in zip([0.5, -0.3, 0.2], onsets, choices, strict=True):
            rates += np.outer(QUIET.input_rates(level), (onset <= time) & (time < choice))
            rates -= 250 * np.exp(-(time - choice) / 0.1) * (time >= choice)
        return rates

    whole = wong_wang.record(QUIET, trials=1, task=FixedDuration(duration=4), stimulus=by_hand)
    for gating, onset in zip(found.gating, onsets, strict=True):
        ran = ~np.isnan(gating[:, 0])
        first = round((onset - 0.3) / 0.005)
        assert_allclose(gating[ran], whole.gating[0, first : first + ran.sum()], rtol=2e-3)
    assert found.trials["choice"].tolist() == [1, -1, 1]


def test_a_session_is_shuffled_carries_its_noise_and_is_trapped_without_inhibition():
    options = {"coherence": [-0.1, 0.1], "trials": 400}
    free = wong_wang.simulate(P, session=Consecutive(1, inhibition=150), **options)
    assert (free["coherence"] > 0).sum() == 200 and free["correct"].mean() > 0.8
    assert (free["coherence"].diff() == 0).mean() == pytest.approx(0.5, abs=0.08)
    trapped = wong_wang.record(P, session=Consecutive(0.5), **options)
    assert trapped.trials["choice"].nunique() == 1 and np.median(trapped.decision_time) < 0.02
    last = [trial[~np.isnan(trial[:, 0])][-1] for trial in trapped.gating]
    assert_array_equal(trapped.gating[1:, 0], last[:-1])


@both
def test_a_trial_that_runs_on_keeps_its_first_choice_and_can_change_its_mind(backend):
    def turning(time, coherence):
        return 2 * QUIET.input_rates(np.where(time < 0.25, coherence, -1))

    options = {"coherence": [0.3, -0.3], "trials": 2, "stimulus": turning, "backend": backend}
    p = QUIET.replace(threshold=10)
    plain = wong_wang.simulate(p, task=ReactionTime(timeout=0.5), **options)
    found = wong_wang.record(p, task=ReactionTime(timeout=0.5, after=0.6), **options)
    assert found.trials.drop(columns="final_choice").equals(plain)
    assert found.trials[["choice", "final_choice"]].to_numpy().tolist() == [[1, -1], [-1, -1]]
    ends = [found.time[~np.isnan(rates[:, 0])][-1] for rates in found.rates]
    assert_allclose(ends, found.decision_time + 0.6)


@pytest.mark.parametrize(("model", "preset"), [("wong-wang", P), ("wang", SMALL)])
def test_running_on_changes_no_choice_and_gives_no_more_time_to_choose(model, preset):
    options = {"preset": preset, "trials": 40, "coherence": 0.1}
    plain = simulate(model, changes={"timeout": 0.5}, **options)
    found = record(model, changes={"timeout": 0.5, "after": 0.2}, **options)
    assert 0 < plain["choice"].isna().sum() < 40
    for name in ("choice", "rt"):
        assert_array_equal(found[name], plain[name].astype(float))
    assert_array_equal(np.isnan(found["final_choice"]), plain["choice"].isna())
    ends = found["time"].where(found["activity"][:, :, 0].notnull()).max("time")
    assert_allclose(ends, (found["decision_time"] + 0.2).fillna(0.5), atol=0.003)


@both
def test_samples_need_not_end_on_a_reading_and_may_have_gaps(backend):
    table = simulate("ddm", samples=[[0.4, -0.2], [-0.3, 0.1]], sample_duration=0.013)
    table = table.assign(onset_1=0, onset_2=[0.087, 0.037])
    p = QUIET.replace(gap_input=7)
    found = wong_wang.record(p, samples=table, backend=backend)

    def by_hand(time, _):
        during = [time < 0.0125, time > 0.0865]
        return np.nan_to_num(p.input_rates(np.select(during, [0.4, -0.2], np.nan)), nan=7)

    due = wong_wang.record(p, trials=1, task=FixedDuration(duration=0.1), stimulus=by_hand)
    assert_allclose(found.rates[0], due.rates[0], rtol=1e-3)
    assert np.isnan(found.rates[1, :, 0]).tolist() == 11 * [False] + 10 * [True]


def test_wangs_samples_are_his_inputs_and_each_trial_ends_with_its_own():
    pulses = np.array([[0.5, -0.25, 0], [-1, 0.5, np.nan]])
    task = FixedDuration(duration=0.3, delay=0.1)
    pools = wang.record_pools(
        SMALL.replace(sigma=0), samples=pulses, sample_duration=0.1, task=task
    )
    inputs = pools["stimulus"].sel(time=[-0.05, 0.05, 0.15, 0.25, 0.35], population="pool 1")
    assert_array_equal(inputs, [[0, 60, 30, 40, 0], [0, 0, 60, 0, np.nan]])
    assert_array_equal(pools["sample_2"], [-0.25, 0.5])


def test_wangs_factors_scale_nmda_alike_in_both_back_ends_and_in_opposite_ways():
    changes = {"nmda_to_excitatory": 1.3, "nmda_to_inhibitory": 0.6}
    p = wang.preset(neurons=150, settle=0.05, **changes)
    arrivals = np.random.default_rng(0).poisson(0.27, (1000, 150))
    trial = plan(p, FixedDuration(duration=0.05), 0, 0)._replace(arrivals=arrivals)
    assert_allclose(
        kernel.run(trial).voltages, reference.run_with_spikes(trial, None)[0].voltages, atol=2e-3
    )
    usual, less, more = (
        wang.record(SMALL.replace(**each), task=FixedDuration()).rates[:, :3].mean()
        for each in ({}, {"nmda_to_excitatory": 0.8}, {"nmda_to_inhibitory": 0.8})
    )
    assert 1.3 * less < usual < more / 1.3


@pytest.mark.parametrize(
    "run",
    [kernel.run, lambda trial: reference.run_with_spikes(trial, None)[0]],
    ids=["fast", "brian"],
)
def test_wangs_trial_that_is_cut_at_its_choice_and_resumed_has_the_spikes_of_a_whole_one(run):
    p = wang.preset(neurons=300, settle=0.05, threshold=5)
    arrivals = np.random.default_rng(0).poisson(0.3, (2000, 300))
    whole = plan(p, FixedDuration(duration=0.15), 0, 0)._replace(arrivals=arrivals)
    first = whole._replace(timed=True, hands_on=True, after=2)
    activity = run(first)
    bins = decide(first, activity.counts).bins
    assert 10 < bins < 35
    rest = {"input_rates": whole.input_rates[bins:], "arrivals": arrivals[50 * bins :]}
    resumed, due = run(whole._replace(carried=activity.state, **rest)), kernel.run(whole)
    assert_array_equal(resumed.counts, due.counts[bins:])
    assert_allclose(resumed.voltages, due.voltages, atol=2e-3)


def test_wangs_network_holds_its_choice_into_the_next_trial_unless_it_is_inhibited():
    options = {"coherence": 4 * [0.8, -0.8], "trials": 8}
    p = SMALL.replace(w_plus=1.9, threshold=25)
    assert wang.simulate(p, session=Consecutive(0.5), **options)["choice"].nunique() == 1
    freed = wang.record_pools(p, session=Consecutive(0.5, inhibition=400), **options)
    assert freed["correct"][1:].all()  # nothing inhibits the network before the first
    assert freed["time"][0] == pytest.approx(-0.495)
    assert_allclose(freed["stimulus"][:2, 0, 0], [0, -400 * np.exp(-0.0025 / 0.2)], atol=1e-3)


@pytest.mark.slow
def test_wangs_session_runs_in_compiled_brian():
    options = {"coherence": [1, -1], "trials": 2, "task": ReactionTime(timeout=0.6, after=0.05)}
    p = SMALL.replace(w_plus=1.9, threshold=25, mu0=80)
    table = wang.simulate(p, session=Consecutive(0.05), **options, backend="reference")
    assert table["choice"].tolist() == [1, 1] and table["rt"][1] < 0.05 < table["rt"][0]


def context_samples(trials, rng):
    motion, colour = rng.uniform(-0.5, 0.5, (2, trials, 4))
    return {"motion": motion, "colour": colour, "context": rng.choice(["motion", "colour"], trials)}


def test_sharmas_samples_reach_both_back_ends_in_their_order():
    p = sharma.preset("printed", neurons=300, choice_neurons=100, delay=0.1, tau=0.02)
    steps = np.array([[1, -1, 1], [-1, -1, 1]])
    samples = {"motion": steps, "colour": -steps, "context": ["motion", "colour"]}
    fast, nengo = (
        record("sharma", preset=p, samples=samples, sample_duration=0.1, backend=each)["readout"]
        for each in ("fast", "reference")
    )
    assert_allclose(fast.coarsen(time=10).mean(), nengo.coarsen(time=10).mean(), atol=0.05)
    late = fast.coarsen(time=10).mean()[:, 1:6:2]
    assert_array_equal(np.sign(late), [[1, -1, 1], [1, 1, -1]])


def test_mantes_samples_reach_both_back_ends_and_leave_the_training_alone():
    p = mante_rnn.preset(units=8, duration=0.05, updates=5, input_noise=0, unit_noise=0)
    options = {"samples": context_samples(3, np.random.default_rng(0)), "sample_duration": 0.02}
    fast, jax = (
        record("mante-rnn", preset=p, **options, backend=each) for each in ("fast", "reference")
    )
    assert_allclose(fast["activity"], jax["activity"], atol=1e-4)
    assert fast["time"][-1] == pytest.approx(0.08)
    assert_array_equal(fast["weights"], record("mante-rnn", preset=p)["weights"])
    options["samples"]["motion"][:, 2] = 1
    changed = abs(record("mante-rnn", preset=p, **options)["activity"] - fast["activity"]) > 1e-6
    assert changed.any(["trial", "unit"]).idxmax() == pytest.approx(0.045)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["wang", "sharma"])
def test_a_table_with_samples_goes_straight_into_the_analyses(model):
    samples = context_samples(300, np.random.default_rng(0))
    options = {"wang": (SMALL, samples["motion"]), "sharma": ("printed", samples)}[model]
    table = simulate(model, preset=options[0], samples=options[1], sample_duration=0.15)
    weights = [each["weight"] for each in describe(table)["temporal_weights"]]
    assert len(weights) == 4 and sum(weights) > 4
    assert len(plots.weights(table, ax=Figure().subplots()).containers) == 1
    assert fit(table, "ddm").parameters["drift"] > 0
    if model == "sharma":
        in_colour = table["context"] == "colour"
        assert_array_equal(table["sample_1"][in_colour], samples["colour"][in_colour, 0])
        assert_array_equal(table["irrelevant_4"][in_colour], samples["motion"][in_colour, 3])


CONTEXT = {"motion": [[0.1, 0.2]], "colour": [[0.1, 0.2]], "context": ["motion"]}


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        ("sharma", {"samples": [[0.1]]}, "a dict of"),
        ("sharma", {"samples": CONTEXT | {"context": [1]}}, "context"),
        ("sharma", {"samples": CONTEXT | {"context": 2 * ["motion"]}}, "each of 1 trials"),
        ("sharma", {"samples": CONTEXT | {"colour": [[0.1]]}}, "same numbers"),
        ("sharma", {"samples": CONTEXT | {"colour": [[0.1, np.nan]]}}, "one length"),
        ("sharma", {"samples": CONTEXT | {"colour": [[0.1], [0.1, 0.2]]}}, "must be numbers"),
        ("sharma", {"samples": CONTEXT, "changes": {"duration": 1}}, "no effect"),
        ("mante-rnn", {"samples": CONTEXT, "coherence": [0.1]}, "place of coherence"),
        ("wang", {"samples": [[10, 20]]}, "fractions"),
        ("wang", {"session": 0.5}, "Consecutive"),
        ("sharma", {"session": Consecutive(1)}, "has no session"),
        ("ddm", {"task": ReactionTime(after=0.3)}, "cannot run on"),
        ("wong-wang", {"task": ReactionTime(after=0.002)}, "after of 0.002"),
        ("wong-wang", {"changes": {"after": 0.3, "duration": 1}}, "not both"),
    ],
)
def test_a_protocol_that_cannot_be_run_is_refused(model, options, words):
    duration = {"sample_duration": 0.1} if "samples" in options else {}
    with pytest.raises(InputError, match=words):
        simulate(model, **options, **duration)


def test_a_recording_says_when_it_decided_and_what_made_it_even_from_a_file(tmp_path):
    def flat(time, coherence):
        return 35, 25

    options = {"perturb": [Stimulate("pool 1", 2)], "session": Consecutive(0.5, 80), "seed": 3}
    made = record("wong-wang", changes={"non_decision_sd": 0.05}, stimulus=flat, **options)
    made.to_netcdf(tmp_path / "made.nc")
    found = xr.load_dataset(tmp_path / "made.nc")
    assert found.attrs == made.attrs and found.attrs["seed"] == 3 and found.attrs["version"]
    over = found["activity"].sel(time=slice(0.001, None)).max("unit") >= 15
    assert_allclose(found["decision_time"], over.idxmax("time"))
    kept = {
        name: json.loads(found.attrs[name]) for name in ("parameters", "task", "perturb", "session")
    }
    assert kept["parameters"]["non_decision_sd"] == 0.05 and kept["task"]["lead"] == 0.5
    assert kept["perturb"][0]["amount"] == 2 and kept["session"]["inhibition"] == 80
    assert "return 35, 25" in found.attrs["stimulus"]


def test_a_decision_time_is_on_the_recordings_own_clock():
    reach = record("cisek", trials=1)
    assert reach["decision_time"] == reach["rt"] + json.loads(reach.attrs["task"])["go"]
    paths = record("ddm", changes={"non_decision_time": 0.3})
    assert_allclose(paths["decision_time"], paths["rt"] - 0.3)
    assert record("wong-wang", task=FixedDuration())["decision_time"].isnull().all()
