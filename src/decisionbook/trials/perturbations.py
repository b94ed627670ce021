"""Stimulating and silencing a model's units, and the schedule of that which every back end takes."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from math import inf
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_choice

_WHOLE_TRIAL = (-inf, inf)
_ROUNDING = 1e-9  # s
_LARGEST = 1e6  # amount: far past what saturates any model, and far from what overflows


@dataclass(frozen=True)
class Stimulate:
    """Add to the input of a population, for the `perturb` of any model.

    >>> Stimulate("pool 1", 5, during=(0, 0.5)).amount
    5
    """

    population: str  # one of the model's POPULATIONS
    amount: float  # in the unit of that model's input; negative inhibits
    during: tuple[float, float] = _WHOLE_TRIAL  # its start and its end, on the times of `record`
    _: KW_ONLY
    units: ArrayLike | slice | None = None  # which of the population's, counted from 0; None is all

    def __post_init__(self) -> None:
        if not (isinstance(self.amount, Real) and abs(self.amount) <= _LARGEST):
            raise InputError(
                f"the amount of a stimulation must be a number from -{_LARGEST:,.0f} to "
                f"{_LARGEST:,.0f}, with no unit, not {self.amount!r}"
            )
        _check_span(self.during)


@dataclass(frozen=True)
class Silence:
    """Hold a population's output at zero, for the `perturb` of any model. It overrules `Stimulate`."""

    population: str  # one of the model's POPULATIONS
    during: tuple[float, float] = _WHOLE_TRIAL  # its start and its end, on the times of `record`
    _: KW_ONLY
    units: ArrayLike | slice | None = None  # which of the population's, counted from 0; None is all

    def __post_init__(self) -> None:
        _check_span(self.during)


Perturb = Stimulate | Silence | Sequence[Stimulate | Silence]


class Schedule(NamedTuple):
    """Perturbations as a few distinct levels. Units are in the order of their populations."""

    added: np.ndarray  # levels × units
    silent: np.ndarray  # levels × units
    level: np.ndarray  # of each step; empty if nothing is perturbed

    @property
    def active(self) -> bool:
        return len(self.level) > 0

    def by_step(self, steps: int, units: int) -> tuple[np.ndarray, np.ndarray]:
        """What is added and what is silent, each as steps × units, for a model with few of both."""
        if not self.active:
            return np.zeros((steps, units)), np.zeros((steps, units), bool)
        return self.added[self.level], self.silent[self.level]


UNPERTURBED = Schedule(np.zeros((0, 0)), np.zeros((0, 0), bool), np.zeros(0, np.int64))


def schedule(perturb: Perturb, sizes: Mapping[str, int], times: np.ndarray) -> Schedule:
    """`sizes` counts each population's units, and `times` says when each step of a trial starts."""
    given = _listed(perturb)
    if not given:
        return UNPERTURBED
    targets = np.array([_targets(each, sizes) for each in given])
    steps = np.column_stack([_steps(each, times) for each in given])
    on, level = np.unique(steps, axis=0, return_inverse=True)
    amounts = np.array([each.amount if isinstance(each, Stimulate) else 0.0 for each in given])
    silences = np.array([isinstance(each, Silence) for each in given])
    return Schedule((on * amounts) @ targets, (on & silences) @ targets, level.ravel())


def check_whole_steps(perturb: Perturb) -> None:
    """For a model without seconds, in which (0, 0.5) would pass for one step."""
    for each in _listed(perturb):
        if any(abs(time) < inf and time % 1 for time in each.during):
            raise InputError(
                f"this model's times count steps; give whole numbers, not during={each.during}"
            )


def _listed(perturb: Any) -> list[Stimulate | Silence]:
    given = list(perturb) if isinstance(perturb, list | tuple) else [perturb]
    if not all(isinstance(each, Stimulate | Silence) for each in given):
        raise InputError(f"perturb must be a list of Stimulate and Silence, not {perturb!r}")
    return given


def _check_span(during: tuple[float, float]) -> None:
    try:
        start, end = during
        ordered = isinstance(start, Real) and isinstance(end, Real) and start < end
    except (TypeError, ValueError):
        ordered = False
    if not ordered:
        raise InputError(
            f"during must be a start and a later end in plain numbers, such as (0, 0.5), not {during!r}"
        )


def _targets(perturbation: Stimulate | Silence, sizes: Mapping[str, int]) -> np.ndarray:
    """Whether it acts on each unit of the whole model."""
    name, units = perturbation.population, perturbation.units
    check_choice("population", name, sizes)
    chosen = np.zeros(sizes[name], bool)
    try:
        chosen[_index(slice(None) if units is None else units, len(chosen))] = True
    except (IndexError, TypeError, ValueError):
        raise InputError(
            f"units must be among {name}'s, which are 0 to {len(chosen) - 1}; "
            "leave out units to take them all"
        ) from None
    return np.concatenate(
        [chosen if each == name else np.zeros(sizes[each], bool) for each in sizes]
    )


def _index(units: ArrayLike | slice, size: int) -> np.ndarray | slice:
    """NumPy would cut short a slice that overruns, and takes an empty list for one of floats."""
    if not isinstance(units, slice):
        return np.asarray(units) if np.size(units) else slice(0)
    if any(end is not None and abs(end) > size for end in (units.start, units.stop)):
        raise IndexError(units)
    return units


def _steps(perturbation: Stimulate | Silence, times: np.ndarray) -> np.ndarray:
    start, end = perturbation.during
    within = (times >= start - _ROUNDING) & (times < end - _ROUNDING)
    if not within.any():
        raise InputError(
            f"during=({start:g}, {end:g}) holds no step of the trial, whose steps start from "
            f"{times[0]:g} to {times[-1]:g}"
        )
    return within
