"""Saxe & Herbach's optimal rule for unequal rewards, and networks trained to follow it."""

from decisionbook.papers.saxe.observer import Observer
from decisionbook.papers.saxe.parameters import DEFAULT_PRESET, PRESETS, Parameters, preset
from decisionbook.papers.saxe.simulation import simulate
from decisionbook.runtime.backends import command

MODELS = {"saxe": command(simulate, PRESETS, DEFAULT_PRESET)}

__all__ = ["PRESETS", "Observer", "Parameters", "preset", "simulate"]
