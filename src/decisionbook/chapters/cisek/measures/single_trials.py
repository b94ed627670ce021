"""What is measured on single trials of the two-target task."""

from typing import Any

import numpy as np

from decisionbook.models.cisek.parameters import M1, PMD1, PMD3, Parameters
from decisionbook.models.cisek.simulation import frames
from decisionbook.models.cisek.task import COLOURS, CRITERION, TASKS, Task, distance, performance

TASK = TASKS["two-target"]
PEAK = 0.2  # a target's lead over the flanks that counts as a peak: a tenth of β
ON_TARGET = 3  # units


def both_cues(p: Parameters, seed: int, task: Task = TASK) -> dict[str, float]:
    """Whether Eq. 11 passes under each cue and under both, and PMd3's highest activity at GO."""
    passed = {}
    for cue in COLOURS:
        at_cue, at_go = frames(p, task, cue, seed, np.array([task.cue_on, task.go]))
        passed[cue] = float(performance(p, task, cue, at_cue, at_go) > CRITERION)
    return {**passed, "both": passed["red"] * passed["blue"], "pmd3": float(at_go[PMD3].max())}


def motor_response(p: Parameters, seed: int, task: Task = TASK) -> dict[str, float]:
    """M1's highest activity `before` GO, and at the end its `peaks`, `height` and units `off` target."""
    times = np.append(np.arange(0, task.go, 0.1), [task.go, task.end])
    motor = frames(p, task, "red", seed, times)[:, M1]
    last, high = motor[-1], motor[-1] > motor[-1].max() / 2
    return {
        "before": motor[:-1].max(),
        "peaks": (high & ~np.roll(high, 1)).sum(),
        "height": last.max(),
        "off": float(distance(last.argmax(), task.targets[0].position)),
    }


def waits_then_wins(p: Parameters, response: Any) -> Any:
    """M1 has no output before GO, and ends with one peak, on the cued target, that starts a reach."""
    wins = (response["peaks"] == 1) & (response["height"] >= p.movement_threshold)
    return (response["before"] < p.threshold) & wins & (response["off"] <= ON_TARGET)


def peak_lead(p: Parameters, seed: int, task: Task = TASK) -> float:
    """The most, before GO, by which PMd1 at a target stands above both of Eq. 11's flanks."""
    planned = frames(p, task, "red", seed, np.arange(0, task.go, 0.1))[:, PMD1]
    return (planned[:, [30, 60]].max(axis=1) - planned[:, [45, 75]].max(axis=1)).max()
