"""The trained recurrent network of Mante, Sussillo, Shenoy & Newsome (2013)."""

from decisionbook.models.mante_rnn.parameters import DEFAULT_PRESET, PRESETS, Parameters, preset
from decisionbook.models.mante_rnn.simulation import simulate
from decisionbook.runtime.backends import command

COMMAND = command(simulate, PRESETS, DEFAULT_PRESET)

__all__ = ["PRESETS", "Parameters", "preset", "simulate"]
