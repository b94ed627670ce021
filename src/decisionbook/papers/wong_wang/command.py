"""`decisionbook simulate wong-wang`, where the task's values are set like parameters."""

from typing import Any

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.papers.wong_wang.parameters import DEFAULT_PRESET, Parameters, preset
from decisionbook.papers.wong_wang.simulation import simulate
from decisionbook.papers.wong_wang.task import FixedDuration, ReactionTime


def wong_wang(name: str | None, changes: dict[str, Any], **options: Any) -> pd.DataFrame:
    known = [*Parameters.model_fields, *ReactionTime.model_fields, *FixedDuration.model_fields]
    for key in changes:
        check_choice("parameter", key, known)
    timed, fixed = (
        {key: changes.pop(key) for key in task.model_fields if key in changes}
        for task in (ReactionTime, FixedDuration)
    )
    if timed and fixed:
        raise InputError("set timeout (reaction-time task) or duration and delay, not both")
    task = FixedDuration(**fixed) if fixed else ReactionTime(**timed)
    return simulate(preset(name or DEFAULT_PRESET, **changes), task=task, **options)
