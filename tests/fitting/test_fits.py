import re

import numpy as np
import pandas as pd
import pyddm
import pytest
from scipy.stats import norm

from decisionbook import InputError, fit, read_trials, wong_wang
from decisionbook.fitting.fits import fit_with_effort
from decisionbook.fitting.likelihood import Decisions, Lapses, Likelihood, Timing
from decisionbook.fitting.models import Circuit, Diffusion
from decisionbook.papers.your_data.experiments import TRUTH, synthetic


def table(correct, rt, coherence=0.1):
    return pd.DataFrame(
        {"coherence": coherence, "choice": 2 * np.array(correct) - 1, "correct": correct, "rt": rt}
    )


def test_the_likelihood_by_hand():
    """Decisions come at 0.3 s, or never; half of the lapses are silent."""
    decisions, timing = Decisions(np.array([0.3]), np.array([[[0.2], [0.7]]])), Timing(0.2, 0.1, 2)
    trials = table([1, 0, np.nan], [0.8, 1.0, np.nan])
    found = Likelihood(trials, Lapses.covering(trials), 1.0).per_trial(decisions, timing)
    answered = 0.98 * np.array([0.7, 0.2]) * norm.pdf([0.8, 1], 0.8, 0.1) + 0.01 / 4
    silent = 0.98 * (1 - 0.9 * norm.cdf(1, 0.8, 0.1)) + 0.01
    assert found == pytest.approx(-np.log([*answered, silent]).mean(), abs=1e-4)


@pytest.mark.parametrize(
    "model", [Circuit(False, 0, 1), Diffusion(2, 0.6)], ids=["circuit", "diffusion"]
)
def test_all_outcomes_together_have_probability_one(model):
    values, times = TRUTH | {"drift": 8, "bound": 1}, np.arange(1, 2001) / 1000
    trials = table([*np.repeat([0, 1], 2000), np.nan], [*times, *times, np.nan])
    data = Likelihood(trials, Lapses.covering(trials), 2)
    densities = np.exp(
        data.log_densities(model.solve(values, data.levels, 2000, 0), model.time(values))
    )
    assert densities[:-1].sum() / 1000 + densities[-1] == pytest.approx(1, abs=0.005)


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


def test_stretching_the_circuit_stretches_its_decision_times():
    slow, usual = (
        Circuit.circuit(TRUTH | {"tau_s": tau, "non_decision_time": 0}) for tau in (0.2, 0.1)
    )
    times = [wong_wang.simulate(p, trials=500, coherence=0.2)["rt"] for p in (slow, usual)]
    assert np.isclose(times[0], 2 * times[1]).mean() > 0.98


@pytest.fixture(scope="module")
def fitted():
    trials = synthetic(TRUTH, 2200, 0)
    return fit_with_effort(trials[::2], "wong-wang", trials[1::2], thoroughness=0.3), trials


def test_the_circuit_fits_its_own_trials_as_well_as_the_truth_does(fitted):
    found, trials = fitted
    model, data = Circuit(False, 1, None), Likelihood(trials[1::2], Lapses.covering(trials), 2)
    truth = data.per_trial(model.solve(TRUTH, data.levels, 10_000, 0), model.time(TRUTH))
    assert found.test_nll_per_trial == pytest.approx(truth, abs=0.015)
    assert (
        found.test_nll_per_trial
        < fit(trials[::2], "ddm", test=trials[1::2]).test_nll_per_trial - 0.05
    )


def test_the_report_stands_alone_and_keeps_text_as_text(fitted, tmp_path):
    fitted[0].write_report(tmp_path / "fit.html", title="<script>$x")
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;$x" in page
    assert re.findall(r'(?:src|href)="(\w+)', page) == 4 * ["data"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("monkey", "plain", "collapsing"), [("1", 0.050, -0.168), ("2", 0.394, 0.147)]
)
def test_the_circuit_beats_diffusion_on_the_monkeys(external, monkey, plain, collapsing):
    trials = read_trials(external / "roitman_rts.csv", subject=monkey, min_rt=0.1, max_rt=1.65)

    def score(**options):
        return fit(trials[::2], test=trials[1::2], **options).test_nll_per_trial

    assert score(model="ddm") == pytest.approx(plain, abs=0.01)
    assert score() < plain
    assert score(urgency=True) < collapsing


@pytest.mark.parametrize(
    ("trials", "options", "message"),
    [
        (table([1] * 30, 0.5).drop(columns="rt"), {}, "--rt-column"),
        (table([1] * 30, 500), {}, "--rt-unit"),
        (table([1] * 5, 0.5), {}, "at least 20"),
        (table([1] * 30, 0.5), {"model": "ddm", "urgency": True}, "belongs to the circuit"),
        (table([1] * 30, 0.5), {"deadline": 0.4}, "at least the longest"),
    ],
)
def test_what_cannot_be_fitted_is_refused(trials, options, message):
    with pytest.raises(InputError, match=message):
        fit(trials, **options)
