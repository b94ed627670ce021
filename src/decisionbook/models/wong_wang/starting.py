"""The state in which trials begin."""

from collections.abc import Mapping, Sequence
from math import sqrt
from typing import Any

from decisionbook.errors import InputError, check_choice
from decisionbook.models.wong_wang.dynamics import PhasePlane, resting_state
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.models.wong_wang.task import NOISES, Start, traced_variables

State = Sequence[float] | Mapping[str, Any]
_NANO = 1e-9


def start_of(p: Parameters, text: Any, given: State | None, read: list[str], time: float) -> Start:
    """At rest, but for what is `given`. The usual noise starts with its stationary spread."""
    if text is None:
        return _published_start(p, given)
    time = text.just_before(time)
    rest = text.at_rest(time)
    named = {} if given is None else _named(given, list(rest))
    state = {name: (rest | named)[name] for name in traced_variables(text) if name in rest}
    values = text.values(state, (0, 0), time)
    drawn = [name for name in NOISES if text.has_usual_noise(name) and name not in named]
    spreads = dict.fromkeys(drawn, _NANO * p.sigma / sqrt(2))
    return Start(state, tuple(float(values[name]) for name in read), spreads)


def _published_start(p: Parameters, given: State | None) -> Start:
    rest = resting_state(p)
    state, rates = {"s1": rest.gating, "s2": rest.gating}, (rest.rate, rest.rate)
    if given is not None:
        state |= _named(given, list(state))
        rates = tuple(PhasePlane(p, mu0=0).rates([state["s1"], state["s2"]]).tolist())
    spreads = dict.fromkeys(NOISES, p.sigma / sqrt(2))
    return Start(state | dict.fromkeys(NOISES, 0.0), rates, spreads)


def _named(given: State, variables: list[str]) -> dict[str, float]:
    try:
        named = given if isinstance(given, Mapping) else dict(zip(("s1", "s2"), given, strict=True))
        values = {name: float(value) for name, value in named.items()}
    except (TypeError, ValueError):
        raise InputError(f"start must be (S1, S2), or a dict of numbers, not {given!r}") from None
    for name, value in values.items():
        check_choice("variable", name, variables)
        if name in ("s1", "s2") and not 0 <= value <= 1:
            raise InputError(f"{name} must start from 0 to 1, not at {value:g}")
    return values
