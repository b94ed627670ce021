"""The spiking attractor network of Wang (2002)."""

from decisionbook.papers.wang.parameters import DEFAULT_PRESET, POOLS, PRESETS, Parameters, preset
from decisionbook.papers.wang.simulation import record, simulate
from decisionbook.trials.tasks import FixedDuration, ReactionTime, motion_command

MODELS = {"wang": motion_command(simulate, PRESETS, DEFAULT_PRESET)}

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
