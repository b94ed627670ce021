import numpy as np
import pytest

from decisionbook.chapters.sharma import nulls, published, sessions
from decisionbook.chapters.sharma.measures import choices, likeness
from decisionbook.models.sharma import preset, task
from decisionbook.models.sharma.alignment import disparities
from decisionbook.runtime.results import where


def test_the_shape_of_an_exponential_rise():
    shape = likeness.trace_shape(1 - 0.7 * np.exp(-likeness.TRACE_TIME / 0.1))
    assert (shape["start"], shape["risen"]) == pytest.approx((0.3, 1 - np.exp(-3)), abs=0.005)
    assert likeness.trace_shape(likeness.authors_trace() + 0.2)["trace_miss"] == pytest.approx(0.2)
    assert likeness.trace_shape(0.3 + likeness.TRACE_TIME)["risen"] < 0.5


@pytest.mark.parametrize("pair", ["ab", "ef"])
def test_digitised_panels_that_share_a_choice_axis_agree_on_it(pair):
    first, second = (where(published.model_trajectories(), panel=panel) for panel in pair)
    both = first.merge(second, on=["choice", "level", "time"])
    assert len(both) > 32
    assert np.abs(both["x_x"] - both["x_y"]).max() < 0.07  # about two pixels


def test_the_authors_fig_5_is_their_panel_b1():
    figures = published.model_trajectories(4), published.model_trajectories(5)
    assert disparities(*figures)["b"] < 0.002


def test_without_neurons_the_printed_model_is_eq_2():
    session = nulls.NoNeurons(preset("integrator"), 1, 0.5, 0)
    x4 = next(session.activity("fast", 0)).x4
    assert x4[0, -1] == pytest.approx(2 * 0.45 * 0.5 * 0.75, rel=0.01)


def test_a_network_that_gets_no_input_is_still_measured():
    p = preset("leaky", neurons=30, choice_neurons=10, input_scale=0, cue=0)
    assert sessions.observe(p, 0, 144, 144, "padded").measures["error"] > 20


def test_a_network_that_never_decides_has_no_slopes():
    planned = task.plan(72, task.MOTION, task.COLOUR, 0)
    undecided = task.score(planned, np.zeros(72), 0)
    assert np.isnan(list(choices.logistic_weights(undecided).values())).all()
