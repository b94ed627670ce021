"""The two forms of the motion task."""

from typing import Any

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParameterSet, ParametersWithTask, quantity

LEVELS = (0.0, 0.032, 0.064, 0.128, 0.256, 0.512)  # Roitman & Shadlen (2002)
COHERENCES = (*(-level for level in LEVELS[:0:-1]), *LEVELS)


class ReactionTime(ParameterSet):
    """The stimulus stays on until one pool's rate reaches the threshold."""

    timeout: float = quantity(4.0, "s", "a trial is undecided after this long", gt=0)
    lead: float = quantity(0.0, "s", "run for this long before onset, with no choice", ge=0, le=60)
    stimulus_in_lead: bool = quantity(False, "", "let a `stimulus` of your own act in the lead too")
    after: float = quantity(
        0.0, "s", "run on this long past the threshold, to a final choice", ge=0
    )

    LATER = ("stimulus_in_lead", "after")

    @property
    def length(self) -> float:
        """The most seconds from the onset to the trial's end."""
        return self.timeout + self.after

    @property
    def shown(self) -> float:
        """The most seconds for which the stimulus is on."""
        return self.length


class FixedDuration(ParameterSet):
    """A stimulus, a delay without it, and then the more active pool is the choice."""

    duration: float = quantity(1.0, "s", "how long the stimulus lasts", gt=0)
    delay: float = quantity(0.0, "s", "time from its end to the choice", ge=0)
    lead: float = quantity(0.0, "s", "run for this long before onset", ge=0, le=60)
    stimulus_in_lead: bool = quantity(False, "", "let a `stimulus` of your own act in the lead too")

    LATER = ("lead", "stimulus_in_lead")

    @property
    def length(self) -> float:
        """Seconds from the onset to the choice."""
        return self.duration + self.delay

    @property
    def shown(self) -> float:
        """Seconds for which the stimulus is on."""
        return self.duration


Task = ReactionTime | FixedDuration
TASK_VALUES = tuple(ReactionTime.model_fields | FixedDuration.model_fields)


def check_rounding(name: str, asked: float, taken: float, step: float) -> None:
    """Refuse a time that whole steps would change by more than a twentieth."""
    if abs(taken - asked) > asked / 20:
        raise InputError(
            f"{name} of {asked:g} s would be run as {taken:g} s; give a multiple of {step:g} s"
        )


def task_for(parameters: ParametersWithTask, task: Task | None, started: bool = False) -> Task:
    """The task that was given, or else the one that the parameters bring.

    A trial that is `started` from a given state needs no lead to bring it to one.
    """
    if task is None:
        usual = parameters.task_or(ReactionTime())
        return usual.replace(lead=0) if started else usual
    if not isinstance(task, Task):
        raise InputError(f"task must be ReactionTime() or FixedDuration(), not {task!r}")
    return task


def changed_task(task: Task, changes: dict[str, Any]) -> Task:
    """With other values. A `duration` or a `delay` makes it a `FixedDuration`, with the same lead."""
    if not changes.keys() & {"duration", "delay"}:
        return task.replace(**changes)
    for name in sorted(changes.keys() & {"timeout", "after"}):
        raise InputError(f"set {name} (reaction-time task) or duration and delay, not both")
    return FixedDuration(**task.model_dump(include=set(FixedDuration.model_fields)) | changes)
