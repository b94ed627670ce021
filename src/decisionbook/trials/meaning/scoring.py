"""From the selected rows of cells to trials. Every row becomes a trial, or gets a reason why not."""

from collections.abc import Mapping

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials import columns
from decisionbook.trials.carried import SCALE
from decisionbook.trials.cells import Column
from decisionbook.trials.expressions import without
from decisionbook.trials.files.stacking import FILE
from decisionbook.trials.log import Log
from decisionbook.trials.meaning import coding, layouts, rows, timing, units
from decisionbook.trials.meaning.roles import WHEEL, Roles
from decisionbook.trials.request import Request
from decisionbook.trials.table import check_coherences

REASON = "why dropped"  # a column, blank on the rows that are kept
_UNSCORED = "no coherence or no correct side"


def score(raw: pd.DataFrame, others: pd.DataFrame, request: Request, log: Log) -> pd.DataFrame:
    """A row for each of `raw`, with the columns of a trial table and `REASON`.

    The `others` are not scored, but have their say in units and codes.
    """
    raw = layouts.with_contrast(raw, request, log, strict=True)
    others = layouts.with_contrast(others, request, Log(), strict=False)
    request = layouts.with_times(raw, request, log)
    reasons = _not_trials(Roles(raw, request), log)
    if reasons.notna().all():
        raise InputError(f"no trial is left (dropped: {reasons.value_counts().to_dict()})")
    table = _score_trials(Roles(raw[reasons.isna()], request, others), log)
    return table.reindex(raw.index).assign(**{REASON: reasons.combine_first(table[REASON])})


def _score_trials(roles: Roles, log: Log) -> pd.DataFrame:
    levels = _levels(roles, log)
    signed = roles.request.signed or bool((levels.everywhere < 0).any())
    found = roles.outcomes(signed, log)
    clock = roles.one("rt")
    _check_filled(roles.raw, [*found.values(), *([clock] if clock else [])], log)
    _check_outcomes(roles.raw, found, clock, log)
    if not signed and layouts.response_is_accuracy(roles, found):
        log.note("The layout is HDDM's, where the response codes accuracy.")
        found = {"correct": found["choice"]}
    cells = _cells(levels, found, signed, roles)
    if clock:
        table = _with_times(cells, clock, levels.values * levels.scale, roles, log)
    else:
        table = _without_times(cells, roles, log)
    if "correct" in found:
        _check_responses(table, found, clock, roles, log)
        log.mends["reverse"] = coding.inversion(found["correct"])
    if "choice" in found and "choice" not in roles.named:
        rows.check_not_the_key(roles.raw, found, table["correct"], signed, log)
    if roles.request.coherence_unit == "scaled":
        table[SCALE] = float(levels.scale)
    return table


def _check_responses(
    table: pd.DataFrame, found: Mapping[str, Column], clock: Column | None, roles: Roles, log: Log
) -> None:
    """A row with a blank response has none, even if its column is not used for the choice."""
    hit = coding.hits(found["correct"].labels())
    keys = roles.if_clear("choice")
    if keys and "choice" not in found and keys.blank().mean() < 0.5:
        table.loc[keys.blank(), table.columns.intersection(["choice", "correct", "rt"])] = None
    responded = table["choice"].notna()
    if clock and "choice" not in found:
        responded &= table["rt"] > 0
    rows.check_silent(roles.raw, responded, hit, log)
    names = [n for n in roles.raw if n == found["correct"].name or columns.role_of(n) == "correct"]
    overall = coding.hits(roles.everywhere(found["correct"], "correct").labels().dropna()).mean()
    log.by_accuracy = any(map(roles.request.mentions, names)) and overall > max(0.5, hit.mean())
    if not log.by_accuracy:
        rows.check_scored(found["correct"], hit[responded], log)


def _not_trials(roles: Roles, log: Log) -> pd.Series:
    """Rows for instructions, fixation and the like, which must have no say in what is inferred."""
    raw = roles.raw
    one_level = roles.request.constant_coherence is not None
    reasons = pd.Series(None, raw.index, object)
    if not one_level:
        if (level := roles.one("coherence")) is None:
            raise InputError(
                f"no column holds the coherence (there are {columns.on_offer(raw)}); give "
                "--coherence-column, make one with --derive, or give --constant-coherence 0.1 if it "
                "never varies, or if the levels are words (which --by keeps apart)"
            )
        _check_filled(raw, [level], log)
        reasons[level.blank()] = _UNSCORED
    if (correct := roles.if_clear("correct")) and layouts.logs_every_screen(raw, correct):
        unscored = correct.blank() & ~correct.coded()
    elif one_level and (stimulus := roles.if_clear("stimulus")):
        unscored = stimulus.blank() & (correct.blank() if correct else True)
    else:
        return reasons
    unscored &= ~rows.timed_out_trials(raw, unscored)
    return reasons.mask(unscored & reasons.isna(), "not a trial (nothing was scored)")


def _check_filled(raw: pd.DataFrame, used: list[Column], log: Log) -> None:
    """A file that calls a column something else would give only blanks there."""
    for column in used if FILE in raw and isinstance(raw.index[0], str) else ():
        empty = column.blank().groupby(raw[FILE].loc[column.index], sort=False).all()
        if empty.any() and not empty.all():
            names = list(empty.index[empty])
            log.refuse(
                f"{names[0]} has no values in column {column.name!r}, as the other files have; "
                f'give --by "{FILE}", or leave it out with {without(FILE, names)}'
            )


def _check_outcomes(
    raw: pd.DataFrame, found: Mapping[str, Column], clock: Column | None, log: Log
) -> None:
    if columns.holds_counts(raw) and len(raw) <= 200:
        fact = "the rows look like counts by level; give a table with a row for each trial"
        if not found or ("correct" in found and not coding.is_accuracy(found["correct"].labels())):
            raise InputError(fact)
        if clock is None and not raw.duplicated().any() and len(raw.columns) <= 6:
            log.refuse(fact)
    if "choice" in found:
        rows.check_one_task(raw, found["choice"])
    elif "correct" not in found:
        few_valued = [name for name, cells in raw.items() if 2 <= cells.nunique() <= 4]
        raise InputError(
            "no column holds the choice or its accuracy; give --choice-column or "
            f"--correct-column, or both, from among {columns.on_offer(few_valued or raw)}"
        )


def _levels(roles: Roles, log: Log) -> units.Levels:
    if level := roles.one("coherence"):
        return units.coherence(level, roles, log)
    size = abs(check_coherences(roles.request.constant_coherence or 0)[0])
    values = pd.Series(size, roles.raw.index)
    return units.Levels(values, values, 1)


def _cells(
    levels: units.Levels, found: Mapping[str, Column], signed: bool, roles: Roles
) -> coding.Cells:
    labels = {role: column.labels() for role, column in found.items()}
    everywhere = {role: roles.everywhere(column, role).labels() for role, column in found.items()}
    is_wheel = "choice" in found and layouts.has_wheel(roles.raw)
    if is_wheel and set(everywhere["choice"].dropna()) == WHEEL:
        for each in (labels, everywhere):
            each["choice"] = each["choice"].mask(each["choice"] == "0")
    positive = roles.request.positive_choice
    if positive is not None:
        positive = Column(pd.Series([positive])).labels()[0]
    everywhere["coherence"] = levels.everywhere
    return coding.Cells(levels.values, labels, everywhere, signed, positive)


def _code(cells: coding.Cells, answered: pd.Series, log: Log) -> pd.DataFrame:
    table = coding.code(cells, answered, log)
    unscored = pd.Series(_UNSCORED, table.index, object).where(table["coherence"].isna())
    return table.assign(**{REASON: unscored})


def _without_times(cells: coding.Cells, roles: Roles, log: Log) -> pd.DataFrame:
    request = roles.request
    unit = None if "rt" in request.given else request.rt_unit
    if (request.min_rt, request.max_rt, unit) != (None, None, None):
        raise InputError("--min-rt, --max-rt and --rt-unit need reaction times; give --rt-column")
    table = _code(cells, cells.coherence.notna(), log)
    log.note("No column holds reaction times (--rt-column names one, and --derive makes one).")
    return table


def _with_times(
    cells: coding.Cells, clock: Column, levels: pd.Series, roles: Roles, log: Log
) -> pd.DataFrame:
    request = roles.request
    times = timing.read(clock, cells.labels, list(roles.raw), log)
    per_second = units.time_unit(clock, times, roles, log)
    # A time that says "timeout" outweighs whatever the program left in the response's cell.
    labels = {
        role: each if role == "stimulus" else each.mask(clock.coded())
        for role, each in cells.labels.items()
    }
    table = _code(cells._replace(labels=labels), times > 0, log)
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
    timing.mention_dropped(times[responded], log)
    kept = responded & table[REASON].isna()
    timing.check(times[kept], table["correct"][kept], levels, per_second, log)
    return table
