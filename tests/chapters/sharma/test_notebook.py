"""The lesson, as a student runs it."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.measures import population
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.results import where
from tests.book.expecting import assert_exercise_is_checked, assert_truthful

pytestmark = pytest.mark.slow

BOOK = "the reconstruction"


def numbers(text, pattern):
    return [float(number) for number in re.findall(pattern, text)]


def test_the_network_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    same = names["same"]
    own = alone["circuit"](names["stimuli"][:1], (same.pfc.seed, same.choice.seed))
    assert_array_equal(own, names["own"][:1500])
    in_tenths = (names["own"] - names["package"]).reshape(-1, 100).mean(axis=1)
    assert np.abs(in_tenths).max() < 0.02 * np.ptp(names["package"])


def test_figure_3_has_the_published_curves(page):
    table = plotted_table(page.figures["sh-fig3"])
    for series, subject in {
        "the authors' model": "sharma_model",
        "Mante's RNN": "mante_RNN",
        "monkey A": "monkey_A",
    }.items():
        assert_allclose(where(table, series=series)["y"], published.psychometric(subject).ravel())


def test_the_lesson_measures_distance_as_the_verdicts_do(names):
    their_rnn = population.distance_to_monkey(published.rnn_trajectories())
    assert names["to_monkey"]["Mante's RNN"] == pytest.approx(their_rnn)
    ours = population.distance_to_monkey(names["paths"]["padded"])
    assert names["to_monkey"][BOOK] == pytest.approx(ours)


@pytest.mark.parametrize(
    ("number", "mistakes"),
    [
        (1, [(" * context**2", ""), ("**2", ""), ("1 - context", "1 + context")]),
        (2, [("< 0", "> 0"), ("loc[conflict,", "loc[:,")]),
        (3, [("np.ones", "np.zeros"), ("[:-1]", ""), ("[:-1]", "[1:]")]),
    ],
)
def test_an_exercise_tells_right_from_wrong(student, page, number, mistakes):
    assert_exercise_is_checked(student, number, *mistakes)


def test_the_solutions_say_what_happens(student, page):
    reset, weakened, fitted = (student.answer(n, student.solution(n)) for n in (1, 2, 3))
    before, after = numbers(reset, r"(\d+)% of")
    assert abs(after - 50) < (before - 50) / 2
    full, half, none = numbers(weakened, r"(\d+)% correct")
    assert full > half > none == pytest.approx(50, abs=5)
    context, motion, colour, choice = numbers(fitted, r"r = (\S+)")
    assert context > max(motion, colour, choice)
    assert min(motion, colour, choice) > 0.5


@pytest.mark.parametrize(
    "changes",
    [
        {"keep": 0.5, "duration": 0.4},
        {"keep": 2, "neurons": 100, "read": "end"},  # stuck on one choice
        {"gain": 0, "keep": 0, "min_intercept": 0.9, "read": "end"},  # never decides
    ],
)
def test_a_changed_run_tells_the_truth(student, page, names, changes):
    assert_truthful(student.run_all(profile="quick", changes=changes), page, BOOK)
