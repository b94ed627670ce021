"""The spiking model of context-dependent choice of Sharma, Komer, Stewart & Eliasmith (2016)."""

from decisionbook.papers.sharma.parameters import DEFAULT_PRESET, PRESETS, Parameters, preset
from decisionbook.papers.sharma.rnn import parameters as rnn_parameters
from decisionbook.papers.sharma.rnn import simulation as rnn_simulation
from decisionbook.papers.sharma.simulation import record, simulate
from decisionbook.runtime.backends import command

MODELS = {
    "sharma": command(simulate, PRESETS, DEFAULT_PRESET),
    "mante-rnn": command(
        rnn_simulation.simulate, rnn_parameters.PRESETS, rnn_parameters.DEFAULT_PRESET
    ),
}

__all__ = ["PRESETS", "Parameters", "preset", "record", "simulate"]
