"""The tokens task of Cisek, Puskas & El-Murr (2009), with any of six models deciding."""

from decisionbook.models.tokens.parameters import DEFAULT_PRESET, PRESETS
from decisionbook.models.tokens.simulation import simulate
from decisionbook.runtime.backends import command

COMMAND = command(simulate, PRESETS, DEFAULT_PRESET)
