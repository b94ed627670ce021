"""The lesson, as a student runs it."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook import wang
from decisionbook.chapters.wang import published, readings
from decisionbook.chapters.wang.measures import at
from decisionbook.models.wang import kernel
from decisionbook.models.wang.task import plan
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.results import where
from tests.book.expecting import assert_follows, assert_truthful
from tests.book.running import plotted
from tests.book.spoiling import baseline

pytestmark = pytest.mark.slow

PRINTED = "the printed network"


@pytest.mark.parametrize(
    ("label", "edit", "gone", "new"),
    [
        ("wa-network", ("jitter = 10", "jitter = 6"), "σ = 10", "σ = 6"),
    ],
)
def test_the_words_follow_an_edit(student, page, names, label, edit, gone, new):
    assert_follows(student, page, label, edit, gone, new)


def test_the_loop_runs_alone_and_gives_the_packages_spikes_from_the_same_input(student):
    exec(student.tagged("from-nothing")[0], alone := {})
    spikes = alone["network"](0.512)
    steady = wang.preset("wang2002", sigma=0)
    trial = plan(steady, wang.FixedDuration(duration=1), 0.512, seed=0)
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


def assert_every_point_has(trials, names):
    by_coherence = [names["usual"], names["strong"], names["later"], *names["tables"].values()]
    counts = [count for table in by_coherence for count in table["coherence"].value_counts()]
    counts += list(names["by_time"]["when"].value_counts())
    counts += list(names["by_strength"]["strength"].value_counts())
    assert {*counts, len(names["memories"])} == {trials}


def test_one_number_sets_the_size_of_every_figure(names):
    assert_every_point_has(names["per_point"](), names)


@pytest.mark.parametrize("label", ["wa-behaviour", "wa-strong", "wa-duration", "wa-reversal"])
def test_choices_have_error_bars_even_where_all_agree(page, label):
    points = plotted_table(page.figures[label])
    ours = points[points["series"].str.contains(f"{PRINTED}|after the delay")]
    ours = ours[ours["panel"] == "a"]
    assert len(ours) >= 4
    assert (ours["high"] - ours["low"] > 10).all()


def choices(percent_correct, each):
    correct = np.arange(each) < each * np.c_[percent_correct] / 100
    coherence = np.repeat([0.032, 0.064, 0.128, 0.256, 0.512], each)
    return pd.DataFrame({"coherence": coherence, "correct": correct.ravel().astype(int)})


def test_a_threshold_is_quoted_as_a_range_and_only_if_the_trials_confine_it(names):
    said = names["threshold"](choices([60, 72, 88, 96, 100], 25))
    low, high = map(float, re.fullmatch(r"between (.*)% and (.*)%", said).groups())
    assert low < 10 < high
    for correct in ([52, 52, 56, 60, 68], 5 * [100], 5 * [50]):
        assert names["threshold"](choices(correct, 25)) == "undetermined"


def test_the_published_values_are_those_that_are_judged(page, names):
    def assert_drawn(label, values, scale, **which):
        assert_allclose(plotted(page, label, **which), scale * np.array(list(values.items())))

    assert_drawn("wa-recurrence", published.DELAY_RATES, 1, series="published")
    assert_drawn(
        "wa-behaviour", published.DECISION_TIMES, (100, 1000), series="published", panel="b"
    )
    assert_drawn("wa-reversal", published.BY_REVERSAL_TIME, 1, series="published", panel="a")
    assert_drawn(
        "wa-reversal", published.BY_REVERSED_STRENGTH, (100, 1), series="published", panel="b"
    )
    for weight, alpha in {1.7: published.ALPHA, 1.8: published.STRONG_ALPHA}.items():
        curve = page.figures["wa-strong"].findobj(
            lambda line, weight=weight: line.get_label() == f"published, $w_+$ = {weight}"
        )[0]
        assert_allclose(curve.get_data(), names["weibull"](alpha, published.BETA))


def test_the_lesson_and_the_verdicts_read_the_same_values_off_the_paper(names):
    assert names["fits"] == list(published.STIMULUS_FITS.values())
    assert list(zip(*names["published_ends"].values(), strict=True)) == list(
        published.RAMP_ENDS.values()
    )
    for duration, correct in names["read_off"].items():
        assert tuple(correct) == published.CORRECT_BY_DURATION[duration]


def test_the_integrator_is_the_null_of_the_verdicts(names):
    judged = baseline("wang").results["reversal"]
    null = where(pd.concat([judged.by_time, judged.by_strength]), reading="integrator")
    drawn = names["integrator"](null["when"], null["strength"])
    assert_allclose(drawn, 100 * null["share"], atol=1e-3)


def test_figure_3_shows_the_same_trials_as_spikes_and_as_rates(names):
    cells, pools = names["cells"], names["pools"]
    from_spikes = cells["activity"].groupby("population").mean().sel(population="pool 1")
    assert_allclose(from_spikes, pools["activity"][: len(from_spikes), 9::10, 0], atol=1e-4)
    at_the_end = pools["activity"].sel(time=1, trial=names["examples"])
    assert at_the_end.argmax("population").values.tolist() == [0, 1]


def test_the_lopsided_stimulus_is_the_papers(names):
    assert_allclose(names["lopsided"](0, 0.256), [40 + 0.8 * 25.6, 40 - 0.2 * 25.6])


def test_a_coin_decides_ties_and_nothing_else(names):
    task, levels = wang.FixedDuration(duration=0.1), [0.128, 0.512]
    small = wang.preset("wang2002", neurons=100)
    plain = wang.simulate(small, task=task, coherence=levels, trials=400)
    ours = names["break_ties"](plain)
    tied = plain["choice"].isna()
    assert 30 < tied.sum() < 370
    assert_array_equal(ours["choice"][~tied], plain["choice"][~tied])
    assert ours["correct"].notna().all()
    assert ours["correct"][tied].mean() == pytest.approx(0.5, abs=1.5 / np.sqrt(tied.sum()))


def test_the_times_that_an_exercise_quotes_are_the_verdicts():
    levels = where(baseline("wang").results["behaviour"].levels, reading="printed")
    slow, fast = (at(levels, "coherence", level)["rt_correct"] for level in (0.032, 0.512))
    assert [round(slow, 2), round(fast, 2)] == [0.95, 0.44]


def test_a_delay_leaves_the_trial_before_it_as_it_was():
    at_once, delayed = (
        wang.record("wang2002", task=wang.FixedDuration(duration=1, delay=delay)).rates
        for delay in (0, 2)
    )
    assert_array_equal(at_once, delayed[: len(at_once)])


@pytest.mark.parametrize(
    "changes", [{"neurons": 100, "background": 0}, {"neurons": 100, "g_gaba": 0, "w_plus": 1.8}]
)
def test_a_changed_run_tells_the_truth(student, page, names, changes):
    changed = student.run_all(profile="quick", changes=changes, trials_per_point=10)
    assert_truthful(changed, page, PRINTED)
    assert_every_point_has(3, student.names)


def test_the_reconstruction_is_the_readers_if_their_changes_reach_it():
    def stronger(**changes):
        return readings.names(wang.preset("wang2002", **changes), "yours")["stronger"]

    assert stronger() == stronger(w_plus=1.6) == "the reconstruction"
    assert stronger(neurons=500) == "yours with w+ = 1.715"
