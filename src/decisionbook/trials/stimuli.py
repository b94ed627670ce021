"""A reader's stimulus for the motion task: when it is on, and whether each trial has its own."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import without_units
from decisionbook.trials.tasks import Task

Stimulus = Callable[[np.ndarray, float], Any]
"""From times since onset (s) and a trial's coherence to the inputs of pools 1 and 2 (Hz)."""

_COMPARED_DRAWS = 256  # in all; enough to meet an event that one trial in fifty has
_IN_THE_LEAD = (
    "the stimulus has an input of its own before the onset; to deliver it, give the task "
    "stimulus_in_lead=True, or else multiply it by (time >= 0)"
)
_IN_THE_DELAY = (
    "the stimulus has an input of its own in the delay; give that as a Stimulate in perturb, "
    "and multiply the stimulus by (time < {:g})"
)


def check_stimulus(stimulus: Stimulus | None, task: Task) -> None:
    if not (stimulus is None or callable(stimulus)):
        raise InputError("stimulus must be a function of (time, coherence)")
    if task.stimulus_in_lead and (stimulus is None or not task.lead):
        raise InputError("stimulus_in_lead needs a stimulus and a lead; give both, or leave it out")


def delivered(
    stimulus: Stimulus, coherence: float, task: Task, time: np.ndarray, shown: slice
) -> np.ndarray:
    """The inputs in Hz, as `time` × pools. The task switches them on for the times that are `shown`.

    Where that would drop more than their mere continuation, the stimulus is refused.
    """
    start = 0 if task.stimulus_in_lead else shown.start
    on = slice(start, shown.stop)
    asked = _ask_throughout(stimulus, coherence, time, on)
    if not np.isfinite(asked[on]).all():
        raise InputError(f"the stimulus is NaN or infinite at coherence {coherence:g}")
    for pool in asked.T:
        if not _only_continues(pool[on], pool[:start][::-1]):
            raise InputError(_IN_THE_LEAD)
        if not _only_continues(pool[on], pool[on.stop :]):
            raise InputError(_IN_THE_DELAY.format(task.shown))
    rates = np.zeros_like(asked)
    rates[on] = asked[on]
    return rates


def trial_conditions(
    draw: Callable[[float], np.ndarray], levels: np.ndarray, trials: int
) -> np.ndarray:
    """The `levels`; or, if a second `draw` of the inputs can differ, a level for each trial."""
    most = max(2, _COMPARED_DRAWS // len(levels))
    for index, level in enumerate(levels.tolist()):
        repeats = min(len(range(index, trials, len(levels))), most)
        if repeats < 2:
            break
        first = draw(level)
        if any(not np.array_equal(draw(level), first) for _ in range(repeats - 1)):
            return np.resize(levels, trials)
    return levels


def _ask_throughout(
    stimulus: Stimulus, coherence: float, time: np.ndarray, on: slice
) -> np.ndarray:
    """A function need have no values where it is off, as one that looks up frames has none."""
    asked = np.zeros((len(time), 2))
    for span in (slice(None), slice(on.start, None), slice(on.stop)):
        if len(time[span]) > len(time[on]):
            with suppress(Exception), np.errstate(all="ignore"):
                asked[span] = _ask(stimulus, coherence, time[span])
                return asked
    asked[on] = _ask(stimulus, coherence, time[on])
    return asked


def _ask(stimulus: Stimulus, coherence: float, time: np.ndarray) -> np.ndarray:
    given = stimulus(time.copy(), coherence)
    rates = np.empty((2, len(time)))
    try:
        rates[0], rates[1] = (without_units("a stimulus", each, "Hz") for each in given)
    except (TypeError, ValueError):
        raise InputError(
            "a stimulus must return two inputs in Hz, each a number or an array as long as `time`"
        ) from None
    return rates.T


def _only_continues(inside: np.ndarray, beyond: np.ndarray) -> bool:
    """Whether an input, going away from its span, is off, holds a value, or varies as it did."""
    beyond = beyond[1:]  # the edge itself may be on either side of a reader's comparison
    beyond = beyond[np.isfinite(beyond)]
    if not beyond.any():
        return True
    steps = np.abs(np.diff(beyond))
    if not steps.any():
        return bool(np.isclose(inside, beyond[0]).any())
    always_varies = (steps > 0).mean() > 0.9
    as_gently = steps.max() <= 2 * np.abs(np.diff(inside)).max(initial=0)
    margin = np.ptp(inside) / 2
    as_widely = inside.min() - margin <= beyond.min() and beyond.max() <= inside.max() + margin
    return bool(always_varies and as_gently and as_widely)
