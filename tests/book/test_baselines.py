import numpy as np
import pytest

from tests.book import baselines


def noisy(seed, shift=0.0):
    rng = np.random.default_rng(seed)
    return {
        "curve": np.arange(50) + rng.normal(shift, 0.1, 50),
        "sample_trace": rng.normal(size=900),
    }


STORED = baselines.summarise([noisy(seed) for seed in range(6)])


@pytest.mark.parametrize("seed", range(100, 110))
def test_a_new_seed_passes(seed):
    assert baselines.differences(noisy(seed), STORED) == []


def test_a_shift_beyond_the_spread_is_named():
    (line,) = baselines.differences(noisy(100, shift=1), STORED)
    assert line.startswith("curve:")


@pytest.mark.parametrize(
    "change",
    [
        {"curve": np.full(50, np.nan)},
        {"curve": np.arange(49)},
        {"sample_trace": np.ones(900)},
        {"more": np.ones(1)},
    ],
)
def test_other_changes_are_caught(change):
    assert baselines.differences(noisy(100) | change, STORED)


def test_exact_results_get_no_room_and_may_not_gain_a_value():
    stored = baselines.summarise([{"critical": np.array([np.nan, 0.685])}])
    assert not baselines.differences({"critical": np.array([np.nan, 0.685])}, stored)
    assert baselines.differences({"critical": np.array([np.nan, 0.686])}, stored)
    assert baselines.differences({"critical": np.array([0.9, 0.685])}, stored)


def test_seeds_within_one_run_give_the_tolerance():
    def walks(seed, shift=0):
        return {"each_walk": np.random.default_rng(seed).normal(shift, 1, (5, 3))}

    stored = baselines.summarise([walks(0)])
    assert not baselines.differences(walks(1), stored)
    assert baselines.differences(walks(1, shift=10), stored)
