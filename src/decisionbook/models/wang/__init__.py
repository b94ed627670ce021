"""The spiking attractor network of Wang (2002)."""

from decisionbook.models.wang.parameters import DEFAULT_PRESET, POOLS, PRESETS, Parameters, preset
from decisionbook.models.wang.simulation import record, simulate
from decisionbook.trials.tasks import FixedDuration, ReactionTime, motion_command

COMMAND = motion_command(simulate, PRESETS, DEFAULT_PRESET)

__all__ = [
    "POOLS",
    "PRESETS",
    "FixedDuration",
    "Parameters",
    "ReactionTime",
    "preset",
    "record",
    "simulate",
]
