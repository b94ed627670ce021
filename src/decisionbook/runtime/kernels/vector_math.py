"""Float32 elementary functions without calls or branches, so that loops over them vectorise.

Each takes a number or a vector, and is a Taylor series on a reduced range. The tests hold each to
the bound in its docstring.
"""

from math import factorial, log, sqrt
from typing import Any

import numpy as np
from numpy import float32, int32

from decisionbook.runtime.kernels.jit import inlined
from decisionbook.runtime.kernels.vectors import cast, multiply_add, reinterpret

_LOG2_E = float32(1 / log(2))
# ln 2 in two parts, the first with so few bits that its multiples are exact.
_LN2_HIGH = float32(355 / 512)
_LN2_LOW = float32(log(2) - 355 / 512)
# Adding this rounds to a whole number n, and leaves the exponent of 2**n in the low bits.
_ROUNDER = float32(1.5 * 2**23 + 127)
_LN2 = float32(log(2))
_SQRT_HALF_BITS = float32(sqrt(0.5)).view(int32)

_EXPM1 = tuple(float32(1 / factorial(n)) for n in range(6, 0, -1))
_ATANH = tuple(float32(2 / n) for n in range(9, 0, -2))
_SIN = tuple(float32((-1) ** n / factorial(2 * n + 1)) for n in range(5, -1, -1))
_COS = tuple(float32((-1) ** n / factorial(2 * n)) for n in range(6, -1, -1))


def aligned_zeros(shape: tuple[int, ...]) -> np.ndarray:
    """Float32 zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(np.array(shape)))
    spare = np.zeros(size + 16, float32)
    start = (64 - int(spare.ctypes.data) % 64) % 64 // 4
    return spare[start : start + size].reshape(shape)


@inlined
def polynomial(x: Any, coefficients: tuple[float32, ...]) -> Any:
    """Horner's rule, highest power first."""
    total = multiply_add(coefficients[0], x, coefficients[1])
    for coefficient in coefficients[2:]:
        total = multiply_add(total, x, coefficient)
    return total


@inlined
def expm1(x: Any) -> Any:
    """exp(x) - 1. Relative error under 1e-6 up to 87; beyond, the value at 87."""
    x = min(max(x, float32(-87)), float32(87))
    shifted = multiply_add(x, _LOG2_E, _ROUNDER)
    twos = shifted - _ROUNDER
    rest = multiply_add(twos, -_LN2_LOW, multiply_add(twos, -_LN2_HIGH, x))
    power = reinterpret(cast(reinterpret(shifted, int32) << 23, int32), float32)
    return multiply_add(power, rest * polynomial(rest, _EXPM1), power - float32(1))


@inlined
def ln(x: Any) -> Any:
    """Relative error under 3e-7 for every positive normal float32."""
    bits = reinterpret(x, int32)
    twos = cast(cast(bits - _SQRT_HALF_BITS, int32) >> 23, int32)
    mantissa = reinterpret(cast(bits - (twos << 23), int32), float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    return multiply_add(cast(twos, float32), _LN2, ratio * polynomial(ratio * ratio, _ATANH))


@inlined
def sin_cos(angle: Any) -> tuple[Any, Any]:
    """Absolute error under 3e-7 from -π/2 to π/2."""
    square = angle * angle
    return angle * polynomial(square, _SIN), polynomial(square, _COS)
