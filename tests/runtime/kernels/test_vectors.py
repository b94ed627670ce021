import numpy as np
import pytest
from numpy import float32, int32, uint32
from scipy import stats

from decisionbook.runtime.kernels import vector_math
from decisionbook.runtime.kernels.jit import compiled
from decisionbook.runtime.kernels.vector_random import held_streams, next_normals, stream_key
from decisionbook.runtime.kernels.vectors import cast, load, spread, store, total, true_lanes, where

WIDTH = 48
RNG = np.random.default_rng(0)
FLOATS = RNG.normal(0, 3, (2, WIDTH)).astype(float32)
WORDS = RNG.integers(2**32, size=(2, WIDTH), dtype=uint32)


def on_vectors(formula, operands):
    inner = compiled(formula)

    @compiled
    def run(both, out):
        store(out, 0, inner(load(both, 0, WIDTH), load(both, WIDTH, WIDTH)))

    run(operands, out := np.empty(WIDTH, operands.dtype))
    return out


def test_arithmetic_is_numpys():
    a, b = FLOATS
    found = on_vectors(lambda a, b: where(a < b, 2 - a * b, max(a, 0) / min(b + a, 1)), FLOATS)
    assert np.array_equal(
        found, np.where(a < b, 2 - a * b, np.maximum(a, 0) / np.minimum(b + a, 1))
    )


@pytest.mark.parametrize("kind", [uint32, int32])
def test_whole_numbers_wrap_and_keep_their_sign_as_numpys_do(kind):
    a, b = operands = WORDS.view(kind)
    found = on_vectors(lambda a, b: where(a > b, (a >> 3) ^ (b << 5), (a + b) & 77 | 2), operands)
    assert np.array_equal(found, np.where(a > b, (a >> 3) ^ (b << 5), (a + b) & 77 | 2))


def test_lanes_are_summed_and_listed():
    @compiled
    def reduce(values):
        vector = load(values, 0, WIDTH)
        return total(cast(vector, float32) + spread(float32(1), WIDTH)), true_lanes(vector < 0)

    values = np.arange(WIDTH, dtype=int32)
    values[[1, 47]] = -1
    assert reduce(values) == (values.sum() + WIDTH, 2**1 + 2**47)


def test_a_vector_gets_the_bits_that_its_numbers_get():
    """So the error bounds, which are tested on numbers, hold for vectors."""

    def formula(a, b):
        return vector_math.expm1(a) + vector_math.ln(b * b)

    assert on_vectors(formula, FLOATS).tolist() == list(map(compiled(formula), *FLOATS))


def test_held_streams_give_independent_normals_whatever_the_seed():
    @compiled
    def draw(key):
        streams, values = held_streams(key, WIDTH), np.empty((50, 2, WIDTH), float32)
        for at in range(0, values.size, 2 * WIDTH):
            one, two, streams = next_normals(streams)
            store(values, at, one)
            store(values, at + WIDTH, two)
        return values.ravel()

    values = np.array([draw(stream_key(seed, label)) for seed in range(20) for label in "ab"])
    assert stats.kstest(values.ravel(), "norm").pvalue > 1e-3
    assert np.abs(np.corrcoef(values) - np.eye(40)).max() < 4.5 / np.sqrt(values.shape[1])
