"""Stability, manifolds and basins of any flow on the unit square."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

Flow = Callable[[np.ndarray], np.ndarray]
"""From states to their rates of change, both with (s1, s2) along the last axis."""

_NUDGE = 1e-6
_ARRIVED = 1e-3
_PATIENCE = 100  # rounds of ten fixed steps, before the stiff solver takes over


@dataclass(frozen=True)
class FixedPoint:
    """A state that stays put, and the eigenvalues (1/s, ascending) of the flow around it."""

    s1: float  # pool 1's open NMDA gates, from 0 to 1
    s2: float  # pool 2's
    eigenvalues: tuple[float, float]  # 1/s; their real parts

    @property
    def stable(self) -> bool:
        """Whether it attracts all nearby states."""
        return self.eigenvalues[1] < 0

    @property
    def kind(self) -> str:
        """One of "attractor", "saddle" and "repeller"."""
        if self.stable:
            return "attractor"
        return "saddle" if self.eigenvalues[0] < 0 else "repeller"

    @property
    def state(self) -> np.ndarray:
        """(S1, S2), as an array."""
        return np.array([self.s1, self.s2])


def linearise(state: np.ndarray, jacobian: np.ndarray) -> FixedPoint:
    """The fixed point at `state`. Of complex eigenvalues it keeps the real parts."""
    low, high = np.sort(np.linalg.eigvals(jacobian).real).tolist()
    return FixedPoint(float(state[0]), float(state[1]), (low, high))


def manifolds(
    flow: Flow, saddle: FixedPoint, jacobian: np.ndarray, points: int = 200
) -> tuple[np.ndarray, np.ndarray]:
    """A saddle's stable and unstable manifolds, each a curve of points × 2 through it."""
    # A saddle's are real, but from NumPy 2.5 on they always come as complex numbers.
    values, vectors = (part.real for part in np.linalg.eig(jacobian))
    curves = []
    for index in np.argsort(values):
        direction = vectors[:, index] * np.sign(vectors[:, index] @ [1, 0.5])
        time = 60 / values[index]  # negative for the stable manifold, which is traced backwards
        one, other = (_trace(flow, saddle.state + s * _NUDGE * direction, time) for s in (-1, 1))
        curves.append(resample(np.vstack([one[::-1], other]), points))
    return curves[0], curves[1]


def _trace(flow: Flow, start: np.ndarray, time: float) -> np.ndarray:
    def edge(_time: float, state: np.ndarray) -> float:
        return min(state.min(), 1 - state.max())

    edge.terminal = True  # type: ignore[attr-defined]
    solution = solve_ivp(
        lambda _time, state: flow(state),
        (0, time),
        start,
        method="LSODA",  # stiff near a bifurcation, where one eigenvalue is tiny
        events=edge,
        rtol=1e-10,
        atol=1e-12,
    )
    return solution.y.T


def resample(curve: np.ndarray, points: int) -> np.ndarray:
    """The same curve with evenly spaced points."""
    length = np.append(0, np.linalg.norm(np.diff(curve, axis=0), axis=1).cumsum())
    even = np.linspace(0, length[-1], points)
    return np.column_stack([np.interp(even, length, column) for column in curve.T])


def basins(flow: Flow, fixed: Sequence[FixedPoint], starts: np.ndarray, step: float) -> np.ndarray:
    """The index in `fixed` of the attractor that each start flows to, or -1 on a boundary.

    `step` is a stable Runge-Kutta step in seconds.
    """
    states = starts.reshape(-1, 2).astype(float)
    attractors = [index for index, point in enumerate(fixed) if point.stable]
    if len(attractors) == 1:
        return np.full(starts.shape[:-1], attractors[0])
    labels, waiting = np.full(len(states), -1), np.arange(len(states))
    radii = [_capture_radius(fixed, index) for index in attractors]
    for _ in range(_PATIENCE):
        for _ in range(10):
            states = runge_kutta(flow, states, step)
        for index, radius in zip(attractors, radii, strict=True):
            labels[waiting[np.linalg.norm(states - fixed[index].state, axis=1) < radius]] = index
        moving = (labels[waiting] < 0) & (np.abs(flow(states)).max(axis=1) * step > 1e-14)
        states, waiting = states[moving], waiting[moving]
        if not waiting.size:
            break
    else:
        labels[waiting] = _finish_slowly(flow, fixed, states)
    return labels.reshape(starts.shape[:-1])


def _capture_radius(fixed: Sequence[FixedPoint], index: int) -> float:
    """A distance from an attractor that is well short of any other fixed point."""
    gaps = [np.linalg.norm(other.state - fixed[index].state) for other in fixed]
    return min(_ARRIVED, float(np.sort(gaps)[1]) / 4)


def _finish_slowly(flow: Flow, fixed: Sequence[FixedPoint], states: np.ndarray) -> np.ndarray:
    """Label the states that still creep near a bifurcation, with a stiff solver's long steps."""
    slowest = min(abs(value) for point in fixed for value in point.eigenvalues)
    solution = solve_ivp(
        lambda _time, flat: flow(flat.reshape(-1, 2)).ravel(),
        (0, end := max(1e6, 100 / max(slowest, 1e-9))),
        states.ravel(),
        method="LSODA",
        t_eval=[end],
        lband=1,
        uband=1,
        rtol=1e-9,
        atol=1e-12,
    )
    gaps = solution.y.reshape(-1, 1, 2) - [point.state for point in fixed]
    nearest = np.linalg.norm(gaps, axis=-1).argmin(axis=1)
    return np.where(np.array([point.stable for point in fixed])[nearest], nearest, -1)


def runge_kutta(flow: Flow, states: np.ndarray, step: float) -> np.ndarray:
    k1 = flow(states)
    k2 = flow(states + step / 2 * k1)
    k3 = flow(states + step / 2 * k2)
    k4 = flow(states + step * k3)
    return states + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
