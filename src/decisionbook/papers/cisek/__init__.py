"""The seven-layer model of reach decisions of Cisek (2006)."""

from decisionbook.papers.cisek.parameters import DEFAULT_PRESET, LAYERS, PRESETS, Parameters, preset
from decisionbook.papers.cisek.random_walk import walk
from decisionbook.papers.cisek.simulation import record, simulate
from decisionbook.papers.cisek.task import TASKS, Target, Task
from decisionbook.runtime.backends import command

MODELS = {"cisek": command(simulate, PRESETS, DEFAULT_PRESET)}

__all__ = [
    "LAYERS",
    "PRESETS",
    "TASKS",
    "Parameters",
    "Target",
    "Task",
    "preset",
    "record",
    "simulate",
    "walk",
]
