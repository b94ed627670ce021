"""Rows that the file itself marks as practice, or as not to be used."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

import pandas as pd

from decisionbook.trials import columns
from decisionbook.trials.cells import Column
from decisionbook.trials.expressions import without
from decisionbook.trials.log import Log

# All are matched against the words of a name or a label, joined by spaces.
_PRACTICE = re.compile(
    r"(?!.*\b(pre|post|no|non|not|after|before)\b).*\b(prac(t|\d|\b)|training|warm ?up).*"
)
_AFFIX = "(is|trial|trials|flag|data|to|from|in|for|analysis)"
_GOOD_WORDS = "valid|included?|usable|use|good|keep|ok|completed"
_BAD_WORDS = (
    "invalid|excluded?|exclusion|excl|bad|reject(ed)?|abort(ed)?|discard(ed)?|drop(ped)?|outlier"
    "|art[ie]fact|fix(ation)? ?break|broke ?fix(ation)?"
)
_GOOD = re.compile(rf"({_AFFIX} ?)*({_GOOD_WORDS})( ?{_AFFIX})*")
_BAD = re.compile(rf"({_AFFIX} ?)*({_BAD_WORDS})( ?({_AFFIX}|reason))*")
# In a cell, words such as "invalid" and "reject" are more often a kind of cue or of response.
_BAD_LABEL = re.compile("excluded?|abort(ed)?|discard(ed)?|fix(ation)? ?break")
_NO = {"0", "false", "f", "no", "n"}
_YES = {"1", "true", "t", "yes", "y", "x"}
_MOST_LABELS = 200
_SAMPLED = 500  # rows, in which a column of measurements shows itself


def check(raw: pd.DataFrame, apart: Sequence[str], log: Log) -> None:
    """`raw` has the rows with a response. Those that a column in `apart` marks are not pooled."""
    for name, cells in raw.items():
        if columns.is_asked(name, apart):
            continue
        for kind, marked in chain(_by_label(cells), _by_name(cells)):
            if marked.any() and not marked.all():
                _object(Column(cells), kind, marked, log)
                break


def _by_label(cells: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    if cells[:_SAMPLED].nunique() > _MOST_LABELS:
        return
    labels = [each for each in cells.unique() if isinstance(each, str) and len(each) < 40]
    for kind, pattern in (("practice", _PRACTICE), ("not to be used", _BAD_LABEL)):
        if found := [each for each in labels if pattern.fullmatch(_worded(each))]:
            yield kind, cells.isin(found)


def _by_name(cells: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    name = str(cells.name)
    last = _worded(name.rpartition(".")[2])
    if _GOOD.fullmatch(last):
        yield "not to be used", Column(cells).labels().isin([*_NO, "invalid"])
    elif _BAD.fullmatch(last):
        yield "not to be used", _is_set(Column(cells).labels())
    elif _PRACTICE.fullmatch(_worded(name)):
        labels = Column(cells).labels()
        if labels.dropna().isin([*_NO, *_YES]).all():
            yield "practice", _is_set(labels)
        elif pd.notna(labels.iloc[0]):  # a loop's counter, which is blank once practice is over
            yield "practice", labels.notna()


def _is_set(labels: pd.Series) -> pd.Series:
    return labels.notna() & ~labels.isin(_NO)


def _object(column: Column, kind: str, marked: pd.Series, log: Log) -> None:
    if column.blank().equals(~marked):
        mend = f'--where "{columns.in_expression(column.name)}.isna()"'
    else:
        mend = without(column.name, list(column.names()[marked].unique()))
    if "valid" in column.name.lower():  # which may be said of a cue
        log.warn(
            f"is column {column.name!r} a condition? If instead it marks {marked.sum():,} rows as "
            f"{kind}, give {mend}"
        )
    else:
        log.refuse(
            f"column {column.name!r} marks {marked.sum():,} rows as {kind}, and they are among "
            f"the trials; leave them out with {mend}"
        )


def _worded(name: str) -> str:
    return " ".join(columns.words(name))
