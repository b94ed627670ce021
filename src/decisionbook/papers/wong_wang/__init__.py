"""The two-variable attractor model of Wong & Wang, as reported by Ayers & Krishnamurthy."""

from decisionbook.papers.wong_wang import command
from decisionbook.papers.wong_wang.dynamics import PhasePlane, firing_rate
from decisionbook.papers.wong_wang.parameters import PRESETS, Parameters, preset
from decisionbook.papers.wong_wang.simulation import record, simulate
from decisionbook.papers.wong_wang.task import FixedDuration, ReactionTime

MODELS = {"wong-wang": command.wong_wang}

__all__ = [
    "PRESETS",
    "FixedDuration",
    "Parameters",
    "PhasePlane",
    "ReactionTime",
    "firing_rate",
    "preset",
    "record",
    "simulate",
]
