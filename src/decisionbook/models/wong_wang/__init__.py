"""The two-variable attractor model of Wong & Wang, as reported by Ayers & Krishnamurthy."""

from decisionbook.models.wong_wang.bifurcations import branches
from decisionbook.models.wong_wang.dynamics import PhasePlane, firing_rate
from decisionbook.models.wong_wang.equations import EQUATIONS
from decisionbook.models.wong_wang.parameters import POPULATIONS, PRESETS, Parameters, preset
from decisionbook.models.wong_wang.simulation import record, simulate
from decisionbook.trials.sessions import Consecutive
from decisionbook.trials.tasks import FixedDuration, ReactionTime

__all__ = [
    "EQUATIONS",
    "POPULATIONS",
    "PRESETS",
    "Consecutive",
    "FixedDuration",
    "Parameters",
    "PhasePlane",
    "ReactionTime",
    "branches",
    "firing_rate",
    "preset",
    "record",
    "simulate",
]
