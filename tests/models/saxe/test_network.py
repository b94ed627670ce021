import numpy as np
import pytest
from scipy.special import expit, logit

from decisionbook.chapters.saxe import measures
from decisionbook.models.saxe import Observer, kernel, preset, reference, simulate

RNG = np.random.default_rng(0)
WEIGHTS = {"input": RNG.normal(0, 0.4, (4, 5)), "recurrent": RNG.normal(0, 1, (4, 4))}
BACK_ENDS = pytest.mark.parametrize("end", [kernel, reference], ids=["fast", "reference"])


def drives(end, weights, **noise):
    p = preset("printed", hidden=4, lead=1, **noise)
    inputs = reference.input_sequence(p, np.ones((40_000, 1)), np.ones((40_000, 2)))
    return logit(end.run(p, weights, inputs, 0).astype(float))


def test_without_noise_the_back_ends_agree_step_by_step():
    p = preset("printed", hidden=4)
    inputs = reference.input_sequence(p, RNG.choice([-1, 1], (5, 15)), RNG.choice([1, 2], (5, 2)))
    assert not inputs[:10, :, :2].any()
    np.testing.assert_allclose(
        *(end.run(p, WEIGHTS, inputs, 0) for end in (kernel, reference)), atol=1e-5
    )


@BACK_ENDS
@pytest.mark.parametrize(("name", "correlation"), [("fast_noise", 0), ("slow_noise", 1)])
def test_input_noise_has_its_variance_and_its_time_course(end, name, correlation):
    first, second = drives(end, WEIGHTS | {"recurrent": np.zeros((4, 4))}, **{name: 0.001})
    np.testing.assert_allclose(
        first.var(axis=0), 0.001 * (WEIGHTS["input"] ** 2).sum(axis=1), rtol=0.03
    )
    assert np.corrcoef(first[:, 0], second[:, 0])[0, 1] == pytest.approx(correlation, abs=0.02)


@BACK_ENDS
def test_synaptic_noise_has_its_variance_and_is_private_to_a_synapse(end):
    first, second = drives(end, WEIGHTS, synaptic_noise=0.1)
    o = expit(first[0])
    expected = WEIGHTS["recurrent"] ** 2 @ (0.1 * o / (1 + 0.1 * o) ** 2)
    np.testing.assert_allclose(second.var(axis=0), expected, rtol=0.03)
    np.testing.assert_allclose(np.corrcoef(second.T), np.eye(4), atol=0.02)


def test_trained_networks_choose_as_the_rule_does_under_any_prior():
    p = preset("printed", prior=0.6)
    trials = simulate(p, trials=24_000, coherence=[-0.24, 0, 0.24])
    shares = trials.groupby(["coherence", "reward_right", "reward_left"])["choice"].mean()
    exact = [Observer(c, p).psychometric(c, pair)[0] for c, *pair in shares.index]
    np.testing.assert_allclose((shares.to_numpy(float) + 1) / 2, exact, atol=0.05)


def test_units_are_classified_by_the_stated_rule():
    final = np.array([[0.8, 0.2, 0.8, 0.15], [0.1, 0.9, 0.2, 0.1]])
    kinds = measures.classify(np.array([0.1, 0.9, 0.5, 0.1]), final, np.array([3, -3]))["kind"]
    assert kinds.tolist() == ["integrator", "reverse", "other", "none"]
