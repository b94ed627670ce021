"""The chapter has no verdicts, so these hold its running text to its figures."""

import numpy as np
import pytest

from tests.book.running import Student, plotted

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def student():
    return Student("experiments").set_up()


def test_a_current_wins_choices_and_speeds_them_more_than_it_slows_the_others(student):
    found = student.draw("ex-stimulation")
    assert found["more"] > 3
    assert -found["change"][1] > 2 * found["change"][-1] > 5
    reversed_ = student.edit("extra = 1.5", "extra = -3", "ex-stimulation").said["ex-stimulation"]
    assert "choices changes by -" in reversed_


def test_the_two_faults_are_opposite_and_their_accuracy_is_open(student):
    page, found = student.run(student.cell_of("ex-nmda")), student.names
    runs, scores = found["runs"].groupby("nmda"), found["scored"].groupby(found["runs"]["nmda"])
    assert (runs.get_group("less onto inhibitory")["rt"] <= 0.5).mean() > 0.95
    assert runs.get_group("less onto excitatory")["choice"].isna().mean() > 0.5
    early = {}
    for name in found["faults"]:
        weights = plotted(page, "ex-nmda", panel="a", series=name)[:, 1]
        early[name] = sum(weights[:2]) / sum(weights)
    assert early["less onto inhibitory"] > early["intact"] > early["less onto excitatory"]
    loss = (scores.mean()["intact"] - scores.mean()).drop("intact")
    margin = 1.96 * np.hypot(scores.sem()["intact"], scores.sem()).drop("intact")
    assert loss.between(0, margin).all()


def test_sessions_repeat_choices_and_show_no_slowing(student):
    found = student.draw("ex-session")
    stuck, *between, wiped = found["repeats"]
    assert stuck == 100 and min(between) > 55 and wiped == pytest.approx(50, abs=2)
    margin = 1.96 * found["slowing_error"]
    assert (abs(found["slowing"]) <= margin).all()
    assert (found["slowing"] + margin > 20)[1:-1].all()


def test_changes_of_mind_need_a_high_input_and_a_threshold_that_is_not(student):
    found = student.draw("ex-mind")
    curves = found["minds"].groupby(["circuit", "strength"])["changed"].mean().unstack()
    usual, low, middle, high = curves.to_numpy()
    assert max(*usual, *high) < 0.5 and middle[0] > low[0] > 5 and low[-1] == middle[-1] == 0
    assert found["blank"].iloc[-1] > 0.1 > found["blank"].iloc[:-1].max()
