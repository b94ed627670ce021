"""Held parameters, a drift that varies, advice, and the table of predictions."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from decisionbook import InputError, describe, fit, read_trials
from decisionbook.chapters.your_data.subjects import TRUTHS, subject
from decisionbook.fitting.design import Design
from decisionbook.fitting.diffusion import Diffusion
from decisionbook.fitting.fits import Fitting

TRUTH = {"drift": 8.0, "bound": 0.9, "non_decision_time": 0.3}


def diffuse(count, seed, **changes):
    """Trials drawn from the model's own densities."""
    rng, values = np.random.default_rng(seed), TRUTH | changes
    levels = np.array([-0.2, -0.1, -0.05, 0.05, 0.1, 0.2])
    times, mass, _ = Diffusion(8, 0.6).solve(values, levels, None)
    level, side, time = np.unravel_index(
        rng.choice(mass.size, count, p=mass.ravel() / mass.sum()), mass.shape
    )
    rt = values["non_decision_time"] + times[time] + rng.uniform(-0.5, 0.5, count) * times[1]
    table = pd.DataFrame({"coherence": levels[level], "choice": 2 * side - 1, "rt": rt})
    return table.assign(correct=(table["choice"] * table["coherence"] > 0).astype(int))


@pytest.mark.parametrize("bias", [0, 0.3])
def test_a_varying_drift_is_the_mean_over_fixed_ones(bias):
    model, values = Diffusion(4, 0.6), TRUTH | {"bias": bias}
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    fixed = model.solve(values | {"drift": 1}, 0.8 + 1.2 * nodes, None).mass
    varying = model.solve(values | {"drift_sd": 1.2}, np.array([0.1]), None).mass[0]
    expected = np.tensordot(weights / weights.sum(), fixed, 1)
    np.testing.assert_allclose(varying, expected, atol=2e-5)


def test_a_fixed_parameter_is_held_and_not_counted():
    trials = diffuse(1500, 0)
    free, held = fit(trials, "ddm"), fit(trials, "ddm", fix={"bound": 1.2})
    assert held.parameters["bound"] == 1.2 and held.intervals["bound"] == (1.2, 1.2)
    assert held.nll_per_trial > free.nll_per_trial + 0.01
    assert held.bic == pytest.approx(2 * 1500 * held.nll_per_trial + 2 * np.log(1500))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fix": {"mu0": 30}}, "parameter of ddm"),
        ({"fix": {"bound": -1}}, "can be fixed from"),
        ({"fix": {"bound": float("nan")}}, "can be fixed from"),
        ({"fix": {"bound": "1"}}, "to numbers"),
        ({"fix": {"bound": 1}, "vary": {"bound": "choice"}}, "both"),
    ],
)
def test_bad_fixes_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        fit(diffuse(100, 0), "ddm", **options)


def test_fast_guesses_get_a_cut_and_no_other_model():
    rng, trials = np.random.default_rng(1), diffuse(3000, 1)
    guesses = trials[:300].assign(choice=rng.choice([-1, 1], 300), rt=rng.uniform(0.1, 0.25, 300))
    guesses["correct"] = (guesses["choice"] * guesses["coherence"] > 0).astype(int)
    said = " ".join(fit(pd.concat([guesses, trials[300:]]), "ddm").warnings)
    assert "min_rt=" in said and "gddm" not in said and "exponent" not in said


def test_guesses_that_the_fitted_lapses_explain_get_no_warning():
    trials = subject("ddm", TRUTHS["ddm"] | {"lapse": 0.15}, 4000, seed=0)
    assert not fit(read_trials(trials, max_rt=1.9), "ddm", lapse=True).warnings


def test_a_true_model_gets_no_warning():
    assert not [seed for seed in range(5) if fit(diffuse(1000, seed), "ddm").warnings]


def test_predictions_are_a_table_that_follows_the_formula():
    fitted = fit(diffuse(2000, 2), "ddm", fix={"lapse": 0.001})
    table, found = fitted.predictions(), fitted.parameters
    due = expit(2 * found["drift"] * found["bound"] * table["coherence"])
    np.testing.assert_allclose(table["model_p_plus"], due, atol=0.005)


def test_describe_warns_of_a_curve_that_cannot_fit():
    level, rng = np.repeat([0.02, 0.04, 0.08, 0.16, 0.32], 500), np.random.default_rng(0)
    correct = rng.random(2500) < np.repeat([0.55, 0.9, 0.7, 0.95, 0.99], 500)
    trials = pd.DataFrame({"coherence": level, "choice": 2 * correct - 1, "correct": 1 * correct})
    assert "does not fit" in describe(trials)["warnings"][0]


def test_a_search_begins_at_the_given_start():
    trials = subject("ddm", TRUTHS["ddm"], 300, 0)
    hasty = (Design("ddm", hasty=True, start={"bound": bound}) for bound in (0.2, 5))
    low, high = (Fitting(trials, design).run().parameters["bound"] for design in hasty)
    assert low < 0.7 and high > 1.5
    for start, words in [({"bound": 99}, "can be started from"), ({"leak": 1}, "unknown param")]:
        with pytest.raises(InputError, match=words):
            fit(trials, "ddm", start=start)
