"""The circuit's fixed points, followed along one parameter."""

import pandas as pd

from decisionbook.analysis import portraits
from decisionbook.errors import InputError, check_choice
from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.models.wong_wang.parameters import DEFAULT_PRESET, Parameters, circuit_of
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.fitted import Fitted

_MAY_BE_ZERO = ("coherence", "mu0", "j_self", "j_cross", "j_ext", "i0")


@cached_in_a_chapter
def branches(
    parameters: Parameters | Fitted | str = DEFAULT_PRESET, *, along: str, up_to: float
) -> pd.DataFrame:
    """Every fixed point while one value goes from 0 to `up_to`, for `plots.bifurcation`.

    `along` is "coherence", or else, at zero coherence, "mu0", "j_self", "j_cross", "j_ext" or "i0".
    The table has that `value`, each point's `s1`, `s2`, `kind` and `rate`, and a number for its
    `branch`. `attrs["bifurcations"]` lists the values at which the count of fixed points changes.

    >>> found = branches("wong2006", along="coherence", up_to=1)
    >>> [round(value, 2) for value in found.attrs["bifurcations"]]
    [0.68]
    """
    check_choice("value to go along", along, _MAY_BE_ZERO)
    if not up_to > 0:
        raise InputError(f"up_to must be above 0, not {up_to}")
    circuit = circuit_of(parameters).replace(dt=1e-6)  # no step is taken, so none is too long

    def plane_at(value: float) -> PhasePlane:
        if along == "coherence":
            return PhasePlane(circuit, coherence=value)
        return PhasePlane(circuit.replace(**{along: value}))

    plane_at(up_to)  # so that an end out of bounds is refused by its own value
    return portraits.branches(plane_at, up_to)
