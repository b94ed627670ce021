"""Choosing rows and making columns, before anything is inferred from them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.trials import columns, expressions
from decisionbook.trials.cells import Column
from decisionbook.trials.log import Log
from decisionbook.trials.meaning.roles import Roles
from decisionbook.trials.request import Request, as_list

_LEVELS = ("difficulty", "difficultylevel", "level")


class Selection(NamedTuple):
    """The rows that are kept, and those that --where left out."""

    kept: pd.DataFrame
    left_out: pd.DataFrame


def select(raw: pd.DataFrame, request: Request, log: Log) -> Selection:
    """Conditions go first unless they need a derived column, so that odd rows upset no formula."""
    derived = [name for name, _ in request.definitions]
    subject_is_derived = request.given.get("subject") in derived
    conditions = as_list(request.where)
    late = [
        text
        for text in conditions
        if any(columns.is_asked(n, expressions.mentioned(text)) for n in derived)
    ]
    scope = expressions.Scope(raw, derived, request.codes(), log)
    everyone = raw if subject_is_derived else _of_subject(raw, request, log)
    kept = _where(everyone, [text for text in conditions if text not in late], scope)
    for name, expression in request.definitions:
        column = expressions.derive(kept, expression, scope)
        kept = pd.concat([kept.drop(columns=name, errors="ignore"), column.rename(name)], axis=1)
        log.note(f"Column {name!r} is {expression}.")
    kept = _where(kept, late, scope)
    left_out = everyone.drop(index=kept.index, columns=derived, errors="ignore")
    if subject_is_derived and request.subject is not None:
        return Selection(_of_subject(kept, request, log), left_out[:0])
    return Selection(kept, left_out)


def column_for(raw: pd.DataFrame, name: str, flag: str, request: Request) -> str:
    """A column by its own name, or by its role, as `subject` may mean the column `monkey`."""
    if name in columns.NAMES and (name in request.given or name not in raw):
        if column := _roles(raw, request, name).one(name):
            return column.name
        if name == "subject" and name not in raw:
            raise InputError("no column names the subjects; give --subject-column")
    return columns.named(list(raw), name, flag)


def with_word_levels(
    raw: pd.DataFrame, apart: Sequence[str], request: Request, log: Log
) -> Request:
    """Levels such as easy and hard need no coherence once they are treated `apart`."""
    if request.constant_coherence is not None:
        return request
    roles = Roles(raw, request)
    levels = roles.options("coherence") or _levels(raw)
    if not (
        len(levels) == 1 and columns.is_asked(levels[0].name, apart) and levels[0].first_word()
    ):
        return request
    log.note(
        f"The levels in column {levels[0].name!r} are words, so each is given a coherence of 1."
    )
    names, response = dict(request.column_names or {}), roles.if_clear("choice")
    if (
        response
        and "choice" not in request.given
        and not (roles.options("correct") or roles.options("stimulus"))
    ):
        log.warn(
            f"no column gives the correct side, so {response.name!r} is taken for the accuracy"
        )
        names["correct"] = response.name
    return replace(request, constant_coherence=1, column_names=names)


def with_lost_sign(selection: Selection, request: Request) -> Request:
    """`--where 'coh > 0'` leaves no sign to see, and there may be nothing else to score by."""
    roles = Roles(selection.kept, request)
    level = roles.if_clear("coherence")
    if (
        not level
        or level.name not in selection.left_out
        or roles.options("correct")
        or roles.options("stimulus")
    ):
        return request
    others = pd.to_numeric(
        Column(selection.left_out[level.name], request.codes()).labels(), errors="coerce"
    )
    return replace(request, signed=bool((others < 0).any()))


def with_one_level(raw: pd.DataFrame, request: Request, log: Log) -> Request:
    """Most experiments have no graded strength, and a summary needs none."""
    contrasts = all(columns.matching(list(raw), name) for name in columns.CONTRASTS)
    graded = contrasts or columns.candidates(list(raw), "coherence") or _levels(raw)
    if graded or "coherence" in request.given:
        return request
    log.note(
        "No column holds a coherence, so all trials count as one level, shown as 100%. If their "
        f"strength does vary, give --coherence-column or --by (there are {columns.listing(raw)})."
    )
    return replace(request, constant_coherence=1)


def subjects(raw: pd.DataFrame, request: Request, log: Log) -> pd.Series | None:
    """Each row's subject, where one column clearly says."""
    found = _roles(raw, request, "subject").options("subject")
    if len(found) > 1:
        names = columns.listing(column.name for column in found)
        log.warn(f"{names} could each name the subjects, who are pooled; see --subject-column")
    return found[0].names() if len(found) == 1 else None


def _levels(raw: pd.DataFrame) -> list[Column]:
    return [Column(raw[name]) for name in raw if columns.simplify(name) in _LEVELS]


def _roles(raw: pd.DataFrame, request: Request, role: str) -> Roles:
    """Other roles' columns may be yet to be derived."""
    given = {role: request.given[role]} if role in request.given else {}
    return Roles(raw, Request(column_names=given))


def _of_subject(raw: pd.DataFrame, request: Request, log: Log) -> pd.DataFrame:
    if request.subject is None:
        return raw
    names = Column(raw[column_for(raw, "subject", "--subject", request)]).names()
    check_choice("subject", str(request.subject), names.unique())
    own = names == str(request.subject)
    if not own.all():
        log.note(f"{(~own).sum():,} rows are of other subjects.")
    return raw[own]


def _where(raw: pd.DataFrame, conditions: Sequence[str], scope: expressions.Scope) -> pd.DataFrame:
    for condition in conditions:
        kept = expressions.select(raw, condition, scope)
        scope.log.note(f"--where {condition} keeps {kept.sum():,} of {len(raw):,} rows.")
        raw = raw[kept]
    return raw
