"""Choosing rows and making columns."""

from collections.abc import Sequence
from contextlib import suppress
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
    """The rows that are kept, those that --where left out, and all that are not kept."""

    kept: pd.DataFrame
    left_out: pd.DataFrame
    others: pd.DataFrame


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
        kept = _with_column(kept, name, expression, scope)
        log.note(f"Column {name!r} is {expression}.")
    kept = _where(kept, late, scope)
    left_out = everyone.drop(index=kept.index, columns=derived, errors="ignore")
    if subject_is_derived and request.subject is not None:
        kept = _of_subject(kept, request, log)
        left_out = left_out[:0]
    return Selection(kept, left_out, _others(raw.drop(index=kept.index), request, scope))


def _with_column(
    rows: pd.DataFrame, name: str, expression: str, scope: expressions.Scope
) -> pd.DataFrame:
    column = expressions.derive(rows, expression, scope).rename(name)
    return pd.concat([rows.drop(columns=name, errors="ignore"), column], axis=1)


def _others(rows: pd.DataFrame, request: Request, scope: expressions.Scope) -> pd.DataFrame:
    """With those derived columns that can be made of them."""
    quiet = scope._replace(log=Log(trust=True))
    for name, expression in request.definitions if len(rows) else ():
        before = rows
        rows = rows.drop(columns=name, errors="ignore")
        with suppress(InputError):
            rows = _with_column(before, name, expression, quiet)
    return rows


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
    return replace(request.naming(coherence="none"), constant_coherence=1, word_levels=True)


def with_one_level(raw: pd.DataFrame, request: Request, log: Log) -> Request:
    """Most experiments have no graded strength, and a summary needs none."""
    contrasts = all(columns.matching(list(raw), name) for name in columns.CONTRASTS)
    graded = contrasts or columns.candidates(list(raw), "coherence") or _levels(raw)
    if graded or "coherence" in request.given:
        return request
    log.note(
        "No column holds a coherence, so all trials count as one level, shown as 100%. If their "
        f"strength does vary, give --coherence-column or --by (there are {columns.on_offer(raw)})."
    )
    return replace(request, constant_coherence=1)


def subjects(raw: pd.DataFrame, request: Request) -> pd.Series | None:
    """Each row's subject. If several columns could name them, all tell them apart."""
    found = [column.names() for column in _roles(raw, request, "subject").options("subject")]
    if not found:
        return None
    first, *rest = [names for names in found if names.nunique() > 1] or found[:1]
    return first.str.cat(rest, sep="/") if rest else first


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
