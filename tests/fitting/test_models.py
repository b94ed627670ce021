"""Each model's solution, against another way to the same numbers."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from decisionbook import wong_wang
from decisionbook.chapters.your_data.subjects import TRUTH, TRUTHS
from decisionbook.fitting.circuit import Circuit, ViewingCircuit, as_parameters
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.design import Design
from decisionbook.fitting.diffusion import Diffusion, GeneralDiffusion
from decisionbook.fitting.kernel import BASE
from decisionbook.fitting.likelihood import Clock, Likelihood, Responses
from decisionbook.fitting.model import Decisions, Noise, Timing
from decisionbook.fitting.preparing import prepare
from decisionbook.fitting.problem import Draw, Problem
from decisionbook.trials.tasks import FixedDuration, ReactionTime

NOISE = Noise(40_000, 0)


def largest_gap(decisions, choice, times, shift):
    """Between the two cumulative distributions, over both choices."""
    seen = [
        [np.mean((choice == c) & (times <= t + shift)) for t in decisions.times] for c in (-1, 1)
    ]
    return np.abs(decisions.mass[0].cumsum(axis=1) - seen).max()


@pytest.mark.parametrize(
    "values",
    [
        {"mu0": 30, "coherence_gain": 1, "sigma": 0.02},
        {"mu0": 10, "coherence_gain": 6, "sigma": 0.08, "bias": -0.2},
        {"mu0": 2, "coherence_gain": 9, "sigma": 0.03, "threshold": 3.5, "urgency": 40},
        {"mu0": 5, "coherence_gain": 2, "sigma": 0.03, "threshold": 40, "urgency": 300},
    ],
    ids=["published", "noisy and biased", "collapsing", "urgency at its ceiling"],
)
def test_the_fits_kernel_gives_the_decisions_of_simulate(values):
    task = ReactionTime(timeout=3)
    trials = wong_wang.simulate(BASE.replace(**values), trials=40_000, coherence=0.1, task=task)
    ours = Circuit(2, True).solve(values | {"tau_s": 0.1} | _DELAY, np.array([0.1]), NOISE)
    choice = trials["choice"].fillna(0).to_numpy()
    assert largest_gap(ours, choice, trials["rt"].to_numpy(), 1e-6) < 0.025


_DELAY = {"non_decision_time": 0, "non_decision_sd": 0.01}


def test_choices_after_a_fixed_time_are_those_of_simulate():
    task = FixedDuration(duration=0.3)
    trials = wong_wang.simulate(BASE, trials=40_000, coherence=0.05, task=task)
    ours = ViewingCircuit(0.3).solve({"coherence_gain": 1}, np.array([0.05]), NOISE)
    assert ours.mass.sum() == pytest.approx(1)
    assert ours.mass[0, 1].sum() == pytest.approx(trials["correct"].mean(), abs=0.01)


def test_stretching_the_circuit_stretches_its_decision_times():
    at_once = dict.fromkeys(_DELAY, 0)
    slow, usual = (as_parameters(TRUTH | at_once | {"tau_s": tau}) for tau in (0.2, 0.1))
    times = [wong_wang.simulate(p, trials=500, coherence=0.2)["rt"] for p in (slow, usual)]
    assert np.isclose(times[0], 2 * times[1]).mean() > 0.98


def test_plain_diffusion_has_the_known_choice_probability():
    values = {"drift": 5, "bound": 0.8, "bias": 0.3}
    mass = Diffusion(8, 0.6).solve(values, np.array([-0.2]), NOISE).mass
    exact = np.expm1(2 * 0.8 * 1.3) / np.expm1(2 * 0.8 * 2)
    assert mass[0].sum(axis=1) == pytest.approx([1 - exact, exact], abs=0.002)


def test_generalised_diffusion_matches_plain_steps():
    values = {"drift": 12, "bound": 1.5, "leak": 3, "collapse": 1.5, "bias": 0.2}
    rng, dt, count = np.random.default_rng(0), 0.001, 20_000
    x, choice, times = np.full(count, 0.3), np.zeros(count), np.full(count, np.inf)
    for t in np.arange(1, 2001) * dt:
        running = np.flatnonzero(choice == 0)
        x[running] += (1.2 - 3 * x[running]) * dt + rng.normal(0, dt**0.5, len(running))
        # Steps miss crossings, as if the bound were 0.58 of a step's spread further off.
        ended = running[np.abs(x[running]) > 1.5 * np.exp(-1.5 * t) - 0.5826 * dt**0.5]
        choice[ended], times[ended] = np.sign(x[ended]), t
    model = GeneralDiffusion(2, 0.6)
    ours = model.solve(values, np.array([0.1]), NOISE)
    assert largest_gap(ours, choice, times, model.step / 2) < 0.02


def test_no_corner_of_generalised_diffusion_has_a_probability_over_one():
    values = {"drift": 16, "bound": 18, "leak": -4.6, "collapse": 2.7}
    assert GeneralDiffusion(1.65, 0.65).solve(values, np.array([0.5]), NOISE).mass.sum() < 1 + 1e-9


def test_the_likelihood_by_hand():
    """Decisions come at 0.3 s, or never; half of the lapses are silent."""
    decisions, timing = Decisions(np.array([0.3]), np.array([[[0.2], [0.7]]])), Timing(0.2, 0.1, 2)
    trials = pd.DataFrame({"coherence": 0.1, "choice": [1, -1, np.nan], "rt": [0.8, 1, np.nan]})
    data, clock = Likelihood(trials), Clock.of(trials, None, (None, None))
    found = data.of_responses(Responses(decisions, timing, 0.02, clock))[data.cell_of_trial]
    answered = 0.98 * np.array([0.7, 0.2]) * norm.pdf([0.8, 1], 0.8, 0.1) + 0.01 / 4
    silent = 0.98 * (1 - 0.9 * norm.cdf(1, 0.8, 0.1)) + 0.01 + 0.01 / 2
    assert found == pytest.approx([*answered, silent], rel=1e-3)


@pytest.mark.parametrize("model", TRUTHS)
@pytest.mark.parametrize(
    ("cuts", "undecided"), [((None, None), 1), ((0.45, 0.8), 0), ((0.45, 0.8), 1)]
)
def test_all_that_a_table_can_hold_has_probability_one(model, cuts, undecided):
    times = np.arange(cuts[0] or 0, (cuts[1] or 1) - 1e-9, 0.002) + 0.001
    correct = np.array([*np.repeat([0, 1], len(times)), *[np.nan] * undecided])
    rt = [*times, *times, *[np.nan] * undecided]
    trials = pd.DataFrame(
        {"coherence": 0.1, "choice": 2 * correct - 1, "correct": correct, "rt": rt}
    )
    design = Design(model, deadline=1)
    problem = Problem(prepare(trials, design).table, design, Cuts(*cuts))
    point = problem.evaluate(problem.coordinates(TRUTHS[model]), Draw(1))
    widths = np.where(np.isnan(correct), 1, 0.002)
    assert widths @ np.exp(-problem.by_trial(point)) == pytest.approx(1, abs=0.003)
