"""A fit stands where a model does. Most here have every value fixed, so that no search runs."""

import numpy as np
import pandas as pd
import pytest

from decisionbook import InputError, Stimulate, fit, read_trials, record, simulate, wong_wang
from decisionbook.chapters.side_by_side import made_up

LEVELS = [-0.2, 0.05, 0.4]
OPTIONS = {"bias": 0.1, "exponent": 0.8, "lapse": 0.1}
DELAY = {"non_decision_time": 0.3, "non_decision_sd": 0.06}
CIRCUIT = {"mu0": 8, "coherence_gain": 4, "sigma": 0.04}
URGENT = CIRCUIT | DELAY | {"tau_s": 0.063, "threshold": 20, "urgency": 30}
TIMED = {
    "wong-wang": URGENT,
    "ddm": {"drift": 6, "bound": 0.8, "non_decision_time": 0.3, "drift_sd": 1},
    "gddm": {"drift": 6, "bound": 1.3, "leak": 2, "collapse": 1} | DELAY,
}
CHOICES = {"wong-wang": {"coherence_gain": 0.4}, "ddm": {"drift": 4}}
SAMPLED = {"wong-wang": CIRCUIT | {"coherence_gain": 0.25, "gap_input": 5}}
SAMPLED["gddm"] = {"drift": 0.4, "leak": 2}


@pytest.fixture(scope="module")
def trials():
    return simulate("ddm", trials=600, coherence=LEVELS).assign(day=300 * [1, 2])


@pytest.fixture(scope="module")
def circuit(trials):
    return fit(trials, fix=URGENT)


def cumulative(table):
    """By coherence, choice and time, among the trials with a response."""
    times = np.linspace(0, 3, 150)
    return [
        ((rows["choice"] == side).to_numpy() & (rows["rt"].to_numpy() < times[:, None])).mean(1)
        for _, rows in table.dropna().astype(float).groupby("coherence")
        for side in (-1, 1)
    ]


@pytest.mark.parametrize("model", TIMED)
@pytest.mark.parametrize("cuts", [{}, {"min_rt": 0.45, "max_rt": 0.9}], ids=["whole", "cut"])
def test_it_gives_the_distribution_of_its_likelihood(trials, model, cuts):
    fitted = fit(trials, model, fix=TIMED[model] | OPTIONS, **cuts)
    run, due = simulate(fitted, trials=75_000), fitted.simulate(300_000)
    np.testing.assert_allclose(cumulative(run), cumulative(due), atol=0.018)


def test_so_it_does_for_trials_without_a_response(trials):
    table = trials.copy()
    table.loc[table["rt"] > 0.8, ["choice", "correct", "rt"]] = pd.NA
    fitted = fit(table, "ddm", fix=TIMED["ddm"] | {"lapse": 0.3}, deadline=0.8)
    run, due = simulate(fitted, trials=30_000), fitted.simulate(100_000)
    assert run["choice"].isna().mean() == pytest.approx(due["choice"].isna().mean(), abs=0.01)


@pytest.mark.parametrize("model", CHOICES)
def test_and_for_choices_alone(trials, model):
    fitted = fit(trials.drop(columns="rt"), model, fix=CHOICES[model] | OPTIONS, duration=0.3)
    run = simulate(fitted, trials=45_000)
    shares = (run["choice"] == 1).groupby(run["coherence"]).mean().astype(float)
    np.testing.assert_allclose(shares, fitted.predictions()["model_p_plus"], atol=0.013)
    with pytest.raises(InputError, match="no reaction times were fitted"):
        simulate(fitted, task=wong_wang.ReactionTime())


@pytest.mark.parametrize("model", SAMPLED)
def test_and_for_samples_in_any_unit_with_gaps(model):
    lab = made_up.subject("ddm", made_up.TRUTHS["ddm"], 30, 0)
    lab = (10 * lab.iloc[:, :3]).assign(choice=lab["choice"], at_1=0, at_2=0.3, at_3=0.4)
    table = read_trials(
        lab, samples="pulse_*", sample_onsets="at_*", sample_duration=0.1, trust=True
    )
    fitted = fit(table, model, fix=SAMPLED[model] | OPTIONS)
    run, due = simulate(fitted, trials=90_000), fitted.simulate(90_000)
    shares = [(each["choice"] == 1).groupby(each.index % 30).mean() for each in (run, due)]
    assert shares[1].std() > 0.1
    np.testing.assert_allclose(*np.array(shares, float), atol=0.05)
    assert simulate(fitted, samples=np.full((50, 2), 20.0))["correct"].mean() > 0.8


def test_it_runs_new_experiments(circuit):
    def plus(**options):
        return (simulate(circuit, coherence=0, trials=2000, **options)["choice"] == 1).mean()

    push = Stimulate("pool 1", 5)
    assert plus(perturb=push) > 0.6 > plus() > 0.4
    assert plus(perturb=push, task=wong_wang.FixedDuration(duration=0.11, delay=0.5)) > 0.6
    assert plus(changes={"bias": -0.1}) < 0.4


def test_it_is_recorded_at_any_interval(circuit):
    found = record(circuit, trials=6, interval=0.02, seed=2)
    assert found["time"].values[:3].tolist() == [0, 0.02, 0.04] and found["time"].units == "s"
    np.testing.assert_array_equal(found["rt"], simulate(circuit, trials=6, seed=2)["rt"])


def test_its_phase_plane_is_the_published_one_at_its_own_pace(circuit):
    due = wong_wang.PhasePlane(wong_wang.preset("wong2006", **CIRCUIT), coherence=0.1)
    flow = wong_wang.PhasePlane(circuit, coherence=0.1).flow([0.2, 0.3])
    assert flow == pytest.approx(due.flow([0.2, 0.3]) * 0.1 / URGENT["tau_s"])


def test_a_condition_picks_its_own_values(trials):
    slow = trials.assign(rt=trials["rt"] + 0.3 * (trials["day"] == 2))
    fitted = fit(slow, "ddm", vary={"non_decision_time": "day"})
    first, second = (simulate(fitted, condition=day)["rt"].median() for day in ("1", 2.0))
    assert second - first == pytest.approx(0.3, abs=0.03)
    assert fitted.as_parameters({"day": 2}) == fitted.as_parameters("day 2")
    for condition in (None, 3):
        with pytest.raises(InputError, match="'day 1', 'day 2'"):
            simulate(fitted, condition=condition)


def test_what_a_fit_cannot_do_is_refused(trials, circuit):
    plain = fit(trials, "ddm", fix=TIMED["ddm"])
    blind = fit(trials.assign(coherence=0.0), "ddm")
    for call, words in [
        (lambda: wong_wang.PhasePlane(plain), "needs the circuit"),
        (lambda: simulate(plain, perturb=Stimulate("pool 1", 1)), "unknown population"),
        (lambda: simulate(circuit, preset="book"), "leave preset out"),
        (lambda: simulate(circuit, condition="a"), "nothing varies"),
        (lambda: simulate(blind, coherence=0.1), "knows nothing"),
        (lambda: record(circuit, spikes=True), "no spikes"),
        (lambda: record(circuit, interval=0), "interval must"),
        (circuit.ensemble, "every parameter"),
    ]:
        with pytest.raises(InputError, match=words):
            call()


def test_given_values_get_the_score_of_the_fit_that_found_them(trials):
    found = fit(trials[::2], "ddm", test=trials[1::2], lapse=False)
    scored = fit(trials[::2], "ddm", test=trials[1::2], fix=found.parameters)
    assert scored.parameters == found.parameters
    assert scored.test_nll_per_trial == pytest.approx(found.test_nll_per_trial)
    assert scored.bic == pytest.approx(found.bic - 3 * np.log(300))
