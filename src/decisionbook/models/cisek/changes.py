"""What a reader may change in a trial beyond its parameters: transfer functions and perturbations."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from decisionbook.errors import InputError
from decisionbook.models.cisek.parameters import LAYERS, UNITS, Parameters
from decisionbook.models.cisek.task import Task
from decisionbook.trials.perturbations import UNPERTURBED, Perturb, Schedule, schedule

Transfer = Callable[[np.ndarray], np.ndarray]
SIZES = dict.fromkeys(LAYERS, UNITS)
_POINTS = 4096  # of a function's table; they crowd near zero, where a root is steep
_NO_TABLE = np.zeros(0, np.float32)


class Changes(NamedTuple):
    """The fast back end takes each function as a table over outputs from 0 to `reach`."""

    f: Transfer | None = None
    g: Transfer | None = None
    f_table: np.ndarray = _NO_TABLE
    g_table: np.ndarray = _NO_TABLE
    reach: float = 1.0
    perturbed: Schedule = UNPERTURBED

    @classmethod
    def of(
        cls,
        p: Parameters,
        task: Task,
        f: Transfer | None,
        g: Transfer | None,
        perturb: Perturb,
        backend: str,
    ) -> Self:
        if f is not None and p.f_power:
            raise InputError("give f or f_power, not both")
        reach = 2 * max(p.beta, p.beta_ppc or 0) + 2  # only noise takes a unit past β
        outputs = reach * np.linspace(0, 1, _POINTS) ** 2
        perturbed = schedule(perturb, SIZES, np.arange(round(task.end / p.dt)) * p.dt)
        if backend == "fast":
            return cls(f, g, _table("f", f, outputs), _table("g", g, outputs), reach, perturbed)
        for name, function in (("f", f), ("g", g)):
            if function is not None:
                _values(name, function, np.linspace(0, reach, UNITS))
        return cls(f, g, perturbed=perturbed)


UNCHANGED = Changes()


def _table(name: str, function: Transfer | None, outputs: np.ndarray) -> np.ndarray:
    """A table stands for a function only if a unit's value is the same among any other units."""
    if function is None:
        return _NO_TABLE
    table = _values(name, function, outputs)
    rng = np.random.default_rng(0)
    for some in np.array_split(np.arange(_POINTS), 8):
        layer = rng.choice(some, UNITS)
        if not np.allclose(_values(name, function, outputs[layer]), table[layer], rtol=1e-5):
            raise InputError(
                f"{name} gives a unit a value that does not follow from its own output alone, "
                'which the fast back end needs; give backend="reference"'
            )
    return table


def _values(name: str, function: Transfer, outputs: np.ndarray) -> np.ndarray:
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(function(outputs.copy()), dtype=np.float32)
    except Exception as error:
        cause = " ".join(str(error).split())
        raise InputError(
            f"{name} must take an array, and raised {type(error).__name__}: {cause}. "
            'Only backend="reference" gives it one whole layer at a time'
        ) from error
    if values.shape != outputs.shape:
        raise InputError(f"{name} must return an array of the shape that it was given")
    for output in outputs[~np.isfinite(values)][:1]:
        raise InputError(f"{name} is not finite at {output:g}, which a unit's output can be")
    return values
