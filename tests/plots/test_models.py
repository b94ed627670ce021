"""Fits, bands and distributions in the panels."""

from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure

from decisionbook import InputError, fit, plots, record, simulate, summarise

VALUES = {"drift": 6, "bound": 0.8, "non_decision_time": 0.3}


@pytest.fixture
def ax():
    return Figure(figsize=(3, 3)).subplots()


@pytest.fixture(scope="module")
def trials():
    table = simulate("ddm", changes=VALUES, coherence=[-0.05, 0.05, 0.2], trials=900)
    return table.assign(day=450 * ["one", "two"])


@pytest.fixture(scope="module")
def fitted(trials):
    return fit(trials, "ddm", fix=VALUES | {"lapse": 0}, deadline=8)


def test_a_fits_curves_are_the_known_ones_over_its_trials(ax, trials, fitted):
    drift = 6 * np.array([0.05, 0.2])
    curve, points = plots.psychometric(fitted, ax=ax).lines
    np.testing.assert_allclose(curve.get_ydata(), 100 / (1 + np.exp(-1.6 * drift)), atol=0.2)
    np.testing.assert_allclose(points.get_ydata(), 100 * summarise(trials)["accuracy"])
    ax.clear()
    correct, _, errors, _ = plots.chronometric(fitted, ax=ax).lines
    for curve in (correct, errors):
        due = 300 + 800 / drift * np.tanh(0.8 * drift)
        np.testing.assert_allclose(curve.get_ydata(), due, rtol=0.01)


def test_the_areas_of_times_are_the_shares_of_the_outcomes(ax, trials, fitted):
    right = trials["correct"].mean()
    correct, errors, _ = plots.times(trials, ax=ax).lines
    areas = [np.diff(each.get_xdata()) @ each.get_ydata()[:-1] for each in (correct, errors)]
    assert areas == pytest.approx([right, right - 1], abs=0.01)
    ax.clear()
    curves = plots.times(fitted, ax=ax).lines[:2]
    areas = [np.trapezoid(each.get_ydata(), each.get_xdata()) for each in curves]
    assert areas == pytest.approx([right, right - 1], abs=0.04) and len(ax.patches) == 2


@pytest.mark.parametrize("panel", [plots.psychometric, plots.chronometric, plots.times])
def test_a_fits_conditions_are_drawn_apart(ax, trials, panel):
    panel(fit(trials, "ddm", vary={"bound": "day"}), ax=ax)
    assert [text.get_text() for text in ax.get_legend().texts] == ["day one", "day two"]


def test_runs_are_drawn_as_their_median_and_range(ax):
    runs = [simulate("ddm", changes={"bias": bias}, coherence=[0, 0.1]) for bias in (-0.5, 0, 0.5)]
    shares = [100 * (run.query("coherence == 0")["choice"] == 1).mean() for run in runs]
    plots.psychometric(runs, x="coherence", ax=ax)
    corners = ax.collections[0].get_paths()[0].vertices
    assert ax.lines[0].get_ydata()[0] == pytest.approx(shares[1])
    assert np.unique(corners[corners[:, 0] == 0, 1]) == pytest.approx(shares[::2])


def test_recordings_with_other_steps_make_one_band(ax):
    steady = {"changes": {"bound": None, "duration": 0.2}, "trials": 2000}
    runs = [record("ddm", coherence=c, interval=c / 20, **steady) for c in (0.1, 0.2, 0.4)]
    plots.traces(runs, ax=ax)
    assert ax.lines[0].get_xydata()[-1] == pytest.approx([0.2, 0.4], abs=0.03)
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(0.8, abs=0.03)


def test_what_makes_no_band_is_refused(trials, fitted):
    other = fit(trials[:500], "ddm", fix=VALUES)
    for data, words in [
        ([], "at least one"),
        ([fitted, trials], "fits, or"),
        ([fitted, other], "same"),
    ]:
        with pytest.raises(InputError, match=words):
            plots.psychometric(data)
    with pytest.raises(InputError, match="no reaction times"):
        plots.times(trials.drop(columns="rt"))


def test_crowded_levels_get_labels_that_do_not_touch(ax):
    levels = [0.01, 0.3, 0.325, 0.35, 0.375, 0.4, 0.9]
    plots.psychometric(simulate("ddm", coherence=levels, trials=70), ax=ax)
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert len(boxes) >= 3 and all(left.x1 < right.x0 for left, right in pairwise(boxes))
