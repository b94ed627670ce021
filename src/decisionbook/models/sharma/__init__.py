"""The spiking model of context-dependent choice of Sharma, Komer, Stewart & Eliasmith (2016)."""

from decisionbook.models.sharma.parameters import DEFAULT_PRESET, PRESETS, Parameters, preset
from decisionbook.models.sharma.simulation import record, simulate
from decisionbook.runtime.backends import command

COMMAND = command(simulate, PRESETS, DEFAULT_PRESET)

__all__ = ["PRESETS", "Parameters", "preset", "record", "simulate"]
