"""The manual's circuit with fatigue, against the built-in kernel and Brian2's C++ standalone mode."""

import numpy as np
from brian2 import nA, second

from benchmarks.measure import Comparison, alternate, seconds, standalone
from benchmarks.wong_wang import PARAMETERS, PEER, PEER_TRIALS, TASK, TRIALS, build_peer, ours
from decisionbook.models import wong_wang
from decisionbook.models.wong_wang.own_equations import Text


def with_fatigue() -> dict:
    text = wong_wang.EQUATIONS
    for n in "12":
        text = text.replace(f"+ noise{n} :", f"+ noise{n} - strength * fatigue{n} :")
        text += f"dfatigue{n}/dt = (s{n} - fatigue{n}) / tau_fatigue : 1\n"
    return {"equations": text, "constants": {"strength": 0.02 * nA, "tau_fatigue": 0.5 * second}}


def compare() -> list[Comparison]:
    own = with_fatigue()
    text = Text(PARAMETERS, *own.values())  # checked before Brian2 turns to C++
    compiling = seconds(lambda: ours(1, 1, **own))
    ours(1, 1)
    with standalone(lambda: build_peer(text), np.float32) as in_brian:
        timers = (lambda: ours(TRIALS, 1, **own), lambda: ours(TRIALS, 1), in_brian)
        generated, built_in, brian = alternate(*timers)
    brian /= PEER_TRIALS * TASK.duration / PARAMETERS.dt
    note = (
        f"{generated / built_in:.2f} times the built-in kernel's time (target at most 5); "
        f"reading and compiling: {compiling:.1f} s"
    )
    return [Comparison("own equations", PEER, "trial-step", generated, brian, 4, note)]
