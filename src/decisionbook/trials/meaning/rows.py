"""Rows that are not what they seem: screens, withheld responses, or the trials of another task."""

import re
from collections.abc import Mapping

import pandas as pd
from scipy.stats import fisher_exact

from decisionbook.errors import InputError
from decisionbook.trials.cells import Column
from decisionbook.trials.columns import listing, role_of, simplify
from decisionbook.trials.expressions import without
from decisionbook.trials.log import Log

_FEWEST = 3  # rows, below which nothing is concluded
_MOST_LABELS = 200  # in a column that could name the screens
_OF_STIMULUS = re.compile("(?!.*(cho|resp))(stim|trial|target|probe|cond|correct).*")
_MOST_KINDS = 6  # of trial; a column with more labels names stimuli, and not screens


def separating(raw: pd.DataFrame, values: pd.Series, most: int = 1) -> str | None:
    """A column of few values, each of which goes with at most so many of `values`."""
    known = values.dropna()
    for name, cells in raw.items():
        if (
            name != values.name
            and role_of(name) not in ("choice", "correct", "rt")
            and 1 < cells.nunique() <= len(known) / 10
        ):
            parts = known.groupby(cells[known.index].astype(str).to_numpy()).nunique()
            if parts.max() <= most:
                return name
    return None


def timed_out_trials(raw: pd.DataFrame, unscored: pd.Series) -> pd.Series:
    """Unscored rows that ended in a timeout, and are otherwise labelled as the scored ones are."""
    timed_out, alike = pd.Series(False, raw.index), pd.Series(True, raw.index)
    for _, cells in raw.items() if unscored.any() else ():
        if cells.nunique() > _MOST_LABELS:
            continue
        column = Column(cells)
        timed_out |= column.coded()
        names = column.names()
        if column.first_word() and names[~unscored].nunique() <= _MOST_KINDS:
            alike &= column.blank() | names.isin(names[~unscored])
    return unscored & timed_out & alike


def check_one_task(raw: pd.DataFrame, choice: Column) -> None:
    """Passing over a column with two pairs of keys would pool what they belong to."""
    labels = choice.labels()
    rest = raw.drop(columns=[name for name in raw if role_of(name) == "stimulus"])
    if labels.nunique() > 3 and (name := separating(rest, labels, most=2)):
        raise InputError(
            f"column {choice.name!r} has {labels.nunique()} values ({listing(labels.dropna().unique(), 6)}), "
            f'a pair for each value of {name!r}; read each apart with --by "{name}"'
        )


def check_not_the_key(
    raw: pd.DataFrame, found: Mapping[str, Column], correct: pd.Series, signed: bool, log: Log
) -> None:
    """The column that is taken for the choice may hold the right answer."""
    choice = found["choice"]
    errs = not correct.dropna().all()
    if errs and (signed or "stimulus" in found):
        return
    suspect = not errs or simplify(choice.name) == "answer"
    for name in (n for n in raw if n != choice.name and raw[n].nunique() <= 4):
        pairs = pd.crosstab(Column(raw[name]).labels().to_numpy(), choice.labels().to_numpy())
        if pairs.shape != (2, 2) or fisher_exact(pairs).pvalue > 0.01:
            continue
        always = (pairs > 0).sum().sum() == 2
        if suspect and not always and role_of(name) in (None, "choice"):
            return log.refuse(
                f"column {choice.name!r} may be the answer key, and {name!r} the response; say which "
                f'was chosen, with --choice-column "{name}" or --choice-column "{choice.name}"'
            )
        if errs and always and _OF_STIMULUS.fullmatch(simplify(name)):
            return log.refuse(
                f"column {choice.name!r} follows {name!r} even on errors, as where they had to be "
                f'corrected; give --stimulus-column "{name}" --choice-column none'
            )


def check_silent(raw: pd.DataFrame, responded: pd.Series, hit: pd.Series, log: Log) -> None:
    """`hit` is whether the file scores a row as correct."""
    if (withheld := int((hit & ~responded).sum())) >= _FEWEST and (
        withheld > len(hit) / 10 or separating(raw, (responded == hit).rename(None))
    ):
        log.refuse(
            f"{withheld:,} rows without a response are scored as correct, as in a go/no-go task, and "
            "would be left out; to count them, by accuracy alone, give --rt-column none --choice-column none"
        )
    elif (silent := int((~responded).sum())) >= _FEWEST and (name := separating(raw, responded)):
        column = Column(raw[name])
        kinds = list(column.names()[~responded].unique())
        if not column.coded()[~responded].all():  # or the file itself calls them timeouts
            log.warn(
                f"the {silent:,} rows without a response are just those where {name!r} is "
                f"{listing(kinds, 3)}; if they are not trials, leave them out with {without(name, kinds)}"
            )


def check_scored(correct: Column, hit: pd.Series, log: Log) -> None:
    """`hit` is for the rows with a response. A program that was given no answer key writes only 0."""
    if len(hit) >= 8 and not hit.any():
        log.refuse(
            f"column {correct.name!r} is always 0, so it was never scored; give --correct-column none, "
            "and name the column of right answers with --stimulus-column"
        )
    elif len(hit) >= 100 and hit.all():
        log.warn(
            f"column {correct.name!r} has no error, as if errors were left out or never scored"
        )
