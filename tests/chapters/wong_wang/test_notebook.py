"""The lesson, as a student runs it."""

import re

import pytest
from numpy.testing import assert_allclose

from decisionbook.chapters.wong_wang import published
from tests.book.expecting import assert_follows, assert_truthful
from tests.book.running import plotted

pytestmark = pytest.mark.slow

PRINTED = "the printed model"


@pytest.mark.parametrize(
    ("label", "edit", "gone", "new"),
    [
        (
            "ww-fig2",
            ("ReactionTime(lead=0.5)", "ReactionTime(lead=0)"),
            "lead of 0.5 s",
            "lead of 0 s",
        ),
        (
            "ww-fig4",
            ("changes = {}", "changes = {'j_self': 0.3}"),
            "the printed model",
            "is 1 in your model",
        ),
    ],
)
def test_the_words_follow_an_edit(student, page, names, label, edit, gone, new):
    assert_follows(student, page, label, edit, gone, new)


def test_without_a_lead_the_quoted_threshold_falls_by_about_a_point(student, page, names):
    edited = student.edit("ReactionTime(lead=0.5)", "ReactionTime(lead=0)", "ww-fig2")
    before, after = (float(re.search(r"α = (\S+)%", p.said["ww-fig2"])[1]) for p in (page, edited))
    assert 0.4 < before - after < 1.8


def test_the_loop_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    drawn = student.draw("ww-scratch")
    assert_allclose(alone["circuit"](0.064, 1, sigma=0)[:, 0], drawn["quiet"], atol=1e-3)
    assert drawn["ours"] == pytest.approx(drawn["theirs"], abs=0.05)


def test_the_published_curve_is_the_one_that_is_judged(page, names):
    curve = plotted(page, "ww-fig2", series="published: spiking network")
    assert_allclose(curve.T, names["weibull"](published.FULL_ALPHA, published.FULL_BETA))


@pytest.mark.parametrize("changes", [{"j_self": 0.33}, {"j_self": 0.8}, {"sigma": 0, "mu0": 5}])
def test_a_changed_run_tells_the_truth(student, page, names, changes):
    assert_truthful(student.run_all(profile="quick", changes=changes), page, PRINTED)
