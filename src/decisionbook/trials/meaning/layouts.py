"""All that the reader knows of particular programs' columns."""

from dataclasses import replace

import pandas as pd

from decisionbook.trials import columns
from decisionbook.trials.cells import Column
from decisionbook.trials.log import Log
from decisionbook.trials.meaning.roles import Roles
from decisionbook.trials.request import Request


def with_contrast(raw: pd.DataFrame, request: Request, log: Log, strict: bool) -> pd.DataFrame:
    """The IBL writes each side's contrast apart, and leaves the other side's blank."""
    sides = [columns.matching(list(raw), name) for name in columns.CONTRASTS]
    if not all(sides) or "coherence" in request.given or columns.candidates(list(raw), "coherence"):
        return raw
    left, right = (Column(raw[names[0]], request.codes()).numbers(strict=strict) for names in sides)
    log.note("The layout is the IBL's: signed_contrast is contrastRight - contrastLeft.")
    return raw.assign(signed_contrast=right.sub(left, fill_value=0))


def has_wheel(raw: pd.DataFrame) -> bool:
    """In the IBL's tables a choice of 0 says that the wheel was not turned."""
    return any(columns.simplify(name).endswith("feedbacktype") for name in raw)


def logs_every_screen(raw: pd.DataFrame, correct: Column) -> bool:
    """PsychoPy, jsPsych and lab.js do, and score only the trials."""
    return correct.name.endswith(".corr") or "time_elapsed" in raw or "ended_on" in raw


def with_times(raw: pd.DataFrame, request: Request, log: Log) -> Request:
    """Outside lab.js, a column `duration` is more often the stimulus's."""
    has_times = "rt" in request.given or columns.candidates(list(raw), "rt")
    if has_times or not {"sender", "ended_on", "duration"} <= set(raw):
        return request
    log.note("The layout is lab.js's, where 'duration' is the time that a response took.")
    return replace(request.naming(rt="duration"), rt_unit=request.rt_unit or "ms")


def response_is_accuracy(roles: Roles, found: dict[str, Column]) -> bool:
    """As in HDDM and HSSM, if no column gives the correct side."""
    names = {name.lower() for name in roles.raw}
    marked = roles.request.word_levels or bool(names & {"subj_idx", "participant_id"})
    if not marked or "correct" in found or "choice" not in found:
        return False
    if "stimulus" in found:
        shown = roles.everywhere(found["stimulus"], "stimulus")
        if shown.labels().nunique() <= 2 or (shown.numbers(strict=False) < 0).any():
            return False
    return found["choice"].name.lower() == "response" and bool(roles.options("rt"))
