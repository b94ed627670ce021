"""What the verdicts say of the figures that they draw from many trials."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from decisionbook.chapters.wang import figures, measures, prose, published
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.results import where
from decisionbook.trials.tasks import LEVELS
from tests.book.spoiling import baseline


@pytest.fixture
def results():
    return baseline("wang").results


def thresholds(durations, reading, delay=2):
    fits = where(durations.weibull, reading=reading, delay=delay)
    return 100 * fits.set_index(fits["duration"].round(3))["alpha"]


def test_figures_3_4_and_6_have_the_papers_scale(results):
    assert set(results["stimuli"].levels["n"]) == set(results["durations"].levels["n"]) == {200}
    assert len(results["guesses"].trials) == 1000


def test_the_histograms_hold_every_decision(results):
    levels = where(results["behaviour"].levels, reading="printed").iloc[[0, -1]]
    counted = results["behaviour"].histograms.groupby("coherence")["trials"].sum()
    assert list(counted) == list(levels["n"] - levels["undecided"])


def test_the_pool_with_less_input_often_wins(results):
    first, second = (where(results["guesses"].trials, choice=c)["excess"] for c in (1, -1))
    assert first.mean() > 0 > second.mean()
    assert 0.3 < np.mean([(first < 0).mean(), (second > 0).mean()]) < 0.5


def test_the_jitter_hardly_matters_and_we_beat_the_paper_most_when_lopsided(results):
    usual, steady, lopsided = results["stimuli"].weibull["alpha"]
    assert steady == pytest.approx(usual, rel=0.1)
    assert lopsided / 0.087 < usual / 0.092 < 1


def test_the_chosen_pool_climbs_more_slowly_than_the_papers_and_lags_in_errors(results):
    ends = where(results["stimuli"].ramps, time=1)
    correct, error = (where(ends, choice=choice)["chosen"].to_numpy() for choice in (1, -1))
    assert (correct < published.RAMP_ENDS[1]).all()
    assert (error[1:3] < correct[1:3]).all()
    assert (where(ends, choice=-1)["other"][:3] < error[:3]).all()


def test_the_two_panels_read_off_figure_6_agree():
    for duration, correct in published.CORRECT_BY_DURATION.items():
        hits = np.ravel(np.arange(100) < np.c_[list(correct)]).astype(int)
        table = pd.DataFrame({"coherence": np.repeat(LEVELS[1:], 100), "correct": hits})
        alpha = measures.psychometrics({"paper": table})["weibull"]["alpha"].item()
        assert 100 * alpha == pytest.approx(published.ALPHA_BY_DURATION[duration], rel=0.1)


def test_the_printed_network_loses_in_the_delay_what_the_reconstruction_keeps(results):
    durations = results["durations"]
    printed, stronger = (thresholds(durations, name) for name in ("printed", "stronger"))
    theirs = pd.Series(published.ALPHA_BY_DURATION)
    brief = [0.5, 0.7, 1]
    assert_allclose(printed[brief] / theirs[brief], 2, rtol=0.2)
    assert (abs(stronger - theirs)[brief] < abs(printed - theirs)[brief] / 2).all()
    shortest = where(durations.levels, reading="printed").head(len(LEVELS[1:]))
    assert shortest["accuracy"].mean() == pytest.approx(0.5, abs=0.05)
    at_once = where(durations.weibull, reading="printed", delay=0)
    assert 100 * at_once["alpha_high"].item() < printed[1]


def test_no_threshold_is_shown_beyond_the_strongest_motion(results):
    durations = results["durations"]
    assert thresholds(durations, "printed").max() > 51.2
    drawn = where(plotted_table(figures.by_duration(durations)), panel="c")
    ours = drawn[drawn["series"] != "published"]
    assert ours["series"].nunique() == 2
    assert ours["high"].max() <= 51.2
    assert prose.threshold_after(durations, "printed", 0.4) == "undetermined"
