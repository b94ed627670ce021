"""The spiking attractor network of Wang (2002)."""

from decisionbook.models.wang.parameters import POOLS, POPULATIONS, PRESETS, Parameters, preset
from decisionbook.models.wang.pools import record_pools
from decisionbook.models.wang.simulation import record, simulate
from decisionbook.trials.sessions import Consecutive
from decisionbook.trials.tasks import FixedDuration, ReactionTime

__all__ = [
    "POOLS",
    "POPULATIONS",
    "PRESETS",
    "Consecutive",
    "FixedDuration",
    "Parameters",
    "ReactionTime",
    "preset",
    "record",
    "record_pools",
    "simulate",
]
