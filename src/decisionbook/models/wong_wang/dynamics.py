"""The circuit without noise: its flow, nullclines and fixed points."""

from collections.abc import Mapping
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from decisionbook.analysis import phase_plane
from decisionbook.analysis.phase_plane import FixedPoint
from decisionbook.analysis.roots import all_roots
from decisionbook.errors import InputError
from decisionbook.models.wong_wang.parameters import DEFAULT_PRESET, Parameters, circuit_of
from decisionbook.runtime.fitted import Fitted
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.table import check_coherences

_MARGIN = 0.01  # searches reach past the possible range, so that no root lies on their ends
_UNCOUPLED = 1e-8  # nA; below this, dividing by j_cross loses more than ignoring it does


def firing_rate(current: ArrayLike, parameters: Parameters | str = DEFAULT_PRESET) -> np.ndarray:
    """Eq. 2: the rate in Hz at each `current` in nA. It passes smoothly through the 0/0 at b / a.

    >>> float(firing_rate(0.4)) == 1 / 0.154
    True
    """
    p = circuit_of(parameters)
    return 1 / p.d / exprel(-p.d * (p.a * np.asarray(current, dtype=float) - p.b))


def _rate_slope(current: np.ndarray, p: Parameters) -> np.ndarray:
    z = p.d * (p.a * current - p.b)
    near_zero = np.abs(z) < 1e-3
    away = np.where(near_zero, 1, z)
    slope = (1 - 1 / exprel(away)) / (away * exprel(-away))
    return p.a * np.where(near_zero, 1 / 2 + z / 6 - z**3 / 180, slope)


def _steady_gating(current: Any, p: Parameters) -> np.ndarray:
    """The S at which Eq. 1 balances under a constant current."""
    opening = p.gamma * p.tau_s * firing_rate(current, p)
    return opening / (1 + opening)


class Rest(NamedTuple):
    gating: float
    rate: float


def resting_state(p: Parameters) -> Rest:
    """The lowest symmetric fixed point without a stimulus, where every trial starts."""
    current = _self_consistent_currents(p.j_self - p.j_cross, p.i0, p)[0]
    return Rest(float(_steady_gating(current, p)), float(firing_rate(current, p)))


def _self_consistent_currents(weight: float, drive: float, p: Parameters) -> list[float]:
    """The solutions x of x = weight · S(x) + drive."""
    reach = abs(weight) + _MARGIN
    return all_roots(
        lambda x: weight * _steady_gating(x, p) + drive - x, drive - reach, drive + reach
    )


class PhasePlane:
    """The (S1, S2) plane under a steady stimulus. `mu0=0` is the circuit at rest.

    `coherence` is one signed fraction, and `mu0`, in Hz, replaces that of the parameters.
    States are arrays with (S1, S2) along the last axis. `equations` and `constants` are as for
    `simulate`, and may have no slow variable but s1 and s2. The `parameters` may be a fit, of
    which `condition` picks one. The plane is that at the onset, before any urgency has grown.

    >>> [point.kind for point in PhasePlane("wong2006", coherence=0.064).fixed_points()]
    ['attractor', 'saddle', 'attractor']
    """

    def __init__(
        self,
        parameters: Parameters | Fitted | str = DEFAULT_PRESET,
        *,
        coherence: float = 0.0,
        mu0: float | None = None,
        condition: Any = None,
        equations: str | None = None,
        constants: Mapping[str, Any] | None = None,
    ) -> None:
        p = circuit_of(parameters, condition)
        levels = check_coherences(coherence)
        if len(levels) != 1:
            raise InputError(f"a phase plane has one coherence, not {len(levels)}")
        self.parameters = p = p if mu0 is None else p.replace(mu0=mu0)
        self._dynamics: Any = _Published(p, p.input_rates(levels[0]))
        if (text := own_text(p, equations, constants)) is not None:
            self._dynamics = _own_dynamics(text, p.input_rates(levels[0]))

    def rates(self, states: ArrayLike) -> np.ndarray:
        """Both pools' firing rates in Hz, at each of the `states`."""
        return self._dynamics.rates(states)

    def flow(self, states: ArrayLike) -> np.ndarray:
        """Eq. 1: dS/dt in 1/s, at each of the `states`."""
        return self._dynamics.flow(states)

    def jacobian(self, state: ArrayLike) -> np.ndarray:
        """The derivative of the flow at one `state`: 2 × 2, in 1/s."""
        return self._dynamics.jacobian(np.asarray(state, dtype=float))

    def fixed_points(self) -> list[FixedPoint]:
        """Every fixed point, by rising S1."""
        states = sorted(self._dynamics.fixed_states(), key=tuple)
        return [phase_plane.linearise(state, self.jacobian(state)) for state in states]

    def nullclines(self, points: int = 400) -> tuple[np.ndarray, np.ndarray]:
        """The states with dS1/dt = 0, and with dS2/dt = 0: `points` to a piece, parted by NaN."""
        return self._dynamics.nullcline(0, points), self._dynamics.nullcline(1, points)

    def manifolds(self, saddle: FixedPoint) -> tuple[np.ndarray, np.ndarray]:
        """The stable manifold (a basin's boundary) and the unstable manifold of a saddle."""
        if saddle.kind != "saddle":
            raise InputError(f"manifolds need a saddle, and this point's kind is {saddle.kind}")
        return phase_plane.manifolds(self.flow, saddle, self.jacobian(saddle.state))

    def basins(self, states: ArrayLike) -> np.ndarray:
        """Where each of the `states` ends, as an index into `fixed_points()`; -1 on a boundary."""
        starts = np.asarray(states, dtype=float)
        if starts.shape[-1:] != (2,) or not ((starts >= 0) & (starts <= 1)).all():
            raise InputError("states must be pairs (S1, S2), each from 0 to 1")
        corners = product((0, 1), repeat=2)
        fastest = max(np.linalg.norm(self.jacobian(corner), 2) for corner in corners)
        return phase_plane.basins(self.flow, self.fixed_points(), starts, float(1 / fastest))


def own_text(p: Parameters, equations: str | None, constants: Mapping[str, Any] | None) -> Any:
    """A checked `Text`, or None for the published equations. Only the first needs Brian2."""
    if equations is None:
        if constants:
            raise InputError("constants belong to equations of your own; give equations too")
        return None
    return _checked_text(p, equations, constants)


@never_in_a_study
def _checked_text(p: Parameters, equations: str, constants: Mapping[str, Any] | None) -> Any:
    from decisionbook.models.wong_wang.own_equations import Text

    return Text(p, equations, constants)


@never_in_a_study
def _own_dynamics(*given: Any) -> Any:
    from decisionbook.models.wong_wang.own_plane import OwnDynamics

    return OwnDynamics(*given)


class _Published:
    """The published equations under steady `inputs` (Hz), solved so that no fixed point is missed."""

    def __init__(self, p: Parameters, inputs: np.ndarray) -> None:
        self.parameters = p
        self._drive = p.i0 + p.j_ext * inputs
        self._weights = np.array([[p.j_self, -p.j_cross], [-p.j_cross, p.j_self]])

    def rates(self, states: ArrayLike) -> np.ndarray:
        return firing_rate(self._currents(states), self.parameters)

    def flow(self, states: ArrayLike) -> np.ndarray:
        p, s = self.parameters, np.asarray(states, dtype=float)
        return -s / p.tau_s + (1 - s) * p.gamma * self.rates(s)

    def jacobian(self, s: np.ndarray) -> np.ndarray:
        p = self.parameters
        gain = (1 - s) * p.gamma * _rate_slope(self._currents(s), p)
        return gain[:, None] * self._weights - np.diag(1 / p.tau_s + p.gamma * self.rates(s))

    def _currents(self, states: ArrayLike) -> np.ndarray:
        return np.asarray(states, dtype=float) @ self._weights + self._drive

    def _on_nullcline(self, pool: int, current: Any) -> tuple[np.ndarray, np.ndarray]:
        """A pool's own S and the other's, where it is steady under this current."""
        p = self.parameters
        own = _steady_gating(current, p)
        return own, (p.j_self * own + self._drive[pool] - current) / p.j_cross

    def _stretches(self, pool: int) -> list[tuple[float, float]]:
        """The ranges of current over which a pool's nullcline is inside the plane."""
        p = self.parameters
        ends = sorted(
            current
            for other in (-_MARGIN, 1 + _MARGIN)
            for current in _self_consistent_currents(
                p.j_self, self._drive[pool] - p.j_cross * other, p
            )
        )
        return [
            (low, high)
            for low, high in pairwise(ends)
            if -_MARGIN < self._on_nullcline(pool, (low + high) / 2)[1] < 1 + _MARGIN
        ]

    def _alone(self, pool: int) -> np.ndarray:
        """A pool's steady values of S without the other's inhibition."""
        p = self.parameters
        return _steady_gating(_self_consistent_currents(p.j_self, self._drive[pool], p), p)

    def nullcline(self, pool: int, points: int) -> np.ndarray:
        if self.parameters.j_cross < _UNCOUPLED:
            pieces = [np.linspace((own, 0), (own, 1), points) for own in self._alone(pool)]
        else:
            spans = (np.linspace(*ends, points) for ends in self._stretches(pool))
            pieces = [np.column_stack(self._on_nullcline(pool, span)) for span in spans]
        gap = np.full((1, 2), np.nan)
        own_first = np.vstack([part for piece in pieces for part in (gap, piece)][1:])
        return own_first[:, ::-1] if pool else own_first

    def fixed_states(self) -> list[np.ndarray]:
        """Along pool 1's nullcline the search has one dimension, where no root can hide."""
        p = self.parameters
        if p.j_cross < _UNCOUPLED:
            return [np.array(pair) for pair in product(self._alone(0), self._alone(1))]

        def steady_s2(s1: np.ndarray, s2: np.ndarray) -> np.ndarray:
            return _steady_gating(p.j_self * s2 - p.j_cross * s1 + self._drive[1], p)

        def imbalance(current: Any) -> np.ndarray:
            s1, s2 = self._on_nullcline(0, current)
            return steady_s2(s1, s2) - s2

        roots = (x for ends in self._stretches(0) for x in all_roots(imbalance, *ends))
        found = (self._on_nullcline(0, root) for root in roots)
        # `steady_s2` keeps an S2 that is all but zero from rounding to below it.
        return [np.array([s1, steady_s2(s1, s2)]) for s1, s2 in found]
