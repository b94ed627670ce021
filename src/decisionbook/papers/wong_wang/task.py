"""The two tasks, and the input that a trial delivers to the circuit."""

from collections.abc import Callable
from typing import Any

import numpy as np

from decisionbook.errors import InputError
from decisionbook.papers.wong_wang.parameters import Parameters
from decisionbook.runtime.parameters import ParameterSet, quantity

MAX_STEPS = 20_000_000

Stimulus = Callable[[np.ndarray, float], Any]
"""From times since onset (s) and a trial's coherence to the inputs of pools 1 and 2 (Hz)."""


class ReactionTime(ParameterSet):
    """The stimulus stays on until one pool's rate reaches the threshold."""

    timeout: float = quantity(4.0, "s", "a trial is undecided after this long", gt=0)


class FixedDuration(ParameterSet):
    """A stimulus, a delay without it, and then the more active pool is the choice."""

    duration: float = quantity(1.0, "s", "how long the stimulus lasts", gt=0)
    delay: float = quantity(0.0, "s", "time from its end to the choice", ge=0)


Task = ReactionTime | FixedDuration


def count_slides(parameters: Parameters, task: Task) -> int:
    """How many times a trial's rates are read, at most."""
    length = task.timeout if isinstance(task, ReactionTime) else task.duration + task.delay
    if length / parameters.dt > MAX_STEPS:
        raise InputError(f"a trial of {length:g} s has over {MAX_STEPS:,} steps; shorten it")
    slides = int(length / parameters._slide_time + 1e-6)
    if not slides:
        raise InputError(f"a trial of {length:g} s ends before its rates are read; lengthen it")
    return slides


def input_currents(
    parameters: Parameters, task: Task, stimulus: Stimulus | None, coherence: float
) -> np.ndarray:
    """Background plus stimulus in nA, as steps × pools."""
    steps = count_slides(parameters, task) * parameters._steps_a_slide
    shown = steps if isinstance(task, ReactionTime) else round(task.duration / parameters.dt)
    time = np.arange(min(shown, steps)) * parameters.dt
    given = parameters.input_rates(coherence) if stimulus is None else stimulus(time, coherence)
    rates = np.zeros((steps, 2))
    try:
        rates[:shown, 0], rates[:shown, 1] = given
    except (TypeError, ValueError):
        raise InputError(
            "a stimulus must return two inputs in Hz, each a number or an array as long as `time`"
        ) from None
    if not np.isfinite(rates).all():
        raise InputError(f"the stimulus is NaN or infinite at coherence {coherence:g}")
    parameters._check_step(rates.max())
    return parameters.i0 + parameters.j_ext * rates
