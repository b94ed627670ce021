"""Reaction and decision times, in the tasks of Fig. 4 of Cisek (2007)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import published
from decisionbook.models.cisek.parameters import M1, PMD3, Parameters
from decisionbook.models.cisek.simulation import frames
from decisionbook.models.cisek.task import Target, Task, distance

# Units are 4° apart.
NUMBERS = {"1": (10,), "2": (10, 30), "3": (10, 30, 50), "4": (10, 30, 50, 70)}
SPANS = {"two, 80°": (35, 55), "two, 160°": (25, 65), "three, 160°": (25, 45, 65)}
CUE_SHARES = {"100%": 1.0, "50%": 0.5, "25%": 0.25}
REST, LONGEST_REACTION, LONGEST_DECISION = 0.5, 2.0, 6.0  # s
NEAR = 7  # units: a winner this close to the correct target is correct
SETTINGS = (REST, LONGEST_REACTION, LONGEST_DECISION, NEAR)


def precued(places: Sequence[int], correct: int, together: float, alone: float) -> Task:
    """Possible targets of one colour, then the correct one alone, and then GO."""
    go = REST + together + alone
    targets = [
        Target(position=place, colour="red", on=REST, off=go if place == correct else go - alone)
        for place in places
    ]
    return Task(targets=tuple(targets), cue_on=go, cue_off=go, go=go, end=go + LONGEST_REACTION)


def reactions(
    p: Parameters, places: Sequence[int], together: float, alone: float, seeds: Sequence[int]
) -> pd.DataFrame:
    """`time` from GO until M1 starts a reach, and `correct`. The targets are correct in turn."""
    rows = []
    for trial, seed in enumerate(seeds):
        correct = places[trial % len(places)]
        task = precued(places, correct, together, alone)
        motor = frames(p, task, None, seed, _steps(p, task.go, task.end))[:, M1]
        rows.append(_crossing(motor, p.movement_threshold, p.dt, correct))
    return pd.DataFrame(rows, columns=["time", "correct", "peak"])


def decisions(p: Parameters, task: Task, seeds: Sequence[int]) -> pd.DataFrame:
    """`time` from a lasting red cue until PMd3 passes the decision level, and `correct`."""
    end, rows = task.cue_on + LONGEST_DECISION, []
    task = task.replace(cue_off=end, go=end, end=end)
    for seed in seeds:
        premotor = frames(p, task, "red", seed, _steps(p, task.cue_on, end))[:, PMD3]
        rows.append(_crossing(premotor, published.DECISION_LEVEL, p.dt, task.targets[0].position))
    return pd.DataFrame(rows, columns=["time", "correct", "peak"])


def _steps(p: Parameters, start: float, end: float) -> np.ndarray:
    return np.arange(round(start / p.dt), round(end / p.dt) + 1) * p.dt


def _crossing(layer: np.ndarray, level: float, dt: float, place: int) -> tuple[float, bool, float]:
    """When any unit first passes a level (NaN if never), whether it is near a place, and the peak."""
    above = np.flatnonzero(layer.max(axis=1) >= level)
    if not above.size:
        return np.nan, False, layer.max()
    return above[0] * dt, bool(distance(layer[above[0]].argmax(), place) <= NEAR), layer.max()
