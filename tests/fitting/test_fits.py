import re

import numpy as np
import pandas as pd
import pyddm
import pytest

from decisionbook import InputError, fit, read_trials
from decisionbook.chapters.your_data.subjects import TRUTH, TRUTHS, subject, synthetic
from decisionbook.fitting.design import Design
from decisionbook.fitting.fits import Fitting
from decisionbook.fitting.problem import Draw

DDM = TRUTHS["ddm"]


def table(correct, rt, coherence=0.1):
    return pd.DataFrame(
        {"coherence": coherence, "choice": 2 * np.array(correct) - 1, "correct": correct, "rt": rt}
    )


def holds(fitted, name, truth):
    low, high = fitted.intervals[name] if name in fitted.intervals else fitted.derived[name][1:]
    return low < truth < high


def warns(fitted, words):
    return any(words in line for line in fitted.warnings)


def test_the_diffusion_model_is_recovered_and_scored_as_pyddm_scores_it():
    true = pyddm.gddm(drift=lambda c: 9 * c, bound=0.7, nondecision=0.3, conditions=["c"])
    weak, medium, strong = (
        true.solve({"c": c}).sample(1000, seed=n) for n, c in enumerate((0.05, 0.15, 0.4))
    )
    sample = weak + medium + strong
    frame = sample.to_pandas_dataframe("rt", "correct", drop_undecided=True).query("rt > 0.001")
    fitted = fit(table(frame["correct"], frame["rt"], frame["c"].to_numpy()), "ddm")
    assert fitted.parameters == pytest.approx(
        {"drift": 9, "bound": 0.7, "non_decision_time": 0.3}, rel=0.06
    )
    same = pyddm.Sample.from_pandas_dataframe(frame, "rt", "correct")
    assert fitted.nll_per_trial == pytest.approx(
        pyddm.get_model_loss(true, same) / len(same), abs=0.005
    )
    assert fitted.bic == pytest.approx(
        2 * len(frame) * fitted.nll_per_trial + 3 * np.log(len(frame))
    )
    assert fitted.warnings == []


def test_intervals_hold_the_truth_and_miss_a_near_lie_without_false_alarms():
    fits = [fit(subject("ddm", DDM, 900, seed), "ddm") for seed in range(20)]
    assert np.mean([holds(each, *item) for each in fits for item in DDM.items()]) >= 0.85
    assert np.mean([holds(each, "bound", 0.88) for each in fits]) <= 0.1
    assert not any(each.warnings for each in fits)


@pytest.mark.parametrize(
    ("name", "truth", "topic"),
    [("bias", -0.4, "the sides"), ("exponent", 0.4, "accuracy"), ("lapse", 0.3, "accuracy")],
)
def test_a_warning_names_the_option_that_ends_it(name, truth, topic):
    trials = subject("ddm", DDM | {"drift": 6, name: truth}, 3000, 0)
    trials = read_trials(trials, max_rt=2)  # so that the fit spreads lapses as the subject does
    (line,) = (line for line in fit(trials, "ddm", lapse=False).warnings if f"fit {topic}" in line)
    assert f"{name}=True" in line
    mended = fit(trials, "ddm", **{name: True})
    assert mended.warnings == []
    assert mended.parameters[name] == pytest.approx(truth, abs=0.05)


def test_slow_errors_and_missing_responses_are_noticed():
    trials = subject("ddm", DDM, 3000, 0)
    slow = trials.assign(rt=trials["rt"] + 0.2 * (trials["correct"] == 0).astype(float))
    assert warns(fit(slow, "ddm"), "the errors' times")
    trials.loc[::5, ["choice", "correct", "rt"]] = pd.NA
    assert warns(fit(trials, "ddm"), "the missing responses")


def test_a_deadline_is_no_misfit():
    trials = subject("ddm", DDM, 3000, 0)
    trials.loc[trials["rt"] > 1, ["choice", "correct", "rt"]] = pd.NA
    fitted = fit(trials, "ddm", deadline=1)
    assert fitted.warnings == []
    assert fitted.parameters == pytest.approx(DDM, rel=0.06)


def test_an_estimate_at_a_limit_is_called_none():
    trials = subject("ddm", DDM | {"drift": -1}, 900, 0)
    assert warns(fit(trials, "ddm"), "drift stopped at a limit")


def test_cuts_on_time_do_not_bias_the_bound():
    cut = read_trials(subject("ddm", DDM, 4000, 0), min_rt=0.42, max_rt=0.9)
    allowed = fit(cut, "ddm")
    assert allowed.parameters == pytest.approx(DDM, rel=0.07)
    assert allowed.warnings == []


def test_conditions_tell_what_changed_from_what_did_not():
    blocks = [subject("ddm", DDM | {"bound": b}, 1500, n) for n, b in enumerate((0.8, 0.6))]
    trials = pd.concat([blocks[0].assign(dose=2.0), blocks[1].assign(dose=10.0)])
    fitted = fit(trials, "ddm", vary={"bound": "dose", "drift": "dose"}, test=trials)
    assert fitted.derived["bound[10] / bound[2]"].high < 0.85
    assert holds(fitted, "bound[10] / bound[2]", 0.75)
    assert holds(fitted, "drift[10] / drift[2]", 1)
    assert fitted.test_nll_per_trial == pytest.approx(fitted.nll_per_trial)
    assert warns(fit(trials, "ddm", vary={"drift": "dose"}), "for dose ")
    with pytest.raises(InputError, match=r"bound\[3\]"):
        fit(trials, "ddm", vary={"bound": "dose"}, test=trials.assign(dose=3))


@pytest.mark.parametrize(
    ("model", "truth"),
    [("ddm", {"drift": 8, "bias": 0.4}), ("wong-wang", {"coherence_gain": 0.6, "bias": 0.06})],
)
def test_choices_alone_can_be_fitted(model, truth, tmp_path):
    fitted = fit(subject(model, truth, 1500, 0, timed=False), model, bias=True)
    assert fitted.parameters == pytest.approx(truth, rel=0.3)
    assert fitted.warnings == []
    fitted.write_report(tmp_path / "fit.html")
    assert "per second" not in (tmp_path / "fit.html").read_text(encoding="utf-8")


def test_only_the_levels_of_the_trials_are_shown():
    levels = np.linspace(-0.5, 0.5, 21).round(2)
    trials = subject("ddm", DDM, 630, 0).assign(coherence=np.tile(levels, 30))
    assert fit(trials, "ddm").details.predictions[""].levels == pytest.approx(levels)


@pytest.fixture(scope="module")
def circuit():
    trials = synthetic(TRUTH, 2200, 0)
    fitting = Fitting(trials[::2], Design(), trials[1::2])
    return fitting, fitting.run(), trials


def test_the_circuit_fits_its_own_trials_as_well_as_the_truth_does(circuit):
    fitting, found, trials = circuit
    truth = fitting.held_out.evaluate(fitting.problem.coordinates(TRUTH), Draw(20, 1))
    assert found.test_nll_per_trial == pytest.approx(truth.nll / 1100, abs=0.015)
    assert (list(found.parameters), found.warnings) == (list(TRUTH), [])
    assert sum(holds(found, *item) for item in TRUTH.items()) >= 5

    plain = fit(trials[::2], "ddm", test=trials[1::2])
    gain, error = found.advantage_over(plain)
    assert gain == pytest.approx(plain.test_nll_per_trial - found.test_nll_per_trial)
    assert gain > 3 * error > 0
    assert warns(plain, "the times")
    with pytest.raises(InputError, match="same held-out"):
        found.advantage_over(fit(trials[::2], "ddm", test=trials[::2]))


def test_generalised_diffusion_finds_a_collapse():
    trials = subject("gddm", TRUTHS["gddm"] | {"collapse": 1.5}, 1500, 0)
    fitted = fit(trials, "gddm")
    assert fitted.intervals["collapse"][0] > 0.5
    assert fitted.parameters["drift"] == pytest.approx(12, rel=0.2)
    assert fitted.warnings == []


def test_the_report_stands_alone_and_keeps_text_as_text(circuit, tmp_path):
    circuit[1].write_report(tmp_path / "fit.html", title="<script>$x")
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;$x" in page
    assert re.findall(r'(?:src|href)="(\w+)', page) == 4 * ["data"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("monkey", "plain", "collapsing"), [("1", 0.050, -0.168), ("2", 0.394, 0.147)]
)
def test_the_circuit_beats_pyddms_own_fits_on_the_monkeys(external, monkey, plain, collapsing):
    trials = read_trials(external / "roitman_rts.csv", subject=monkey, min_rt=0.1, max_rt=1.65)
    trials = trials.drop(columns=["min_rt", "max_rt"])  # which those fits do not allow for

    def score(**options):
        return fit(trials[::2], test=trials[1::2], lapse=False, **options).test_nll_per_trial

    assert score(model="ddm") == pytest.approx(plain, abs=0.01)
    assert score(urgency=True, any_regime=True) < collapsing


USUAL = table([1] * 30, 0.5)


@pytest.mark.parametrize(
    ("trials", "options", "message"),
    [
        (USUAL.drop(columns="rt"), {"urgency": True}, "column_names"),
        (table([1] * 30, 500), {}, "rt_unit="),
        (table([1] * 5, 0.5), {}, "at least 20"),
        (USUAL, {"model": "ddm", "urgency": True}, "belongs to the circuit"),
        (USUAL, {"model": "gddm", "urgency": True}, "belongs to the circuit"),
        (USUAL, {"vary": {"sigma": "correct"}}, "must predict"),
        (USUAL, {"lapse": 0.1}, "hold it at a share"),
        (USUAL, {"min_rt": 0.6}, "passes min_rt=0.6"),
        (USUAL, {"max_rt": 900}, "in seconds"),
        (USUAL.assign(max_rt=0.4), {}, "outside the cuts"),
        (USUAL, {"test": USUAL.drop(columns="rt")}, "times for both"),
        (USUAL.drop(columns="rt"), {"max_rt": 1}, "need reaction times"),
        (USUAL.drop(columns="rt").assign(stimDur=200), {}, "stimDur / 1000"),
        (USUAL, {"deadline": 0.4}, "at least the longest"),
        (USUAL, {"duration": 1}, "without times"),
        (USUAL, {"bias": True}, "only accuracy"),
        (USUAL, {"exponent": True}, "two coherences"),
        (USUAL, {"vary": {"sigma": "dose"}}, "column.*dose"),
        (USUAL.assign(dose=1), {"vary": {"bound": "dose"}}, "parameter.*bound"),
        (USUAL.assign(dose=np.nan), {"vary": {"sigma": "dose"}}, "blank on 30"),
        (table([1] * 50, 0.5).assign(n=range(50)), {"vary": {"sigma": "n"}}, "50 conditions"),
    ],
)
def test_what_cannot_be_fitted_is_refused(trials, options, message):
    with pytest.raises(InputError, match=message):
        fit(trials, **options)
