"""Without options, a fit is right or is refused."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from decisionbook import InputError, describe, fit, fit_weibull, read_trials
from decisionbook.chapters.side_by_side import made_up
from decisionbook.chapters.your_data.subjects import TRUTHS, subject

CASES = Path(__file__).with_name("cases")
DDM = TRUTHS["ddm"]


def observer(drift=10, lapse=0.02, duration=1.0, scale=1.0, count=3000):
    """Choices without times, by the sign of the evidence."""
    rng = np.random.default_rng(0)
    levels = scale * np.outer([-1, 1], [0.032, 0.064, 0.128, 0.256, 0.512]).ravel()
    coherence = rng.choice(levels, count)
    plus = lapse / 2 + (1 - lapse) * ndtr(drift * coherence * np.sqrt(duration))
    choice = np.where(rng.random(count) < plus, 1, -1)
    correct = 1 * (choice * coherence > 0)
    return pd.DataFrame({"coherence": coherence, "choice": choice, "correct": correct})


@pytest.fixture(scope="module")
def cut():
    return read_trials(CASES / "cuts.csv", min_rt=0.3, max_rt=1.0)


@pytest.fixture(scope="module")
def uncut():
    return read_trials(CASES / "cuts.csv")


def test_subjects_are_pooled_only_on_purpose():
    trials = read_trials(CASES / "three-subjects.csv")
    for table in (trials, trials.rename(columns={"subject": "Participant ID"})):
        with pytest.raises(InputError, match=r"3 subjects.*pool=True"):
            fit(table, "ddm")
    with pytest.raises(InputError, match="3 subjects"):
        fit(trials.query("subject == 'A'"), "ddm", test=trials)
    with pytest.raises(InputError, match="files differ"):
        fit(trials.rename(columns={"subject": "file"}), "ddm")
    assert fit(trials, "ddm", pool=True).parameters["drift"] < 8
    apart = fit(trials, "ddm", vary=dict.fromkeys(["bound", "non_decision_time"], "subject"))
    assert apart.parameters["drift"] == pytest.approx(10.5, rel=0.05)


def test_one_subjects_sessions_are_fitted_together():
    trials = subject("ddm", DDM, 900, 0).assign(file=300 * ["a", "b", "c"], id=range(900))
    assert fit(trials, "ddm").parameters["bound"] == pytest.approx(0.8, rel=0.05)


@pytest.mark.parametrize(
    "handle",
    [
        lambda table: table.merge(pd.DataFrame({"choice": [-1, 1], "hand": ["left", "right"]})),
        lambda table: table.merge(
            table[["choice", "min_rt", "max_rt"]].drop_duplicates(), on="choice"
        ),
        lambda table: pd.concat([table[:100], pd.DataFrame(table[100:].to_dict())]),
    ],
)
def test_cuts_survive_pandas(cut, handle):
    assert fit(handle(cut), "ddm").parameters["bound"] == pytest.approx(0.796, abs=0.001)


def test_a_fit_makes_cuts_as_the_reader_does(uncut):
    read = fit(read_trials(uncut, min_rt=0.4, max_rt=0.9), "ddm")
    assert fit(uncut, "ddm", min_rt=0.4, max_rt=0.9).parameters == read.parameters


def test_the_advice_on_mixed_cuts_works(cut, uncut):
    mixed = pd.concat([cut[:200], uncut[200:]])
    with pytest.raises(InputError, match=r"different cuts.*min_rt=0.3 and max_rt=1"):
        fit(mixed, "ddm")
    assert fit(mixed, "ddm", min_rt=0.3, max_rt=1).parameters == fit(cut, "ddm").parameters


@pytest.mark.parametrize("kept", ["rt < 0.9", "rt > 0.45"])
def test_a_cut_that_only_the_times_show_is_allowed_for(kept):
    fitted = fit(subject("ddm", DDM, 4000, 0).query(kept), "ddm")
    assert any("break off" in note for note in fitted.notes)
    assert {name: fitted.parameters[name] for name in DDM} == pytest.approx(DDM, rel=0.07)


def test_scores_under_different_cuts_or_deadlines_are_not_compared(cut, uncut):
    def scored(trials, **options):
        return fit(trials[::2], "ddm", test=trials[1::2], **options)

    with pytest.raises(InputError, match="different cuts"):
        scored(cut).advantage_over(scored(uncut))
    assert scored(cut).advantage_over(scored(uncut, min_rt=0.3, max_rt=1)).difference == 0
    silent = uncut.copy()
    silent.loc[::9, ["choice", "correct", "rt"]] = pd.NA
    with pytest.raises(InputError, match="different deadlines"):
        scored(silent, deadline=1).advantage_over(scored(silent, deadline=2))


def test_lapses_are_fitted_where_the_trials_show_them():
    trials = observer(lapse=0.1)
    fitted = fit(trials, "ddm", test=trials)
    assert fitted.parameters == pytest.approx({"drift": 10, "lapse": 0.1}, rel=0.1)
    assert fitted.test_nll_per_trial == pytest.approx(fitted.nll_per_trial)
    assert fit(trials, "ddm", lapse=False).parameters["drift"] < 8
    assert list(fit(observer(lapse=0), "ddm").parameters) == ["drift"]


def test_the_circuit_finds_lapses_too():
    trials = subject("wong-wang", {"coherence_gain": 0.6, "lapse": 0.15}, 1500, 0, timed=False)
    fitted = fit(trials)
    assert fitted.parameters == fit(trials, lapse=True).parameters
    assert fitted.intervals["lapse"][0] < 0.15 < fitted.intervals["lapse"][1]


def test_the_weibull_curve_is_that_of_describe():
    trials = observer(lapse=0.1)
    curve, described = fit_weibull(trials), describe(trials)
    assert (curve.alpha, curve.lapse) == (described["weibull"]["alpha"], described["lapse"])
    assert curve.intervals["alpha"][0] < 0.095 < curve.intervals["alpha"][1]
    assert curve.predict(1) == pytest.approx(0.95, abs=0.01)
    assert fit_weibull(trials, lapse=0.1).alpha == pytest.approx(curve.alpha, rel=0.03)
    assert fit_weibull(trials, lapse=0).alpha > 0.12
    assert "lapse" in fit_weibull(observer(lapse=0), lapse=True).intervals


@pytest.mark.parametrize("drift", [500, 50_000])
def test_a_great_drift_is_found(drift):
    fitted = fit(observer(drift, scale=10 / drift), "ddm")
    assert fitted.parameters["drift"] == pytest.approx(drift, rel=0.1)


def test_an_estimate_at_a_limit_is_a_bound():
    fitted = fit(
        observer(drift=-1).assign(day=1500 * [1, 2]), "ddm", vary={"drift": "day"}, lapse=False
    )
    assert fitted.at_limit == {"drift[1]": "at most", "drift[2]": "at most"}
    assert fitted.intervals["drift[1]"][0] == 0
    assert fitted.derived["drift[2] / drift[1]"][1:] == (0, np.inf)


@pytest.mark.parametrize("durations", [[0.1, 0.2, 0.8], np.linspace(0.05, 0.9, 3000)])
def test_each_trials_duration_is_used_or_asked_about(durations):
    seconds = np.resize(durations, 3000)
    trials = observer(duration=seconds).assign(stim_duration=seconds)
    with pytest.raises(InputError, match='duration="stim_duration"'):
        fit(trials, "ddm")
    fitted = fit(trials, "ddm", duration="stim_duration")
    assert fitted.parameters["drift"] == pytest.approx(10, rel=0.08)
    assert fitted.simulate()["stim_duration"].equals(trials["stim_duration"])


def test_samples_after_the_response_are_refused():
    lab = made_up.subject("ddm", made_up.TRUTHS["ddm"], 2000, 0)
    rng = np.random.default_rng(0)
    seen = rng.integers(2, 8, 2000)
    total = (lab.filter(like="pulse") * (np.arange(7) < seen[:, None])).sum(axis=1)
    lab = lab.assign(choice=np.sign(total + rng.normal(0, 0.5, 2000)), rt=0.15 * seen - 0.01)
    with pytest.raises(InputError, match="after the response"):
        fit(read_trials(lab, samples="pulse_*", sample_duration=0.15), "ddm")


def test_trials_without_evidence_give_a_bias_and_no_drift():
    fitted = fit(read_trials(CASES / "blank-only.csv"), "ddm", bias=True)
    assert fitted.parameters["bias"] == pytest.approx(0.42, abs=0.01)
    assert fitted.parameters["bound"] == pytest.approx(0.80, abs=0.01)
    assert "drift" not in fitted.parameters


def test_held_out_trials_share_the_scale_of_the_fitted_ones():
    options = {"column_names": {"coherence": "tilt"}, "coherence_unit": "scaled"}
    trials = read_trials(CASES / "tilt-fitted.csv", **options)
    fitted = fit(trials, "ddm", test=read_trials(CASES / "tilt-held-out.csv", **options))
    assert fitted.test_nll_per_trial == pytest.approx(0.894, abs=0.001)


@pytest.mark.parametrize("days", [[1, 2], [0.5, 2.0], [True, False], pd.Categorical(["b", "a"])])
def test_simulated_conditions_are_as_they_were_given(days):
    trials = observer(count=200).assign(day=pd.Series(days).repeat(100).array)
    assert fit(trials, "ddm", vary={"drift": "day"}).simulate()["day"].equals(trials["day"])


def test_simulated_trials_may_be_slower_than_the_fitted_ones():
    trials = subject("ddm", DDM, 100, 0)
    assert fit(trials, "ddm").simulate(20_000)["rt"].max() > trials["rt"].max()
