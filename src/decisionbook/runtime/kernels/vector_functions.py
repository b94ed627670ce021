"""The functions that a reader's equations may apply to a vector. A truth is 1 or 0.

Unlike those of `vector_math` they pass on a NaN, so that a blow-up is seen.
"""

from math import log as natural_log
from typing import Any

import numpy as np
from numpy import float32

from decisionbook.runtime.kernels import vector_math
from decisionbook.runtime.kernels.jit import inlined
from decisionbook.runtime.kernels.vectors import square_root, where

_ZERO, _HALF, _ONE, _TWO = map(float32, (0, 0.5, 1, 2))
_INFINITY = float32(np.inf)
_LOG10_E = float32(1 / natural_log(10))


@inlined
def less(a: Any, b: Any) -> Any:
    return where(a < b, _ONE, _ZERO)


@inlined
def absolute(x: Any) -> Any:
    return where(x < _ZERO, _ZERO - x, x)


@inlined
def sign(x: Any) -> Any:
    return less(_ZERO, x) - less(x, _ZERO)


@inlined
def clip(x: Any, low: Any, high: Any) -> Any:
    raised = where(x < low, low, x)
    return where(raised > high, high, raised)


@inlined
def sqrt(x: Any) -> Any:
    return square_root(x)


@inlined
def expm1(x: Any) -> Any:
    return where(x < _INFINITY, vector_math.expm1(x), x)


@inlined
def exp(x: Any) -> Any:
    large = expm1(absolute(x)) + _ONE  # 1 + expm1(x) would lose all digits far below 0
    return where(x < _ZERO, _ONE / large, large)


@inlined
def exprel(x: Any) -> Any:
    nudged = x + float32(1e-30)  # steps around 0/0, and is too small to change anything else
    return vector_math.expm1(nudged) / nudged


@inlined
def log(x: Any) -> Any:
    positive = where(x < _INFINITY, vector_math.ln(x), x)
    return where(x > _ZERO, positive, square_root(x) - _INFINITY)  # at 0, -inf; below it, NaN


@inlined
def log10(x: Any) -> Any:
    return _LOG10_E * log(x)


@inlined
def log1p(x: Any) -> Any:
    rounded = (_ONE + x) - _ONE
    return where(absolute(rounded) > _ZERO, log(_ONE + x) * (x / rounded), x)


@inlined
def tanh(x: Any) -> Any:
    grown = expm1(_TWO * x)
    return grown / (grown + _TWO)


@inlined
def sinh(x: Any) -> Any:
    return _HALF * (expm1(x) - expm1(_ZERO - x))


@inlined
def cosh(x: Any) -> Any:
    return _HALF * (exp(x) + exp(_ZERO - x))
