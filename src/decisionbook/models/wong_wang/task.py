"""The input that a trial delivers to the circuit, and what a back end takes and gives back."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.trials.tasks import Task

MAX_STEPS = 20_000_000

Stimulus = Callable[[np.ndarray, float], Any]
"""From times since onset (s) and a trial's coherence to the inputs of pools 1 and 2 (Hz)."""


def lead_slides(parameters: Parameters, task: Task) -> int:
    return round(task.lead / parameters.slide_time)


def count_slides(parameters: Parameters, task: Task) -> int:
    """How many times a trial's rates are read, at most."""
    length = task.length
    if (task.lead + length) / parameters.dt > MAX_STEPS:
        raise InputError(f"a trial of {length:g} s has over {MAX_STEPS:,} steps; shorten it")
    slides = int(length / parameters.slide_time + 1e-6)
    if not slides:
        raise InputError(f"a trial of {length:g} s ends before its rates are read; lengthen it")
    return lead_slides(parameters, task) + slides


def input_currents(
    p: Parameters, task: Task, stimulus: Stimulus | None, coherence: float
) -> np.ndarray:
    """Background plus stimulus in nA, as steps × pools."""
    steps, lead = (count(p, task) * p.steps_a_slide for count in (count_slides, lead_slides))
    shown = min(lead + round(task.shown / p.dt), steps)
    time = (np.arange(shown) - lead) * p.dt
    given = (
        np.outer(p.input_rates(coherence), time >= 0)
        if stimulus is None
        else stimulus(time, coherence)
    )
    rates = np.zeros((steps, 2))
    try:
        rates[:shown, 0], rates[:shown, 1] = given
    except (TypeError, ValueError):
        raise InputError(
            "a stimulus must return two inputs in Hz, each a number or an array as long as `time`"
        ) from None
    if not np.isfinite(rates).all():
        raise InputError(f"the stimulus is NaN or infinite at coherence {coherence:g}")
    p.check_step(rates.max())
    return p.i0 + p.j_ext * rates


class Batch(NamedTuple):
    """Trials that run side by side."""

    parameters: Parameters
    currents: np.ndarray  # nA: conditions × steps × pools
    condition: np.ndarray  # a trial's index into `currents`, ascending
    resting_gating: float
    resting_rate: float
    stop_at_threshold: bool
    record: bool
    seed: int
    lead: int = 0  # readings at which no choice is made yet


class Outcome(NamedTuple):
    choice: np.ndarray  # +1, -1, or 0 if undecided
    slides: np.ndarray  # readings of the window up to the choice
    traces: np.ndarray  # trials × readings × (r1, r2, s1, s2); empty unless recorded


def blank_outcome(batch: Batch) -> Outcome:
    """Every trial undecided, and every trace at rest at time 0 and NaN after it."""
    trials = len(batch.condition)
    slides = batch.currents.shape[1] // batch.parameters.steps_a_slide
    traces = np.full((trials, slides + 1 if batch.record else 0, 4), np.nan, np.float32)
    traces[:, :1] = 2 * [batch.resting_rate] + 2 * [batch.resting_gating]
    return Outcome(np.zeros(trials, np.int8), np.zeros(trials, np.int32), traces)
