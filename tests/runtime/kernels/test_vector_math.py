import numpy as np
import pytest

from decisionbook.runtime.kernels import vector_math
from decisionbook.runtime.kernels.jit import compiled


@compiled
def apply(function, values):
    return [function(value) for value in values]


def float32s(low, high):
    """Every 257th float32 between two positive ones."""
    first, last = np.float32([low, high]).view(np.int32)
    return np.arange(first, last, 257, dtype=np.int32).view(np.float32)


@pytest.mark.parametrize("sign", [1, -1])
def test_expm1_over_its_whole_range(sign):
    x = sign * float32s(1e-37, 87)
    np.testing.assert_allclose(apply(vector_math.expm1, x), np.expm1(x.astype(float)), rtol=1e-6)


def test_expm1_saturates():
    beyond = apply(vector_math.expm1, np.float32([-np.inf, -1e9, 1e9, np.inf]))
    np.testing.assert_allclose(beyond, np.expm1([-87, -87, 87, 87]), rtol=1e-6)


def test_ln_over_its_whole_range():
    x = float32s(1.2e-38, 3.4e38)
    np.testing.assert_allclose(apply(vector_math.ln, x), np.log(x.astype(float)), rtol=3e-7)


def test_sin_cos_over_their_whole_range():
    x = np.linspace(-np.pi / 2, np.pi / 2, 1_000_001, dtype=np.float32)
    exact = np.column_stack([np.sin(x.astype(float)), np.cos(x.astype(float))])
    np.testing.assert_allclose(apply(vector_math.sin_cos, x), exact, atol=3e-7, rtol=0)
