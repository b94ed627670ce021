"""The lesson, as a student runs it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.measures import population
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.results import where
from tests.book.expecting import assert_follows, assert_truthful
from tests.book.running import plotted

pytestmark = pytest.mark.slow

BOOK = "the reconstruction"


@pytest.mark.parametrize(
    ("label", "edit", "gone", "new"),
    [
        ("sh-fig2", ('("motion", 0.5,', '("motion", 0.15,'), "motion 0.5", "motion 0.15"),
        ("sh-fig4", ("0.025, 0.04", "0.025, 0.08"), "40 ms", "80 ms"),
    ],
)
def test_the_words_follow_an_edit(student, page, names, label, edit, gone, new):
    assert_follows(student, page, label, edit, gone, new)


def test_the_network_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    names = student.draw("sh-scratch")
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


def test_the_lesson_measures_distance_as_the_verdicts_do(page, names):
    ours, rnn = map(population.distance_to_monkey, [names["paths"], published.rnn_trajectories()])
    assert f"{ours:.2f} for {BOOK}, and {rnn:.2f} for Mante's RNN" in page.said["sh-fig5"]


def test_the_context_turns_the_selection_vector_and_eq_1_hardly_drifts(page):
    for panel in "cd":
        for context, along in {"motion": [1, 0], "colour": [0, 1]}.items():
            tip = plotted(page, "sh-selection", panel=panel, series=f"{context} context")[-1]
            assert_allclose(tip, along, atol=0.15)
    level, tilted = (np.abs(plotted(page, "sh-selection", panel=p)[:-1, 1]).max() for p in "ab")
    assert level < tilted / 4


def test_the_cells_run_again_from_last_to_first(student, page, names):
    code = [cell.source for cell in student.cells if cell.cell_type == "code"]
    assert student.run(*code[:2:-1]).said["sh-fig3"].startswith(page.said["sh-fig3"])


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
