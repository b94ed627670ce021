import numpy as np
import pytest
from scipy import stats

from decisionbook import simulate
from decisionbook.models.mante_rnn import dynamics, kernel, reference
from decisionbook.models.mante_rnn.parameters import Parameters

SMALL = Parameters(units=21, duration=0.1, lead=0.02, updates=1)
INPUTS = np.tile([[0.5, -0.1, 1, 0], [0.2, 0.3, 0, 1]], (128, 1))


@pytest.fixture(scope="module")
def weights():
    return reference.train(SMALL, 0)


def test_without_noise_the_back_ends_agree_step_by_step(weights):
    quiet = SMALL.replace(input_noise=0, unit_noise=0)
    fast, plain = (end.run(quiet, weights, INPUTS[:2], 0, 3) for end in (kernel, reference))
    np.testing.assert_allclose(fast, plain, atol=1e-5)


@pytest.mark.parametrize("off", ["input_noise", "unit_noise"])
def test_each_noise_has_the_same_effect_on_both_and_at_any_step(weights, off):
    p = SMALL.replace(**{off: 0})
    ends = [
        end.run(q, weights, INPUTS, 0, 1000)[..., -1]
        for end, q in ((kernel, p), (reference, p.replace(dt=5e-4)))
    ]
    residuals = [(rates[::2] - rates[::2].mean(axis=0)).ravel() for rates in ends]
    assert residuals[0].std() == pytest.approx(residuals[1].std(), rel=0.15)
    assert stats.ttest_ind(ends[0][::2, 0], ends[1][::2, 0]).pvalue > 1e-3


def test_training_learns_to_select():
    changes = {"units": 30, "duration": 0.1, "signal": 2, "updates": 600, "learning_rate": 0.005}
    trials = simulate("mante-rnn", changes=changes, trials=400, coherence=[-0.5, 0.5])
    assert trials["correct"].mean() > 0.97


def test_a_planted_integrator_has_its_analytic_selection_vector():
    """Unit 0 integrates unit 1, which follows motion; colour reaches neither."""
    planted = {
        "recurrent": np.array([[1, 0], [0.5, 0]]),
        "input": np.array([[0, 1], [0, 0], [0, 0], [0, 0]]),
        "bias": np.zeros(2),
        "output": np.array([100, 0]),
        "output_bias": 0,
    }
    points = dynamics.slow_points(Parameters(units=2), planted)
    np.testing.assert_allclose(points["first"], 0, atol=0.02)
    np.testing.assert_allclose(points["motion"], 100 * 0.3 * 0.5 / 0.01, rtol=1e-3)
    np.testing.assert_allclose(points["colour"], 0)
