"""The trained recurrent network of Mante, Sussillo, Shenoy & Newsome (2013)."""

from decisionbook.models.mante_rnn.parameters import POPULATIONS, PRESETS, Parameters, preset
from decisionbook.models.mante_rnn.simulation import simulate

__all__ = ["POPULATIONS", "PRESETS", "Parameters", "preset", "simulate"]
