"""Choosing the column for each role. One that is not needed causes no refusal."""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import chain

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials import columns
from decisionbook.trials.cells import Column
from decisionbook.trials.log import Log
from decisionbook.trials.meaning import coding
from decisionbook.trials.request import Request

WHEEL = {"-1", "0", "1"}  # two sides, and no response


class Roles:
    """The columns of `raw` that the user named, or else that have the usual names.

    `others` are the rows that a command was given beside these, which share their units and codes.
    """

    def __init__(
        self, raw: pd.DataFrame, request: Request, others: pd.DataFrame | None = None
    ) -> None:
        self.raw = raw
        self.request = request
        self._given_others = raw[:0] if others is None else others
        self.named = {
            role: columns.named(list(raw), name, f"--{role}-column")
            for role, name in request.given.items()
            if name.lower() != "none"
        }
        self.free = [name for name in raw if name not in self.named.values()]
        self.column: Callable[[str, str], Column] = cache(
            lambda name, role: self._read(raw[name], role)
        )

    def _read(self, cells: pd.Series, role: str) -> Column:
        """A code for a missing time may also be one of the two choices, which it does not blank."""
        codes = self.request.codes(role)
        column = Column(cells, codes)
        if codes and role in ("choice", "correct", "stimulus") and column.labels().nunique() == 1:
            left = Column(cells).labels()
            return Column(cells) if left.nunique() == 2 else column
        return column

    @cached_property
    def others(self) -> pd.DataFrame:
        """A row with a response that these rows never have is of another task, and has no say."""
        rows = self._given_others
        choice = self.if_clear("choice") if len(rows) else None
        if choice is None or choice.name not in rows or choice.labels().nunique() < 2:
            return rows
        labels = self._read(rows[choice.name], "choice").labels()
        own = choice.labels().dropna().unique()
        return rows[labels.isna() | labels.isin([*own, *WHEEL])]

    def everywhere(self, column: Column, role: str) -> Column:
        """The column on these rows and then on the others."""
        if self.others.empty:
            return column
        rest = self.others.reindex(columns=[column.name])[column.name].astype(object)
        return self._read(pd.concat([self.raw[column.name], rest], ignore_index=True), role)

    def options(self, role: str) -> list[Column]:
        """The columns with the surest name, of those that say anything; copies count once."""
        if role in self.request.given:
            return [self.column(self.named[role], role)] if role in self.named else []
        groups = columns.candidates(self.free, role)
        if role == "subject":  # an `id` that hardly repeats numbers the trials
            people = filter(columns.may_name_people, self.free)
            groups.append([n for n in people if 3 * self.raw[n].nunique() <= len(self.raw)])
        same = _groups_alike if role == "subject" else _reads_alike
        for group in groups:
            found: list[Column] = []
            for column in (self.column(name, role) for name in self._of_one_component(group)):
                if self._speaks(column, role) and not any(same(column, each) for each in found):
                    found.append(column)
            if found:
                return found
        return []

    def _speaks(self, column: Column, role: str) -> bool:
        """A column that is blank on the rows with responses says nothing about them."""
        filled = column.coded() | ~column.blank()
        if role != "subject" and self._responded.sum() > filled.sum():
            filled &= self._responded
        return bool(filled.any())

    @cached_property
    def _responded(self) -> pd.Series:
        named = self.named.get("choice")
        groups = [[named]] if named else columns.candidates(self.free, "choice")
        responded = pd.Series(False, self.raw.index)
        for name in chain(*groups):
            responded |= ~self.column(name, "choice").blank()
        return responded

    def one(self, role: str) -> Column | None:
        """The role's column, if there is one. Several are refused."""
        found = self.options(role)
        if len(found) > 1:
            listed = " and ".join(repr(column.name) for column in found[:6])
            either = " or ".join(f'--{role}-column "{column.name}"' for column in found[:6])
            raise InputError(f"{listed} could each hold the {role}; give {either}")
        return found[0] if found else None

    def if_clear(self, role: str) -> Column | None:
        """The role's column, if there is just one."""
        found = self.options(role)
        return found[0] if len(found) == 1 else None

    def outcomes(self, signed: bool, log: Log) -> dict[str, Column]:
        """Those of choice, correct and stimulus by which the trials are scored."""
        choices, stimuli = self.options("choice"), self.options("stimulus")
        spare = len(choices) == 1 and (signed or bool(stimuli))
        correct = (
            self._unless_unfit("correct", coding.is_accuracy, log) if spare else self.one("correct")
        )
        if correct is not None:
            found = {"correct": correct, "choice": self._unless_unfit("choice", _is_choice, log)}
            if "stimulus" in self.named:
                found["stimulus"] = self.one("stimulus")
            elif not signed:
                found["stimulus"] = self._witness(correct, found["choice"], log)
        else:
            choice = self.one("choice")
            found = {"choice": choice, "stimulus": self._stimulus(choice, needed=not signed)}
        return {role: column for role, column in found.items() if column is not None}

    def _unless_unfit(
        self, role: str, fits: Callable[[pd.Series], bool], log: Log
    ) -> Column | None:
        """For a role that the others can stand in for."""
        found = self.options(role)
        fit = [
            column
            for column in found
            if role in self.named
            or fits(column.labels())
            or fits(self.everywhere(column, role).labels())
        ]
        if found and len(fit) != 1:
            names = columns.listing(column.name for column in found)
            log.warn(
                f"passed over {names}, not knowing it for the {role} column; see --{role}-column"
            )
        return fit[0] if len(fit) == 1 else None

    def _witness(self, correct: Column, choice: Column | None, log: Log) -> Column | None:
        """A stimulus to hold the accuracy against, unless it has nothing to do with it."""
        stimulus = self._stimulus(choice, needed=False)
        if choice is None or stimulus is None or not _are_alike(stimulus, choice):
            return None
        if coding.agreement(correct.labels(), choice.labels(), stimulus.labels()) > 0.65:
            return stimulus
        log.warn(
            f"column {correct.name!r} does not say whether {choice.name!r} matches {stimulus.name!r}, "
            "and was followed; to score by the stimulus, give --correct-column none"
        )
        return None

    def _stimulus(self, choice: Column | None, needed: bool) -> Column | None:
        """Best of all is one that is written as the choices are."""
        if choice is None or "stimulus" in self.request.given:
            return self.if_clear("stimulus")
        alike = [
            column
            for group in columns.candidates(self.free, "stimulus")
            for column in (self.column(name, "stimulus") for name in group)
            if _are_alike(column, choice)
        ]
        if alike and all(alike[0].labels().equals(each.labels()) for each in alike):
            return alike[0]
        return self.one("stimulus") if needed else self.if_clear("stimulus")

    def _of_one_component(self, names: list[str]) -> list[str]:
        """Once the user has named `key_resp.corr`, `key_resp.rt` goes before `practice_resp.rt`."""
        parts = {name.rpartition(".")[0] for name in self.named.values()} - {""}
        return [name for name in names if name.rpartition(".")[0] in parts] or names


def _reads_alike(one: Column, other: Column) -> bool:
    return one.labels().equals(other.labels())


def _groups_alike(one: Column, other: Column) -> bool:
    """As a subject's number and their name do."""
    return bool((one.names().factorize()[0] == other.names().factorize()[0]).all())


def _are_alike(stimulus: Column, choice: Column) -> bool:
    return set(stimulus.labels()[~choice.blank()].dropna().unique()) == set(
        choice.labels().dropna().unique()
    )


def _is_choice(labels: pd.Series) -> bool:
    """Three or four values are two choices and a code, or two pairs of keys, which must be settled."""
    return 2 <= labels.nunique() <= 4 or labels.count() < 10
