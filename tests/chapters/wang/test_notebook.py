"""The figures notebook, as a student runs it."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook import fit_weibull, summarise, wang
from decisionbook.chapters.wang import experiments, published, readings
from decisionbook.models.wang import kernel
from decisionbook.models.wang.task import plan
from decisionbook.runtime.cache import in_a_chapter
from decisionbook.runtime.results import where
from decisionbook.runtime.run import Run
from tests.book.expecting import assert_exercise_is_checked, assert_truthful
from tests.book.running import plotted

pytestmark = pytest.mark.slow

PRINTED = "the printed network"
READINGS = {
    PRINTED: "printed",
    "two equations, 2008 values": "ayers2008",
    "two equations, 2006 values": "wong2006",
}


def test_the_loop_runs_alone_and_gives_the_packages_spikes_from_the_same_input(student):
    exec(student.tagged("from-nothing")[0], alone := {})
    spikes = alone["network"](0.512)
    trial = plan(wang.preset(sigma=0), wang.FixedDuration(duration=1), 0.512, seed=0)
    rng = np.random.default_rng(0)
    voltages = rng.uniform(-55, -50, 2000)
    rates = trial.input_rates.repeat(trial.parameters.sizes, axis=1)
    arrivals = np.vstack([rng.poisson(each * 1e-4, (50, 2000)).astype(np.uint8) for each in rates])
    given = trial._replace(voltages=voltages, arrivals=arrivals, keeps_spikes=True)
    theirs = np.zeros_like(spikes)
    theirs[*kernel.run(given).spikes.T] = True
    # The kernel rounds to float32, so that sooner or later a spike moves by a step.
    assert spikes[:500].sum() > 100
    assert_array_equal(spikes[:500], theirs[:500])
    for group in np.split(np.arange(2000), trial.parameters.sizes.cumsum()[:-1]):
        assert spikes[:, group].sum() == pytest.approx(theirs[:, group].sum(), rel=0.1)


def test_the_verdicts_judge_the_memories_that_are_drawn(names):
    judged = experiments.recurrence(Run())
    assert_allclose(np.ravel(names["memories"]), judged.trials["winner"], rtol=1e-5)
    assert_allclose(np.mean(names["responses"], axis=1)[:, 9::10], judged.courses, rtol=1e-5)
    assert_allclose(names["paths"], experiments.paths(Run()).gating, rtol=1e-5)


def test_the_verdicts_judge_the_choices_that_are_drawn(names):
    with in_a_chapter():
        judged = experiments.behaviour(Run()).levels
    pairs = [(table, where(judged, reading=READINGS[n])) for n, table in names["trials"].items()]
    strong = experiments.strong_recurrence(Run()).levels
    for table, levels in [*pairs, (names["strong"], where(strong, reading="printed"))]:
        ours = summarise(table)
        assert_allclose(ours, levels[list(ours)], rtol=1e-5)


def test_the_verdicts_judge_the_reversals_that_are_drawn(names):
    judged = experiments.reversal(Run())
    for series, column in (("by_time", "when"), ("by_strength", "strength")):
        ours = names[series].groupby(column)["share"].agg(["size", "mean"]).astype(float)
        rows = where(getattr(judged, series), reading="printed")
        assert_allclose(ours, rows[["trials", "share"]], rtol=1e-5)
        null = where(getattr(judged, series), reading="integrator")
        drawn = names["integrator"](null["when"], null["strength"])
        assert_allclose(drawn, 100 * null["share"], atol=1e-3)


def test_the_published_values_are_those_that_are_judged(page, names):
    def assert_drawn(label, values, scale, **which):
        assert_allclose(plotted(page, label, **which), scale * np.array(list(values.items())))

    assert_drawn("wa-recurrence", published.DELAY_RATES, 1, series="published")
    assert_drawn("wa-behaviour", published.DECISION_TIMES, (100, 1000), series="published")
    assert_drawn("wa-reversal", published.BY_REVERSAL_TIME, 1, series="published", panel="a")
    assert_drawn(
        "wa-reversal", published.BY_REVERSED_STRENGTH, (100, 1), series="published", panel="b"
    )
    for weight, alpha in {1.7: published.ALPHA, 1.8: published.STRONG_ALPHA}.items():
        curve = page.figures["wa-strong"].findobj(
            lambda line, weight=weight: line.get_label() == f"published, $w_+$ = {weight}"
        )[0]
        assert_allclose(curve.get_data(), names["weibull"](alpha, published.BETA))


def test_figures_4_and_6_have_the_papers_scale(names):
    tables = [*names["by_stimulus"].values(), *names["by_duration"].values()]
    assert {count for table in tables for count in table["coherence"].value_counts()} == {200}
    assert (len(names["by_duration"]), len(names["excess"])) == (8, 1000)


def test_figure_3_shows_the_same_trials_as_spikes_and_as_rates(names):
    cells, pools = names["cells"], names["pools"]
    from_spikes = cells["activity"].groupby("population").mean().sel(population="pool 1")
    assert_allclose(from_spikes, pools["activity"][:, 9::10, 0], atol=1e-4)
    assert names["leader"][names["examples"]].values.tolist() == [0, 1]


def test_the_pool_with_less_input_often_wins(names):
    first, second = names["by_winner"]
    assert first.mean() > 0 > second.mean()
    assert 0.3 < np.mean([(first < 0).mean(), (second > 0).mean()]) < 0.5


def test_the_lopsided_stimulus_is_the_papers(names):
    assert_allclose(names["lopsided"](0, 0.256), [40 + 0.8 * 25.6, 40 - 0.2 * 25.6])


def test_a_coin_decides_ties_and_nothing_else(names):
    task, levels = wang.FixedDuration(duration=0.1), [0.128, 0.512]
    small = wang.preset(neurons=100)
    plain = wang.simulate(small, **names["design"](task, levels, "ties"))
    ours = names["break_ties"](plain)
    tied = plain["choice"].isna()
    assert 30 < tied.sum() < 370
    assert_array_equal(ours["choice"][~tied], plain["choice"][~tied])
    assert ours["correct"].notna().all()
    assert ours["correct"][tied].mean() == pytest.approx(0.5, abs=1.5 / np.sqrt(tied.sum()))


def test_a_delay_leaves_the_trial_before_it_as_it_was():
    at_once, delayed = (
        wang.record("printed", task=wang.FixedDuration(duration=1, delay=delay)).rates
        for delay in (0, 2)
    )
    assert_array_equal(at_once, delayed[: len(at_once)])


def test_the_two_panels_read_off_figure_6_agree(names):
    thresholds = dict(zip(names["durations"], names["alphas"], strict=True))
    for duration, correct in names["read_off"].items():
        hits = np.ravel(np.arange(100) < np.c_[correct]).astype(int)
        table = pd.DataFrame({"coherence": np.repeat(names["levels"][1:], 100), "correct": hits})
        fit = fit_weibull(table)
        assert 100 * fit.alpha == pytest.approx(thresholds[duration], rel=0.1)


def test_the_prose_on_fixed_durations_says_what_is_drawn(page, names):
    usual, steady, lopsided = (fit_weibull(table).alpha for table in names["by_stimulus"].values())
    assert steady == pytest.approx(usual, rel=0.1)
    assert lopsided / 0.087 < usual / 0.092 < 1

    def ends(series):
        lines = page.figures["wa-errors"].findobj(lambda line: line.get_label() == series)
        return np.array([line.get_ydata()[-1] for line in lines if hasattr(line, "get_ydata")])

    correct, error = ends("correct: chosen pool")[:4], ends("error: chosen pool")
    assert (correct < names["published_ends"]["correct"]).all()
    assert (error[1:3] < correct[1:3]).all()
    assert (ends("error: other pool")[:3] < error[:3]).all()

    ours, theirs = (
        dict(plotted(page, "wa-duration", panel="b", series=each))
        for each in (PRINTED, "published")
    )
    assert_allclose([ours[each] / theirs[each] for each in (0.5, 0.7, 1)], 2, rtol=0.2)
    assert names["by_duration"][0.3]["correct"].mean() == pytest.approx(0.5, abs=0.05)
    assert 100 * fit_weibull(names["at_once"]).intervals["alpha"][1] < ours[1]


@pytest.mark.parametrize(
    ("number", "mistakes"),
    [
        (1, [("(1 - np.exp(-1))", "1"), ("(opening + closing)", "closing")]),
        (2, [("80 *", "40 *"), ("time >= 1.5", "time >= 1")]),
        (3, [("mu0, 0.032", "mu0, 0.128"), ("- seconds", "- 0.7")]),
    ],
)
def test_an_exercise_tells_right_from_wrong(student, page, number, mistakes):
    assert_exercise_is_checked(student, number, *mistakes)


def test_the_solutions_say_what_their_code_gives(student, names):
    said = student.answer(2, student.solution(2))
    ends = {
        int(s): (int(a), int(b)) for s, a, b in re.findall(r"(\d+) Hz: .* (\d+) and (\d+)", said)
    }
    assert ends[40][0] > 15 > ends[80][0] > ends[80][1]
    assert ends[160][1] > 15 > ends[160][0]
    mu0, time = re.search(r"= (\d+) Hz.* (\S+) s", student.answer(3, student.solution(3))).groups()
    times = names["summary"]["rt_correct"]
    assert times[[0.032, 0.512]].round(2).tolist() == [0.95, 0.44]
    assert (int(mu0), float(time)) == (21, pytest.approx(times[0.512], rel=0.1))


@pytest.mark.parametrize(
    "changes", [{"neurons": 100, "background": 0}, {"neurons": 100, "g_gaba": 0, "w_plus": 1.8}]
)
def test_a_changed_run_tells_the_truth(student, page, names, changes):
    assert_truthful(student.run_all(profile="quick", changes=changes), page, PRINTED)


def test_the_reconstruction_is_the_readers_if_their_changes_reach_it():
    def stronger(**changes):
        return readings.names(wang.preset("printed", **changes), "yours")["stronger"]

    assert stronger() == stronger(w_plus=1.6) == "the reconstruction"
    assert stronger(neurons=500) == "yours with w+ = 1.715"
