import numpy as np
import pytest
from scipy import stats

from decisionbook.runtime.kernels.jit import compiled
from decisionbook.runtime.kernels.vector_random import (
    LANES,
    load_streams,
    next_word,
    normal_pair,
    seed_streams,
)


@compiled
def draw(seeds, steps):
    streams, values = load_streams(seeds), np.empty((steps, 2, LANES))
    for step in range(steps):
        for lane in range(LANES):
            values[step, 0, lane], values[step, 1, lane] = normal_pair(streams, lane)
    return values


@pytest.fixture(scope="module")
def normals():
    return draw(seed_streams(np.random.default_rng(0), LANES), 16_000)


def test_words_follow_the_definition_in_exact_integers():
    def rotate(word, places):
        return (word << places | word >> (32 - places)) % 2**32

    s = [1, 2, 3, 4]
    state = tuple(np.uint32(s))
    for _ in range(1000):
        word, state = next_word(tuple(np.uint32(state)))
        assert word == (rotate((s[0] + s[3]) % 2**32, 7) + s[0]) % 2**32
        shifted = (s[1] << 9) % 2**32
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2], s[3] = s[2] ^ shifted, rotate(s[3], 11)


@pytest.mark.parametrize("member", [0, 1])
def test_the_distribution_is_normal_into_the_tails(normals, member):
    edges = np.r_[-np.inf, np.linspace(-4.5, 4.5, 91), np.inf]
    counts = np.histogram(normals[:, member], edges)[0]
    assert stats.chisquare(counts, counts.sum() * np.diff(stats.norm.cdf(edges))).pvalue > 1e-3


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize(("axis", "lag"), [(0, 1), (0, 2), (0, 64), (1, 1), (2, 1), (2, 16)])
def test_steps_pairs_and_lanes_are_independent(normals, axis, lag, power):
    values = np.moveaxis(normals**power, axis, 0)
    assert stats.pearsonr(values[lag:].ravel(), values[:-lag].ravel()).pvalue > 1e-4


def test_a_lanes_sum_spreads_like_a_random_walk(normals):
    sums = normals.sum(axis=0).ravel() / np.sqrt(len(normals))
    assert stats.kstest(sums, "norm").pvalue > 1e-3
