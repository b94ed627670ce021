"""From the selected rows of cells to trials. Every row becomes a trial, or gets a reason why not."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials import columns
from decisionbook.trials.cells import Column
from decisionbook.trials.files.stacking import FILE
from decisionbook.trials.log import Log
from decisionbook.trials.meaning import checks, coding, rows, units
from decisionbook.trials.meaning.roles import Roles
from decisionbook.trials.request import Request
from decisionbook.trials.table import check_coherences

REASON = "why dropped"  # a column, blank on the rows that are kept
_UNSCORED = "no coherence or no correct side"


def score(raw: pd.DataFrame, request: Request, log: Log) -> pd.DataFrame:
    """A row for each of `raw`, with the columns of a trial table and `REASON`."""
    raw = _with_ibl_contrast(raw, request, log)
    request = _with_labjs_times(raw, request, log)
    reasons = _not_trials(Roles(raw, request), log)
    if reasons.notna().all():
        raise InputError(f"no trial is left (dropped: {reasons.value_counts().to_dict()})")
    roles = Roles(raw[reasons.isna()], request)
    coherence = _coherence(roles, log)
    found = roles.outcomes(bool((coherence < 0).any()), log)
    clock = roles.one("rt")
    _check_filled(raw, [*found.values(), *([clock] if clock else [])], log)
    _check_not_counts(roles.raw, found, clock, log)
    if "choice" in found:
        rows.check_one_task(roles.raw, found["choice"])
    elif "correct" not in found:
        raise InputError(
            f"no column holds the choice or its accuracy (there are {columns.listing(raw)}); "
            "give --choice-column or --correct-column"
        )
    table = (
        _with_times(coherence, clock, found, roles, log)
        if clock
        else _without_times(coherence, found, request, log)
    )
    if "correct" in found:
        _check_responses(table, found, clock, roles, log)
    return table.reindex(raw.index).assign(**{REASON: reasons.combine_first(table[REASON])})


def _check_responses(
    table: pd.DataFrame, found: Mapping[str, Column], clock: Column | None, roles: Roles, log: Log
) -> None:
    """A row with a blank response has none, even if its column is not used for the choice."""
    hit, keys = coding.hits(found["correct"].labels()), roles.if_clear("choice")
    if keys and "choice" not in found and keys.blank().mean() < 0.5:
        table.loc[keys.blank(), table.columns.intersection(["choice", "correct", "rt"])] = None
    responded = table["choice"].notna()
    if clock and "choice" not in found:
        responded &= table["rt"] > 0
    rows.check_silent(roles.raw, responded, hit, log)
    rows.check_scored(found["correct"], hit[responded], log)


def _with_ibl_contrast(raw: pd.DataFrame, request: Request, log: Log) -> pd.DataFrame:
    """The IBL writes each side's contrast apart, and leaves the other side's blank."""
    sides = [columns.matching(list(raw), name) for name in columns.CONTRASTS]
    if not all(sides) or "coherence" in request.given or columns.candidates(list(raw), "coherence"):
        return raw
    left, right = (Column(raw[names[0]], request.codes()).numbers() for names in sides)
    log.note("The layout is the IBL's: signed_contrast is contrastRight - contrastLeft.")
    return raw.assign(signed_contrast=right.sub(left, fill_value=0))


def _is_labjs(raw: pd.DataFrame) -> bool:
    return {"sender", "ended_on"} <= set(raw)


def _with_labjs_times(raw: pd.DataFrame, request: Request, log: Log) -> Request:
    """Elsewhere, a column of this name is more often the stimulus's duration."""
    has_times = "rt" in request.given or columns.candidates(list(raw), "rt")
    if has_times or not (_is_labjs(raw) and "duration" in raw):
        return request
    log.note("The layout is lab.js's, where 'duration' is the time that a response took.")
    names = {**(request.column_names or {}), "rt": "duration"}
    return replace(request, column_names=names, rt_unit=request.rt_unit or "ms")


def _not_trials(roles: Roles, log: Log) -> pd.Series:
    """Rows for instructions, fixation and the like, which must have no say in what is inferred."""
    raw, request = roles.raw, roles.request
    reasons = pd.Series(None, raw.index, object)
    if request.constant_coherence is None:
        if (level := roles.one("coherence")) is None:
            raise InputError(
                f"no column holds the coherence (there are {columns.listing(raw)}); give "
                "--coherence-column, make one with --derive, or give --constant-coherence if it "
                "never varies (levels that are words need --by, or --vary in a fit)"
            )
        _check_filled(raw, [level], log)
        reasons[level.blank()] = _UNSCORED
    # These programs write a row for every screen, and score only the trials.
    if (correct := roles.if_clear("correct")) and (
        correct.name.endswith(".corr") or "time_elapsed" in raw or _is_labjs(raw)
    ):
        unscored = correct.blank() & ~correct.coded()
    elif request.constant_coherence is not None and (stimulus := roles.if_clear("stimulus")):
        unscored = stimulus.blank() & (correct.blank() if correct else True)
    else:
        return reasons
    unscored &= ~rows.timed_out_trials(raw, unscored)
    return reasons.mask(unscored & reasons.isna(), "not a trial (nothing was scored)")


def _check_filled(raw: pd.DataFrame, used: list[Column], log: Log) -> None:
    """A file that calls a column something else would give only blanks there."""
    for column in used if FILE in raw and isinstance(raw.index[0], str) else ():
        empty = column.blank().groupby(raw[FILE].loc[column.index], sort=False).all()
        for name in empty.index[empty][:1] if not empty.all() else ():
            log.refuse(
                f"{name} has no values in column {column.name!r}, as the other files have; give "
                f'--by file, or leave it out with --where "file != {name!r}"'
            )


def _check_not_counts(
    raw: pd.DataFrame, found: Mapping[str, Column], clock: Column | None, log: Log
) -> None:
    if not columns.holds_counts(raw) or len(raw) > 200:
        return
    fact = "the rows look like counts by level; give a table with a row for each trial"
    if not found or ("correct" in found and not coding.is_accuracy(found["correct"].labels())):
        raise InputError(fact)
    if clock is None and not raw.duplicated().any() and len(raw.columns) <= 6:
        log.refuse(fact)


def _coherence(roles: Roles, log: Log) -> pd.Series:
    request = roles.request
    if level := roles.one("coherence"):
        return units.coherence(level, request.coherence_unit, log)
    return pd.Series(abs(check_coherences(request.constant_coherence or 0)[0]), roles.raw.index)


def _labels(found: Mapping[str, Column]) -> dict[str, pd.Series]:
    labels = {role: column.labels() for role, column in found.items()}
    if "choice" in labels and set(labels["choice"].dropna()) == {"-1", "0", "1"} and _is_ibl(found):
        labels["choice"] = labels["choice"].mask(
            labels["choice"] == "0"
        )  # the wheel was not turned
    return labels


def _is_ibl(found: Mapping[str, Column]) -> bool:
    return "correct" in found and columns.simplify(found["correct"].name).endswith("feedbacktype")


def _code(
    coherence: pd.Series,
    labels: dict[str, pd.Series],
    answered: pd.Series,
    request: Request,
    log: Log,
) -> pd.DataFrame:
    positive = request.positive_choice
    if positive is not None:
        positive = Column(pd.Series([positive])).labels()[0]
    table = coding.code(coherence, labels, answered, positive, request.signed, log)
    return table.assign(
        **{REASON: pd.Series(_UNSCORED, table.index, object).where(table["coherence"].isna())}
    )


def _without_times(
    coherence: pd.Series, found: Mapping[str, Column], request: Request, log: Log
) -> pd.DataFrame:
    if (request.min_rt, request.max_rt) != (None, None):
        raise InputError("--min-rt and --max-rt need reaction times; give --rt-column")
    table = _code(coherence, _labels(found), coherence.notna(), request, log)
    log.note("No column holds reaction times (--rt-column names one, and --derive makes one).")
    return table


def _with_times(
    coherence: pd.Series, clock: Column, found: Mapping[str, Column], roles: Roles, log: Log
) -> pd.DataFrame:
    request, labels, times = roles.request, _labels(found), clock.numbers(grouped=True)
    checks.clock(times, list(roles.raw), log)
    checks.recorded(times, log)
    if _is_hddm(roles, found):
        labels, times = _as_hddm(labels, times, coherence, log)
    checks.negative_times(times, log)
    per_second = units.time_unit(clock, times, request.rt_unit, log)
    # A time that says "timeout" outweighs whatever the program left in the response's cell.
    labels = {
        role: cells if role == "stimulus" else cells.mask(clock.coded())
        for role, cells in labels.items()
    }
    table = _code(coherence, labels, times > 0, request, log)
    if "choice" not in labels:  # a miss that was scored as an error
        table.loc[~(times > 0) & (table["correct"].fillna(0) == 0), ["choice", "correct"]] = pd.NA
    responded = table["choice"].notna()
    table["rt"] = (times / per_second).round(9).where(responded)
    faults = {"a response without a positive time": responded & ~(times > 0)}
    if request.min_rt is not None:
        faults["a time beyond --min-rt"] = table["rt"] <= request.min_rt
    if request.max_rt is not None:
        faults["a time beyond --max-rt"] = table["rt"] >= request.max_rt
    for reason, faulty in faults.items():
        table.loc[faulty & table[REASON].isna(), REASON] = reason
    checks.dropped_times(times[responded], log)
    checks.times(times[responded & table[REASON].isna()], per_second, log)
    return table


def _is_hddm(roles: Roles, found: Mapping[str, Column]) -> bool:
    names = {role: column.name.lower() for role, column in found.items()}
    has_subjects = "subj_idx" in map(str.lower, roles.raw)
    return has_subjects and names.get("choice") == "response" and "correct" not in names


def _as_hddm(
    labels: dict[str, pd.Series], times: pd.Series, coherence: pd.Series, log: Log
) -> tuple[dict[str, pd.Series], pd.Series]:
    if ((times < 0) == (labels["choice"] == "0"))[
        times.notna()
    ].all():  # HDDM may flip the times of errors
        times = times.abs()
    stimulus = labels.get("stimulus")
    if (coherence < 0).any() or (stimulus is not None and _tells_side(stimulus)):
        return labels, times
    log.note("The layout is HDDM's, where the response codes accuracy.")
    return {"correct": labels["choice"]}, times


def _tells_side(stimulus: pd.Series) -> bool:
    return stimulus.nunique() <= 2 or bool((pd.to_numeric(stimulus, errors="coerce") < 0).any())
