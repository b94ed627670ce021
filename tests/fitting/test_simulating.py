"""A fitted model's trials are those that its likelihood describes."""

import numpy as np
import pandas as pd
import pytest

from decisionbook import InputError, fit, read_trials, wong_wang
from decisionbook.chapters.side_by_side import made_up


@pytest.fixture(scope="module")
def trials():
    table = wong_wang.simulate("wong2006", trials=900, coherence=[-0.064, 0.032, 0.256])
    return table.assign(day=450 * ["one", "two"])


def by_coherence(table):
    groups = table.assign(plus=(table["choice"] > 0).astype(float)).groupby("coherence")
    return groups["plus"].mean(), groups["rt"].median() if "rt" in table else None


@pytest.mark.parametrize("model", ["ddm", "gddm", "wong-wang"])
@pytest.mark.parametrize("timed", [True, False])
def test_choices_and_times_are_the_predicted_ones(trials, model, timed):
    fitted = fit(trials if timed else trials.drop(columns="rt"), model)
    drawn, predicted = fitted.simulate(trials=60_000, seed=1), fitted.predictions()
    predicted_span = drawn[drawn["rt"] <= trials["rt"].max()] if timed else drawn
    plus, medians = by_coherence(predicted_span)
    np.testing.assert_allclose(plus, predicted["model_p_plus"], atol=0.012)
    assert len(drawn) == 60_000 and ("rt" in drawn) == timed
    if timed:
        np.testing.assert_allclose(medians, predicted["model_rt_50"], atol=0.01)


def test_conditions_cuts_and_timeouts_carry_over(trials):
    slow = trials.assign(rt=trials["rt"] + 0.3 * (trials["day"] == "two"))
    slow.loc[slow["rt"] > 1.3, ["choice", "correct", "rt"]] = pd.NA
    table = read_trials(slow, min_rt=0.45, keep=["day"])
    fitted = fit(table, "ddm", vary={"non_decision_time": "day"})
    drawn = fitted.simulate(20_000)
    assert drawn["rt"].between(0.45, 1.3).sum() == drawn["choice"].count()
    assert drawn["choice"].isna().any()
    again = fit(drawn, "ddm", vary={"non_decision_time": "day"})
    assert again.parameters == pytest.approx(fitted.parameters, rel=0.05)
    assert fitted.simulate().equals(fitted.simulate(len(table), 0))
    assert not fitted.simulate(seed=1).equals(fitted.simulate())
    with pytest.raises(InputError, match="trials must be"):
        fitted.simulate(0)


@pytest.mark.parametrize("model", ["gddm", "wong-wang"])
def test_samples_are_repeated_and_their_weights_are_the_models(model):
    lab = made_up.subject("ddm", made_up.TRUTHS["ddm"], 100, 0)
    fitted = fit(read_trials(lab, samples="pulse_*", sample_duration=0.15), model)
    again = fit(fitted.simulate(40_000), "ddm").temporal_weights()
    gaps = again["weight"] - fitted.temporal_weights()["model_weight"]
    assert (gaps.abs() < 4 * again["standard_error"]).all()
