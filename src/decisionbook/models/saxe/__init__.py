"""Saxe & Herbach's optimal rule for unequal rewards, and networks trained to follow it."""

from decisionbook.models.saxe.observer import Observer
from decisionbook.models.saxe.parameters import DEFAULT_PRESET, PRESETS, Parameters, preset
from decisionbook.models.saxe.simulation import simulate
from decisionbook.runtime.backends import command

COMMAND = command(simulate, PRESETS, DEFAULT_PRESET)

__all__ = ["PRESETS", "Observer", "Parameters", "preset", "simulate"]
