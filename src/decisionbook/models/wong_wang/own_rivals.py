"""Which of a reader's own variables belong to further pools, that could win a trial."""

import re

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.own_equations import Text

_BUSY = {"s": 0.6, "r": 30.0}  # a gating, and a rate in Hz
_CLEARLY = 1e-6


def rivals(text: Text, kind: str) -> list[str]:
    """The rivals of r1 and r2 if `kind` is "r", and of s1 and s2 if it is "s"."""
    unit = text.equations[f"{kind}1"].dim
    candidates = [name for name in text.others if text.equations[name].dim == unit]
    if kind == "s":
        candidates = [name for name in candidates if name in text.variables]
    return [name for name in candidates if _is_a_rival(text, name, kind)]


def _is_a_rival(text: Text, name: str, kind: str) -> bool:
    """It and the two pools suppress each other. Inhibitory cells differ: the pools excite those."""
    response = _effect(text, ("s1", "s2"), _BUSY["s"], on=name)
    if re.fullmatch(r"r\d+", name):  # named as a pool, so it need not be coupled
        return response < _CLEARLY
    return response < -_CLEARLY and all(
        _effect(text, (name,), _BUSY[kind], on=rate) < -_CLEARLY for rate in ("r1", "r2")
    )


def _effect(text: Text, causes: tuple[str, ...], level: float, on: str) -> float:
    """How much higher a variable settles when the `causes` are held at this level, and not at 0."""
    try:
        states = [text.settled(dict.fromkeys(causes, held), time=0) for held in (0, level)]
    except InputError:  # they never settle when so held
        return float("nan")
    quiet, busy = (text.values(state, (0, 0))[on] for state in states)
    return float(busy - quiet)
