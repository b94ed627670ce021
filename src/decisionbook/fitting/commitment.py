"""Whether the circuit's choices last once all input is removed.

A choice lasts if the gating then lies in the basin of the chosen pool's memory. Its *margin* is how
far the winner's gating lies past that basin's edge. No fitted value moves the edge, since `tau_s`
only stretches time. Simulations count margins in bins.
"""

from functools import cache
from typing import Any

import numpy as np

from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.runtime.kernels.jit import inlined

COMMITS = 0.9  # a circuit commits if this share of its choices last
_AIM = 0.92  # of a search, so that its simulation's noise does not take it under that
BINS = 128
_WIDTH = 0.005
_MARGINS = _WIDTH * (np.arange(BINS + 1) - BINS // 2)
_POINTS = 64


@cache
def basin_edge() -> np.ndarray:
    """The gating that the winner needs, as the loser's goes from 0 to 1 in even steps."""
    plane = PhasePlane("wong2006", mu0=0)
    saddle = [point for point in plane.fixed_points() if point.kind == "saddle"][-1]
    edge = plane.manifolds(saddle)[0]
    winner, loser = edge[np.argsort(edge[:, 1])].T
    return np.interp(np.linspace(0, 1, _POINTS + 1), loser, winner, right=1).round(4)


@inlined
def margin_bin(edge: np.ndarray, s1: Any, s2: Any, first_wins: bool) -> int:
    winner, loser = (s1, s2) if first_wins else (s2, s1)
    place = min(max(_POINTS * loser, 0.0), _POINTS - 1e-6)
    below = int(place)
    needed = edge[below] + (place - below) * (edge[below + 1] - edge[below])
    return int(min(max((winner - needed) / _WIDTH + BINS // 2, 0.0), BINS - 1.0))


def share_that_lasts(margins: np.ndarray) -> float:
    return float(margins[BINS // 2 :].sum() / (margins.sum() or 1))


def room(margins: np.ndarray) -> float:
    """The margin that enough choices exceed. Unlike their share, it has a slope far below zero."""
    below = np.append(0, margins.cumsum())
    return float(np.interp((1 - _AIM) * below[-1], below, _MARGINS) if below[-1] else _MARGINS[0])
