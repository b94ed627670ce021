"""The two forms of the motion task."""

from typing import Any

from decisionbook.errors import InputError
from decisionbook.runtime.parameters import ParameterSet, quantity

LEVELS = (0.0, 0.032, 0.064, 0.128, 0.256, 0.512)  # Roitman & Shadlen (2002)
COHERENCES = (*(-level for level in LEVELS[:0:-1]), *LEVELS)


class ReactionTime(ParameterSet):
    """The stimulus stays on until one pool's rate reaches the threshold."""

    timeout: float = quantity(4.0, "s", "a trial is undecided after this long", gt=0)
    lead: float = quantity(0.0, "s", "run for this long before onset, with no choice", ge=0, le=60)

    @property
    def length(self) -> float:
        """The most seconds from the onset to the choice."""
        return self.timeout

    @property
    def shown(self) -> float:
        """The most seconds for which the stimulus is on."""
        return self.timeout


class FixedDuration(ParameterSet):
    """A stimulus, a delay without it, and then the more active pool is the choice.

    A `stimulus` function is not asked for times in the delay, so it can give no input there.
    `Stimulate` can.
    """

    duration: float = quantity(1.0, "s", "how long the stimulus lasts", gt=0)
    delay: float = quantity(0.0, "s", "time from its end to the choice", ge=0)
    lead: float = quantity(0.0, "s", "run for this long before onset", ge=0, le=60)

    LATER = ("lead",)

    @property
    def length(self) -> float:
        """Seconds from the onset to the choice."""
        return self.duration + self.delay

    @property
    def shown(self) -> float:
        """Seconds for which the stimulus is on."""
        return self.duration


Task = ReactionTime | FixedDuration
DEFAULT_TASK = ReactionTime()
TASK_VALUES = tuple(ReactionTime.model_fields | FixedDuration.model_fields)


def check_task(task: Task) -> None:
    if not isinstance(task, Task):
        raise InputError(f"task must be ReactionTime() or FixedDuration(), not {task!r}")


def task_from(changes: dict[str, Any]) -> Task | None:
    """The task whose values are among `changes`, from which they are taken out; None if none is."""
    given = {name: changes.pop(name) for name in TASK_VALUES if name in changes}
    if not given.keys() & {"duration", "delay"}:
        return ReactionTime(**given) if given else None
    if "timeout" in given:
        raise InputError("set timeout (reaction-time task) or duration and delay, not both")
    return FixedDuration(**given)
