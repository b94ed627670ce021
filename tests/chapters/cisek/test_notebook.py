"""The lesson, as a student runs it."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from decisionbook import cisek
from decisionbook.chapters.cisek.measures.ranges import log_ranges
from decisionbook.chapters.cisek.readings import PRINTED
from decisionbook.models.cisek import reference
from tests.book.expecting import assert_follows, assert_truthful
from tests.book.running import plotted

pytestmark = pytest.mark.slow

NAME = "the reconstruction"
CEILINGS = np.array([2, 4, 4, 2, 2, 2, 2])[:, None]


@pytest.mark.parametrize(
    ("label", "edit", "gone", "new"),
    [
        ("ci-two-target", ('cue = "red"', 'cue = "blue"'), "red is cued", "blue is cued"),
        ("ci-path", ("0.2, 0.025", "0.1, 0.025"), "20%", "10%"),
    ],
)
def test_the_words_follow_an_edit(student, page, names, label, edit, gone, new):
    assert_follows(student, page, label, edit, gone, new)


def test_the_loop_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    names = student.draw("ci-scratch")
    package = cisek.record(names["quiet"], task="book").activity
    assert_allclose(alone["network"](True, 0.15), package, atol=1e-3)
    assert max(names["differences"]) < 1e-3


def test_each_change_does_what_the_text_says(page):
    def at(panel, series, time):
        return np.interp(time, *plotted(page, "ci-scratch", panel=panel, series=series).T)

    assert [at(panel, "unit 45", 0.5) > 0.5 for panel in "abc"] == [True, False, False]
    assert at("b", "unit 60", 5) < 0.1 < at("b", "unit 30", 5) < 0.75 < at("c", "unit 30", 5)


def test_figure_s1_draws_the_packages_equations(page):
    away, influence = plotted(page, "ci-s1", series="Y = 1.5").T
    assert_allclose(influence, reference.lateral_kernel(PRINTED, away) * reference.f(np.array(1.5)))
    output, signal = plotted(page, "ci-s1", series="g, in PPC").T
    assert_allclose(signal, reference.g(output))


def test_the_maps_show_each_layer_as_a_share_of_its_ceiling(page, names):
    axes = page.figures["ci-two-target"].axes
    images = np.array([ax.images[0].get_array() for ax in axes if ax.images])
    drawn = images[1::2].transpose(2, 0, 1) * CEILINGS / 100
    assert_allclose(drawn, cisek.record("book", task="book").activity[:-1:5], atol=2e-3)


def test_the_ranges_are_those_of_each_walks_successes(page, names):
    for table, series in [("walk", NAME), ("coin", "a coin")]:
        ends = plotted(page, "ci-ranges", series=series)[:, 0].reshape(-1, 2).T
        assert_allclose(ends, 10 ** log_ranges(names[table]), rtol=1e-5)


@pytest.mark.parametrize("changes", [{"omega": 0.3}, {"gamma": 0}, {"beta": 20, "eta": 50}])
def test_a_changed_run_tells_the_truth(student, page, names, changes):
    assert_truthful(student.run_all(profile="quick", changes=changes), page, NAME)


def test_a_model_that_blows_up_is_not_drawn(student, page, names):
    changes = {"f_power": 10, "beta": 1000, "gamma": 1000, "kappa": 1000, "lateral_gain": 10}
    text = " ".join(student.run_all(profile="quick", changes=changes).prose)
    assert "blows up" in text
    assert not re.search(r"\b(nan|your model)\b", text)
