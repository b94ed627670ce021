"""Diffusion to a bound: the models "ddm" and "gddm", which are the circuit's usual rivals."""

from decisionbook.models.diffusion.parameters import POPULATIONS, PRESETS, Parameters, preset
from decisionbook.models.diffusion.simulation import simulate
from decisionbook.trials.tasks import FixedDuration, ReactionTime

__all__ = [
    "POPULATIONS",
    "PRESETS",
    "FixedDuration",
    "Parameters",
    "ReactionTime",
    "preset",
    "simulate",
]
