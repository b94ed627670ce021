"""The spiking model of context-dependent choice of Sharma, Komer, Stewart & Eliasmith (2016)."""

from decisionbook.models.sharma.parameters import POPULATIONS, PRESETS, Parameters, preset
from decisionbook.models.sharma.simulation import record, simulate

__all__ = ["POPULATIONS", "PRESETS", "Parameters", "preset", "record", "simulate"]
