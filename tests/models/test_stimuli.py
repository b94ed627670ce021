"""A reader's stimulus, in both models of the motion task."""

import brian2
import numpy as np
import pytest
from scipy.interpolate import interp1d

from decisionbook import InputError, wang, wong_wang
from decisionbook.trials.stimuli import delivered

TASK = wong_wang.FixedDuration(duration=1, delay=2, lead=0.5)
TIME = np.arange(-100, 600) / 200
SHOWN = slice(100, 300)
SMALL = {wong_wang: wong_wang.preset(), wang: wang.preset(neurons=200, settle=0.05, sigma=0)}


def pulse(time, start, end):
    return (start <= time) & (time < end)


@pytest.mark.parametrize("task", [wong_wang.ReactionTime(timeout=1, lead=0.5), TASK])
@pytest.mark.parametrize("model", SMALL)
def test_steady_motion_spelt_out_gives_the_trials_of_none(model, task):
    p, options = SMALL[model], {"trials": 6, "coherence": [0, 0.2], "task": task}
    own = model.simulate(p, stimulus=lambda _, c: p.input_rates(c), **options)
    assert own.equals(model.simulate(p, **options))


@pytest.mark.parametrize(
    "course",
    [
        lambda t: 30 + 5 * np.sin(20 * t),
        lambda t: 30 + 10 * pulse(t, 0, 0.1) + 10 * pulse(t, 0.9, 1),
        lambda t: np.where(t < 0.3, 40, 20),
        lambda t: 30 * ((t >= 0) & (t <= 1)),
        interp1d([0, 0.5, 1], [30, 50, 20]),  # which has no values beyond
    ],
)
def test_an_input_that_only_continues_is_on_for_the_motion_alone(course):
    rates = delivered(lambda t, _: (course(t), 7), 0, TASK, TIME, SHOWN)
    np.testing.assert_array_equal(rates[SHOWN, 0], course(TIME[SHOWN]))
    assert not np.delete(rates, SHOWN, axis=0).any()


@pytest.mark.parametrize("model", SMALL)
@pytest.mark.parametrize(
    ("course", "words"),
    [
        (lambda t: 80 * pulse(t, 1.5, 2.5), "Stimulate"),
        (lambda t: 30 + 80 * np.exp(-(((t - 2) / 0.3) ** 2)), "Stimulate"),
        (lambda t: 30 + 5 * np.sin(20 * t) + 3 * pulse(t, 1.5, 2.5), "Stimulate"),
        (lambda t: np.where(t < 1, 30, 80), "Stimulate"),
        (interp1d([0, 1, 2, 3], [30, 30, 80, 30]), "Stimulate"),
        (lambda t: 30 * (t < 1.5), "Stimulate"),
        (lambda t: 30 + 50 * pulse(t, -0.3, -0.1), "stimulus_in_lead=True"),
        (lambda t: np.arange(10)[(10 * t).astype(int)], "stimulus_in_lead=True"),
        (lambda t: np.where(t < 0, 10, 30), "stimulus_in_lead=True"),
        (lambda t: 0.02 * brian2.nA, "in Hz"),
    ],
)
def test_an_input_that_would_be_dropped_is_refused(model, course, words):
    with pytest.raises(InputError, match=words):
        model.simulate(trials=1, task=TASK, stimulus=lambda t, _: (30, course(t)))


def test_an_input_in_the_lead_is_delivered_when_asked_for():
    task = TASK.replace(stimulus_in_lead=True)
    rates = delivered(lambda t, _: (50 * pulse(t, -0.3, -0.1), 0), 0, task, TIME, SHOWN)
    np.testing.assert_array_equal(rates[:, 0], 50 * pulse(TIME, -0.3, -0.1))
    with pytest.raises(InputError, match="needs a stimulus"):
        wong_wang.simulate(task=task)


@pytest.mark.parametrize("model", SMALL)
def test_a_random_stimulus_is_drawn_for_each_trial(model):
    rng = np.random.default_rng(0)

    def mostly_right(time, coherence):
        return (0, 400) if rng.random() < 0.2 else (400, 0)

    task = model.FixedDuration(duration=0.1)
    table = model.simulate(
        SMALL[model], trials=200, coherence=0.1, task=task, stimulus=mostly_right
    )
    assert (table["choice"] == 1).mean() == pytest.approx(0.8, abs=0.1)
    assert (table["coherence"] == 0.1).all()
