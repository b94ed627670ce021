"""The spiking model of context-dependent choice of Sharma, Komer, Stewart & Eliasmith (2016)."""

from decisionbook.models.sharma.alignment import align
from decisionbook.models.sharma.dynamics import flow
from decisionbook.models.sharma.parameters import POPULATIONS, PRESETS, Parameters, preset
from decisionbook.models.sharma.simulation import network, record, simulate

__all__ = [
    "POPULATIONS",
    "PRESETS",
    "Parameters",
    "align",
    "flow",
    "network",
    "preset",
    "record",
    "simulate",
]
