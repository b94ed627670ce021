import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import exprel

from decisionbook import InputError
from decisionbook.models.cisek import TASKS, Target, Task, kernel, preset, record, simulate
from decisionbook.models.cisek.random_walk import WALKED, strict_score
from decisionbook.models.cisek.task import performance

QUIET = {"eta": 0, "eta_pfc": 0}
ACROSS_THE_SEAM = Task(
    targets=[Target(position=89, colour="red"), Target(position=40, colour="blue")]
)


@pytest.mark.parametrize("task", [*TASKS, ACROSS_THE_SEAM])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rectify": "kernel"},
        {"pool_pfc": True, "normalise": True, "f_baseline": 0.1},
        {"pool_pfc": True, "lateral_gain": 0},
        {"degrees": True, "gain_inhibition": True, "f_baseline": 0},
        {"f_power": 3},
    ],
)
def test_without_noise_the_back_ends_agree_step_by_step(task, changes):
    p = preset("reconstructed", **QUIET, **changes)
    fast, numpy = (record(p, task=task, backend=b).activity for b in ("fast", "reference"))
    np.testing.assert_allclose(fast, numpy, atol=2e-3)
    assert numpy.max() > 1


@pytest.mark.parametrize("backend", ["fast", "reference"])
@pytest.mark.parametrize("dt", [0.01, 0.002])
def test_an_undriven_unit_has_the_analytic_variance_at_any_step(backend, dt):
    motor = record(preset("reconstructed", dt=dt, gamma=0, threshold=9), backend=backend).activity[
        round(1 / dt) :, 6
    ]
    assert motor.var() == pytest.approx(0.1 * 0.01 / (2 * 3), rel=0.15)


def test_a_pfc_unit_follows_its_analytic_course():
    recording = record(preset("reconstructed", **QUIET), task="one-target")
    drive = 0.1 * 0.1 * 80
    expected = 4 * drive / (0.01 + drive) * (1 - np.exp(-(0.01 + drive)))
    assert recording.activity[150, 1, 30] == pytest.approx(expected, rel=1e-4)


def test_the_kernels_damping_of_a_step_over_its_whole_range():
    z = np.linspace(0, 2, 2001, dtype=np.float32)
    exact = exprel(-z.astype(float))
    np.testing.assert_allclose([kernel.gentle_damping(value) for value in z], exact, rtol=1e-6)


def test_the_kernels_transfer_function_is_eq_9():
    y = np.linspace(0, 100, 2001, dtype=np.float32)
    exact = 1 / (0.3 + np.exp(-4 * (y.astype(float) - 1.3)))
    np.testing.assert_allclose([kernel.transfer(value) for value in y], exact, rtol=3e-6)


@given(st.lists(st.floats(1e-4, 100), min_size=10, max_size=10))
def test_activity_stays_bounded_far_beyond_the_walks_range(factors):
    p = preset("reconstructed", **QUIET)
    p = p.replace(**{name: getattr(p, name) * k for name, k in zip(WALKED, factors, strict=True)})
    activity = record(p).activity[:, [0, 3, 4, 5, 6]]
    assert -1e-3 * p.beta <= activity.min() <= activity.max() <= 1.001 * p.beta


def test_eq_11_by_hand():
    state = np.full((7, 90), 0.1)
    state[3, [30, 60, 45, 75]] += [1, 0.5, 0.2, 0.3]
    state[5, [30, 60]] += [0.3, 0.1]
    score = [
        performance(preset(), TASKS["two-target"], cue, state, state) for cue in ("red", "blue")
    ]
    assert score == pytest.approx([1.5 / 2.5 * 0.5 / 1.5 * 0.2 / 0.4, 0])


def test_without_a_cue_the_strict_criterion_never_passes():
    assert {strict_score(preset("reconstructed", pfc_cue_input=0), seed) for seed in range(40)} == {
        0
    }


def test_the_table_follows_the_cue_whatever_the_workers_back_end_and_step():
    one, two = (simulate("reconstructed", trials=130, seed=1, jobs=jobs) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    assert list(one) == ["cue", "choice", "correct", "rt", "performance", "reach", "target"]
    assert one.groupby("cue")["choice"].mean().tolist() == pytest.approx([-1, 1], abs=0.1)
    for other in (
        simulate("reconstructed", trials=16, backend="reference"),
        simulate(preset("reconstructed", dt=0.002), trials=40),
    ):
        assert other["correct"].mean() > 0.9
        assert other["rt"].mean() == pytest.approx(one["rt"].mean(), abs=0.03)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Target(position=90, colour="red"), "position must be below 90"),
        (lambda: Target(position=3, colour="green"), "'red' or 'blue'"),
        (lambda: Target(colour="red"), "needs position"),
        (lambda: Task(targets=[]), "at least 1"),
        (lambda: TASKS["one-target"].replace(go=9), "GO runs from 9"),
        (lambda: simulate(task="three-target"), "unknown task"),
    ],
)
def test_impossible_tasks_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
