"""Warnings about rows that the file itself marks as practice, or as not to be used."""

import re

import pandas as pd

from decisionbook.trials import columns
from decisionbook.trials.cells import Column
from decisionbook.trials.log import Log

# All are matched against a name's words, joined by spaces.
_PRACTICE = re.compile(r"\b(pra[ck]|training|warm ?up)")
_AFFIX = "(is|trial|trials|flag|data|to)"
_GOOD = re.compile(
    rf"({_AFFIX} ?)*(valid|included?|usable|use|good|keep|ok|completed)( ?{_AFFIX})*"
)
_BAD_WORDS = (
    "invalid|excluded?|exclusion|bad|reject(ed)?|abort(ed)?|discard(ed)?|drop(ped)?|outlier"
    "|art[ie]fact|fix(ation)? ?break|broke ?fix(ation)?"
)
_BAD = re.compile(rf"({_AFFIX} ?)*({_BAD_WORDS})( ?{_AFFIX})*")
# In a cell, words such as "invalid" and "reject" are more often a kind of cue or of response.
_BAD_LABEL = re.compile("excluded?|abort(ed)?|discard(ed)?|fix(ation)? ?break")
_NO = ("0", "false", "f", "no", "n")
_MOST_LABELS = 200
_SAMPLED = 500  # rows, in which a column of measurements shows itself


def mention(raw: pd.DataFrame, log: Log) -> None:
    """One warning for practice, and one for rows that are not to be used."""
    few = [Column(cells) for _, cells in raw.items() if cells[:_SAMPLED].nunique() <= _MOST_LABELS]
    for kind, marked_in in (("practice", _practice), ("not to be used", _unusable)):
        for column in few:
            if count := marked_in(column):
                log.warn(
                    f"column {column.name!r} marks {count:,} rows as {kind}, and they are among "
                    "the trials; leave them out with --where"
                )
                break


def _worded(name: str) -> str:
    return " ".join(columns.words(name))


def _practice(column: Column) -> int:
    if _PRACTICE.search(_worded(column.name)):
        return _rows_set(column)
    counts = column.counts()
    labels = [name for name in counts.index if len(name) < 40 and _PRACTICE.search(_worded(name))]
    return int(counts[labels].sum())


def _unusable(column: Column) -> int:
    name = _worded(column.name.rpartition(".")[2])
    if _GOOD.fullmatch(name):
        return int(column.labels().isin([*_NO, "invalid"]).sum())
    if _BAD.fullmatch(name):
        return _rows_set(column)
    counts = column.counts()
    labels = [name for name in counts.index if _BAD_LABEL.fullmatch(_worded(name))]
    return int(counts[labels].sum())


def _rows_set(column: Column) -> int:
    return int((~column.blank() & ~column.labels().isin(_NO)).sum())
