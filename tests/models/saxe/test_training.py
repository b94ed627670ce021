"""The first steps of training are held tightly, so they must notice whatever shapes its end."""

import numpy as np
import pytest

from decisionbook.chapters.saxe import cohorts
from decisionbook.models.saxe import preset
from decisionbook.models.saxe.training import FIRST_STEPS, starting_weights, train
from decisionbook.runtime.compare import differences

SMALL = preset("noisy", hidden=4, lead=1, samples=3, input_decay=0.05, rate_cost=1)


def cohort(**changes):
    return cohorts.gather([cohorts.train_levels(SMALL.replace(**changes), seed=0)])


@pytest.mark.parametrize(
    "change",
    [
        {"start_scale": 1.05},
        {"learning_rate": 0.033},
        {"updates": 1400},
        {"rate_cost": 0.9},
        {"weight_decay": 0.01},
        {"input_decay": 0.06},
        {"synaptic_noise": 0.12},
        {"fast_noise": 0.002},
        {"slow_noise": 0.002},
    ],
    ids=lambda change: next(iter(change)),
)
def test_the_tightly_held_parts_notice_a_change(change):
    moved = differences(cohort(**change), cohort())
    assert any(line.startswith(("first_", "step_sizes")) for line in moved)


def test_the_early_weights_are_no_further_from_the_start_than_adam_can_step():
    start, early = starting_weights(SMALL, 5, seed=0), cohort().first_weights
    moved = np.abs(early["output"] - start["output"]).max()
    assert moved == pytest.approx(FIRST_STEPS * SMALL.learning_rate, rel=0.05)


def test_input_decay_shrinks_the_input_weights_alone():
    once = SMALL.replace(updates=1, input_decay=0)
    plain, decayed = (train(p, [[0.24]], 0)[0] for p in (once, once.replace(input_decay=2)))
    for name, start in starting_weights(once, 1, seed=0).items():
        expected = 2 * once.learning_rate * start[0] * (name == "input")
        np.testing.assert_allclose(plain[name] - decayed[name], expected, atol=1e-6)


def test_without_recurrence_training_learns_but_grows_no_recurrent_weight():
    trained = cohort(recurrent=False, rate_cost=0)
    assert not trained.weights["recurrent"].any()
    assert trained.last_loss.mean() < 0.8 * trained.first_losses.mean()
