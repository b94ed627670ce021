"""The tokens task of Cisek, Puskas & El-Murr (2009), with any of six models deciding."""

from decisionbook.models.tokens.parameters import PRESETS, Parameters, preset
from decisionbook.models.tokens.simulation import simulate

__all__ = ["PRESETS", "Parameters", "preset", "simulate"]
