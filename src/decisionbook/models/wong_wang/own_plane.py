"""The flow, nullclines and fixed points of a reader's own equations, found on a grid."""

from typing import Any

import numpy as np
from contourpy import contour_generator
from numpy.typing import ArrayLike
from scipy.optimize import root

from decisionbook.analysis.phase_plane import resample
from decisionbook.errors import InputError
from decisionbook.models.wong_wang.own_equations import Text

_GRID = np.linspace(-0.01, 1.01, 401)  # past both ends, so that no root lies on an edge
_NUDGE = 1e-6
_SAME = 1e-5  # fixed points that are nearer than this are one


class OwnDynamics:
    """Noise is held at rest. Unlike the published equations' search, a grid can miss a close pair."""

    def __init__(self, text: Text, inputs: np.ndarray) -> None:
        slow = [name for name in text.variables if not _is_noise(text, name)]
        if slow != ["s1", "s2"]:
            raise InputError(
                f"a phase plane needs s1 and s2 as the only slow variables, and these equations "
                f"have {', '.join(slow)}"
            )
        if "t" in text.equations.identifiers:
            raise InputError("a phase plane needs equations that do not change with t")
        self._text, self._inputs, self._rest = text, inputs, text.at_rest()

    def rates(self, states: ArrayLike) -> np.ndarray:
        return self._text.rates(self._named(states), self._inputs)

    def flow(self, states: ArrayLike) -> np.ndarray:
        values = self._text.values(self._named(states), self._inputs)
        return self._text.changes(("s1", "s2"), values)

    def jacobian(self, state: ArrayLike) -> np.ndarray:
        state, nudges = np.asarray(state, dtype=float), _NUDGE * np.eye(2)
        return (self.flow(state + nudges) - self.flow(state - nudges)).T / (2 * _NUDGE)

    def nullcline(self, pool: int, points: int) -> np.ndarray:
        """States, in pieces that are parted by NaN."""
        gap = np.full((1, 2), np.nan)
        parts = [part for piece in self._pieces(pool) for part in (gap, resample(piece, points))]
        return np.vstack(parts[1:] or [gap])

    def fixed_states(self) -> list[np.ndarray]:
        """From each place where S2's flow changes sign along S1's nullcline."""
        found: list[np.ndarray] = []
        for piece in self._pieces(0):
            rising = self.flow(piece)[:, 1] > 0
            for start in piece[:-1][rising[:-1] != rising[1:]]:
                state = root(self.flow, start, jac=self.jacobian, tol=1e-12).x
                is_new = all(np.abs(state - other).max() > _SAME for other in found)
                if is_new and np.abs(self.flow(state)).max() < 1e-7:
                    found.append(state)
        return found

    def _pieces(self, pool: int) -> Any:
        flow = self.flow(np.stack(np.meshgrid(_GRID, _GRID), axis=-1))
        return contour_generator(_GRID, _GRID, flow[..., pool]).lines(0)

    def _named(self, states: ArrayLike) -> dict[str, Any]:
        s = np.asarray(states, dtype=float)
        return self._rest | {"s1": s[..., 0], "s2": s[..., 1]}


def _is_noise(text: Text, name: str) -> bool:
    """It is drawn at random, and nothing else in the circuit drives it."""
    is_random = bool(text.equations[name].stochastic_variables)
    return is_random and name not in ("s1", "s2") and text.drivers(name) <= {name}
