from itertools import product

import numpy as np
import pytest

from decisionbook import InputError
from decisionbook.models.saxe import Observer, preset
from decisionbook.models.saxe.observer import rightward_chance

SEQUENCES = np.array(list(product((-1, 1), repeat=15)))


def printed_chance(c):
    return 0.5 + 0.5 / np.sqrt(15 / (c**2 * 5) + 1)


def likelihood(chance):
    return np.where(SEQUENCES == 1, chance, 1 - chance).prod(axis=1)


@pytest.mark.parametrize("levels", [[0.03], [0.12], [1.0], [0.03, 0.12, 0.48]])
@pytest.mark.parametrize(("rewards", "prior"), [((1, 1), 0.5), ((2, 1), 0.5), ((1, 2), 0.8)])
def test_against_all_32768_sequences(levels, rewards, prior):
    chances = printed_chance(np.array(levels))
    right = rewards[0] * prior * np.mean([likelihood(q) for q in chances], axis=0)
    left = rewards[1] * (1 - prior) * np.mean([likelihood(1 - q) for q in chances], axis=0)
    observer = Observer(levels, preset(prior=prior))
    np.testing.assert_array_equal(
        observer.rule(rewards)[(SEQUENCES == 1).sum(axis=1)], right > left
    )
    assert observer.expected_reward(rewards) == pytest.approx(np.maximum(right, left).sum())
    expected = likelihood(1 - printed_chance(0.2)) @ (right > left)
    assert observer.psychometric(-0.2, rewards) == pytest.approx(expected)


def test_one_level_is_eq_5():
    chance, total = printed_chance(0.12), 2 * np.arange(16) - 15
    eq5 = np.log(2) + np.log(0.3 / 0.7) + np.log(chance / (1 - chance)) * total > 0
    np.testing.assert_array_equal(Observer(0.12, preset(prior=0.3)).rule((2, 1)), eq5)


def test_ties_are_split():
    assert Observer(0.2, preset(samples=4)).rule().tolist() == [0, 0, 0.5, 1, 1]
    assert Observer(0, preset(prior=1 / 3)).psychometric(0, (2, 1)) == pytest.approx(0.5)


def test_at_zero_coherence_only_the_stakes_count():
    choices = [Observer(0).psychometric(0, pair)[0] for pair in ((1, 1), (2, 1), (1, 2))]
    assert choices == pytest.approx([0.5, 1, 0])
    assert Observer(0).expected_reward((2, 1)) == pytest.approx(1)


def test_certain_evidence_beats_any_reward_and_a_certain_prior_any_evidence():
    certain = preset(diffusion=0)
    assert rightward_chance(certain, [-0.1, 0, 0.1]).tolist() == [0, 0.5, 1]
    assert Observer(0.1, certain).psychometric([-0.1, 0.1], (1000, 1)).tolist() == [0, 1]
    assert Observer(0.1, certain).expected_reward((2, 1)) == pytest.approx(1.5)
    assert Observer(1, preset(prior=1)).rule().all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Observer(12), "give 0.12"),
        (lambda: Observer(0.1).rule((-1, 1)), "each 0 or more"),
        (lambda: preset(prior=1.5), "prior must be at most 1"),
        (lambda: preset(samples=2.5), "samples must be a valid integer"),
    ],
)
def test_impossible_values_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
