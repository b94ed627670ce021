"""The two-variable attractor model of Wong & Wang, as reported by Ayers & Krishnamurthy."""

from decisionbook.models.wong_wang.dynamics import PhasePlane, firing_rate
from decisionbook.models.wong_wang.parameters import DEFAULT_PRESET, PRESETS, Parameters, preset
from decisionbook.models.wong_wang.simulation import record, simulate, stream
from decisionbook.trials.tasks import FixedDuration, ReactionTime, motion_command

COMMAND = motion_command(stream, PRESETS, DEFAULT_PRESET)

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
