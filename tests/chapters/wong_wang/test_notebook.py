"""The lesson, as a student runs it."""

import pytest
from numpy.testing import assert_allclose

from decisionbook.chapters.wong_wang import published
from tests.book.expecting import assert_exercise_is_checked, assert_truthful
from tests.book.running import plotted

pytestmark = pytest.mark.slow

PRINTED = "the printed model"


def test_the_loop_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    assert_allclose(alone["circuit"](0.064, 1, sigma=0)[:, 0], names["quiet"], atol=1e-3)
    assert names["own_share"] == pytest.approx(names["package_share"], abs=0.05)


def test_the_published_curve_is_the_one_that_is_judged(page, names):
    curve = plotted(page, "ww-fig2", series="published: spiking network")
    assert_allclose(curve.T, names["weibull"](published.FULL_ALPHA, published.FULL_BETA))


@pytest.mark.parametrize(
    ("number", "mistakes"),
    [
        (1, [("(1 + opening)", "(2 + opening)"), ("+ p.i0", "")]),
        (2, [("- 0.2", "+ 0.2"), ("start + 0.1", "start + 0.2")]),
        (3, [("1.8", "1.52"), ("pool 1", "pool 2"), ("1.5, 1.8", "0.5, 0.8")]),
    ],
)
def test_an_exercise_tells_right_from_wrong(student, page, number, mistakes):
    assert_exercise_is_checked(student, number, *mistakes)


def test_a_late_pulse_leaves_the_accuracy_of_figure_2(student, names):
    late = student.answer(2, student.solution(2)).split("Pulse at 0.8 s: ")[1]
    as_in_figure_2 = names["experiment"] | {"coherence": 0.064, "trials": 10_000}
    accuracy = names["wong_wang"].simulate(names["model"], **as_in_figure_2)["correct"].mean()
    assert int(late[:2]) / 100 == pytest.approx(accuracy, abs=0.02)


@pytest.mark.parametrize("changes", [{"j_self": 0.33}, {"j_self": 0.8}, {"sigma": 0, "mu0": 5}])
def test_a_changed_run_tells_the_truth(student, page, names, changes):
    assert_truthful(student.run_all(profile="quick", changes=changes), page, PRINTED)
