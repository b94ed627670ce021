"""The two forms of the motion task."""

from collections.abc import Callable, Mapping
from typing import Any

from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.parameters import ParameterSet, quantity, resolve
from decisionbook.trials.table import Tables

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
    """

    duration: float = quantity(1.0, "s", "how long the stimulus lasts", gt=0)
    delay: float = quantity(0.0, "s", "time from its end to the choice", ge=0)

    @property
    def lead(self) -> float:
        """Seconds before the onset: none."""
        return 0.0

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


def check_task(task: Task) -> None:
    if not isinstance(task, Task):
        raise InputError(f"task must be ReactionTime() or FixedDuration(), not {task!r}")


def motion_command(
    simulate: Callable[..., Tables], presets: Mapping[str, ParameterSet], default: str
) -> Callable[..., Tables]:
    """A model's `COMMAND`, where the task's values are set like parameters."""

    def run(name: str | None, changes: dict[str, Any], **options: Any) -> Tables:
        start, tasks = resolve(name or default, presets), (ReactionTime, FixedDuration)
        for key in changes:
            check_choice(
                "parameter", key, [n for kind in (type(start), *tasks) for n in kind.model_fields]
            )
        timed, fixed = (
            {k: changes.pop(k) for k in task.model_fields if k in changes} for task in tasks
        )
        if timed and fixed:
            raise InputError("set timeout (reaction-time task) or duration and delay, not both")
        task = FixedDuration(**fixed) if fixed else ReactionTime(**timed)
        return simulate(start.replace(**changes), task=task, **options)

    return run
