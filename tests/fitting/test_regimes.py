"""Whether a fitted circuit's choices last."""

import numpy as np
import pytest

from decisionbook import fit, record, simulate, wong_wang
from decisionbook.chapters.your_data.subjects import TRUTH, synthetic

RACE = TRUTH | {"mu0": 2, "coherence_gain": 12, "sigma": 0.02, "threshold": 3, "urgency": 8}


def warns(fitted, words):
    return any(words in line for line in fitted.warnings)


@pytest.mark.parametrize(
    ("values", "least", "most"),
    [(TRUTH, 0.98, 1), (TRUTH | {"mu0": 70}, 0.3, 0.8), (RACE, 0, 0.02)],
    ids=["published", "overdriven", "a race"],
)
def test_committed_is_the_share_that_ends_in_the_chosen_memory(values, least, most):
    fitted = fit(synthetic(values, 220, 0), fix=values)
    found = record(fitted, trials=1100, changes={"lapse": 0}).dropna("trial", subset=["choice"])
    ends = found["gating"].isel(time=found["gating"].count("time") - 1)
    plane = wong_wang.PhasePlane(fitted, mu0=0)
    leads = np.array([round(point.s1 - point.s2, 3) for point in plane.fixed_points()])
    lasts = np.sign(leads[plane.basins(ends.values)]) == found["choice"].values
    assert fitted.committed == pytest.approx(lasts.mean(), abs=0.04)
    assert least <= fitted.committed <= most
    assert warns(fitted, "no attractor decision") == (most < 0.9)


@pytest.mark.slow
def test_a_race_is_returned_only_on_request_and_is_named_otherwise():
    trials = synthetic(RACE, 2200, 0)
    held = {name: RACE[name] for name in ("non_decision_sd", "tau_s")}
    usual, free = (
        fit(trials, urgency=True, lapse=False, fix=held, any_regime=each) for each in (False, True)
    )
    assert usual.committed >= 0.9 and free.committed < 0.1
    (line,) = (line for line in usual.warnings if "any_regime=True" in line)
    said = float(line.split(" by ")[1].split()[0])
    assert said == pytest.approx(usual.nll_per_trial - free.nll_per_trial, abs=0.004)


def test_values_that_rule_out_commitment_are_honoured():
    held = {name: value for name, value in RACE.items() if name != "coherence_gain"}
    fitted = fit(synthetic(RACE, 1100, 0), fix=held, lapse=False)
    assert fitted.parameters["coherence_gain"] == pytest.approx(12, rel=0.15)
    assert warns(fitted, "no attractor decision")


def test_a_choice_at_a_set_time_lasts_only_after_a_long_stimulus():
    trials = simulate("ddm", trials=110).drop(columns="rt")
    brief, long = (fit(trials, fix={"coherence_gain": 1}, duration=each) for each in (0.05, 2))
    assert brief.committed < 0.01 and long.committed > 0.98
    assert fit(trials, "ddm").committed is None
