import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit
from scipy.stats import binomtest

from decisionbook import InputError, fit_logistic, fit_weibull, summarise
from decisionbook.analysis.psychometrics import weibull

LEVELS = np.repeat([-0.256, -0.064, 0, 0.032, 0.128, 0.512], 300)


def counted(*rows):
    """A table from (coherence, hits, trials)."""
    cells = [(c, i < hits) for c, hits, total in rows for i in range(total)]
    table = pd.DataFrame(cells, columns=["coherence", "correct"])
    return table.assign(choice=np.where(table["correct"], 1, -1))


def test_two_levels_fix_the_weibull_curve_exactly():
    fit = fit_weibull(counted((0.05, 70, 100), (-0.2, 95, 100)))
    np.testing.assert_allclose(fit.predict([0.05, 0.2]), [0.7, 0.95], atol=1e-6)


def test_two_levels_fix_the_logistic_curve_and_its_interval_exactly():
    fit = fit_logistic(counted((0, 60, 100), (1, 90, 100)))
    slope, error = logit(0.9) - logit(0.6), np.sqrt(1 / 60 + 1 / 40 + 1 / 90 + 1 / 10)
    assert fit.bias == pytest.approx(logit(0.6), abs=1e-6)
    assert fit.intervals["coherence"] == pytest.approx(slope + 1.959964 * error * np.r_[-1, 1])
    assert fit.predict(coherence=1) == pytest.approx(0.9)


def test_intervals_cover_the_truth_95_times_in_100():
    rng, covered = np.random.default_rng(0), []
    truth = {"alpha": 0.07, "beta": 1.3, "bias": 0.2, "coherence": 15}
    for _ in range(150):
        correct = rng.random(len(LEVELS)) < weibull(LEVELS, 0.07, 1.3)
        choice = np.where(rng.random(len(LEVELS)) < expit(0.2 + 15 * LEVELS), 1, -1)
        table = pd.DataFrame({"coherence": LEVELS, "correct": correct, "choice": choice})
        found = fit_weibull(table).intervals | fit_logistic(table).intervals
        covered.append([found[name][0] < value < found[name][1] for name, value in truth.items()])
    np.testing.assert_allclose(np.mean(covered, axis=0), 0.95, atol=0.045)


def test_undecided_trials_are_counted_and_left_out_of_accuracy():
    table = pd.DataFrame(
        {"coherence": [0.1, -0.1, 0.1, 0.1], "correct": [1, 1, 0, None], "rt": [0.4, 0.6, 1, None]}
    )
    row = summarise(table).iloc[0]
    assert row[["n", "undecided", "rt_correct", "rt_error"]].tolist() == [4, 1, 0.5, 1]
    wilson = binomtest(2, 3).proportion_ci(method="wilson")
    assert (row["accuracy_low"], row["accuracy_high"]) == pytest.approx(wilson)


@pytest.mark.parametrize(
    ("fit", "table", "message"),
    [
        (fit_weibull, counted((0.1, 7, 10), (0, 5, 10)), "two or more non-zero"),
        (fit_weibull, counted((0.1, 10, 10), (0.2, 10, 10)), "do not fix a Weibull"),
        (fit_weibull, counted((0.1, 5, 10), (0.2, 5, 10)), "do not fix a Weibull"),
        (fit_weibull, counted((3.2, 6, 10), (51.2, 9, 10)), "give 0.032"),
        (fit_weibull, counted((0.1, 6, 10)).drop(columns="correct"), "no column 'correct'"),
        (fit_logistic, counted((-0.1, 0, 10), (0.1, 10, 10)), "perfectly separated"),
        (fit_logistic, counted((-0.1, 0, 10), (0, 5, 10), (0.1, 10, 10)), "perfectly separated"),
        (fit_logistic, counted((0.1, 6, 10)), "to vary"),
        (fit_logistic, counted((0.1, 6, 10)).assign(choice=2), "choice must be 1 or -1"),
        (fit_logistic, counted((np.nan, 6, 10)), "must be a number"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(fit, table, message):
    with pytest.raises(InputError, match=message):
        fit(table)
