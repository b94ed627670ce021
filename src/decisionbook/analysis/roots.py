"""Every root of a smooth function, and every point where a count changes."""

from collections.abc import Callable, Hashable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq


def all_roots(function: Callable[[Any], Any], low: float, high: float) -> list[float]:
    """The roots of a vectorised function between `low` and `high`, ascending.

    A grid alone misses roots that are about to merge. An extremum lies between any two roots,
    so the extrema of a spline through the grid are added to it, and part them however close.
    """
    unit = np.linspace(0, 1, 2001)
    spline = CubicSpline(unit, function(low + (high - low) * unit))
    extrema = spline.derivative().roots(extrapolate=False)
    grid = np.unique(low + (high - low) * np.append(unit, extrema[np.isfinite(extrema)]))
    signs = np.sign(function(grid))
    crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    roots = [brentq(function, grid[i], grid[i + 1], xtol=1e-16) for i in crossings]
    return sorted([*roots, *grid[signs == 0].tolist()])


def change_points(
    state: Callable[[float], Hashable], grid: np.ndarray, tolerance: float
) -> list[float]:
    """Where `state` changes along `grid`, by bisection. A change undone within a cell is missed."""

    def search(low: float, high: float, before: Hashable, after: Hashable) -> list[float]:
        middle = (low + high) / 2
        if before == after:
            return []
        if high - low < tolerance:
            return [middle]
        between = state(middle)
        return search(low, middle, before, between) + search(middle, high, between, after)

    cells = zip(pairwise(grid.tolist()), pairwise(map(state, grid)), strict=True)
    return [point for ends, states in cells for point in search(*ends, *states)]
