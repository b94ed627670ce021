"""Which rates race to the threshold, and what their race leaves in a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.models.wong_wang.task import RATES, Batch, Outcome
from decisionbook.runtime.stamps import never_in_a_study

_MOST = 100


class Race:
    """The first two `names` are the choices +1 and -1."""

    def __init__(self, text: Any, named: Sequence[str] | None, is_timed: bool) -> None:
        self.is_named = named is not None
        self.names: tuple[str, ...] = RATES
        self._gates: list[str] = []  # of pools that may win although their rates have no name
        if text is not None:
            self._read(text, named, is_timed)
        elif named is not None:
            raise InputError("race names rates in equations of your own; give equations too")

    @never_in_a_study
    def _read(self, text: Any, named: Sequence[str] | None, is_timed: bool) -> None:
        """Without names, any rival is entered, so that no table hides its wins."""
        from decisionbook.models.wong_wang.own_rivals import rivals

        if named is None:
            self.names = (*RATES, *rivals(text, "r"))
            self._gates = [] if is_timed else ["s1", "s2", *rivals(text, "s")]
            return
        if not (isinstance(named, list | tuple) and 2 <= len(set(named)) == len(named) <= _MOST):
            raise InputError(f'race must list 2 to {_MOST} different rates, as in ["r1", "r2"]')
        in_hz = [
            each.varname for each in text.equations.ordered if each.dim == text.equations["r1"].dim
        ]
        for name in named:
            check_choice("rate", name, in_hz)
        self.names = tuple(named)

    def check(self, batch: Batch, outcome: Outcome) -> Outcome:
        if not np.isfinite(outcome.end).all():
            raise InputError("the rates blew up; check the equations' signs, or shorten dt")
        if not self.is_named:
            later = outcome.final[outcome.choice > 0]
            _refuse_a_third(self.names, max(outcome.choice.max(), later.max(initial=0)) - 1)
        if self._gates:
            ends = dict(zip([*batch.read, *batch.start.state], outcome.end.T, strict=True))
            _refuse_a_third(self._gates, np.argmax([ends[g] for g in self._gates], axis=0).max())
        return outcome

    def choices(self, winners: np.ndarray) -> np.ndarray:
        """+1 and -1; 0 for none; and from 3 up, the number of any other."""
        return np.where(winners == 2, -1, winners)

    def named_in(self, table: pd.DataFrame) -> pd.DataFrame:
        """Where another than the first two wins, the trial is an error that has no side."""
        if not self.is_named:
            return table
        names = dict(zip(self.choices(1 + np.arange(len(self.names))), self.names, strict=True))
        for column in table.columns.intersection(["choice", "final_choice"]):
            table[column.replace("choice", "winner")] = table[column].map(names)
            table[column] = table[column].where(table[column] < 2)
        return table


def _refuse_a_third(names: Sequence[str], winner: int) -> None:
    if winner >= 2:
        raise InputError(
            f"a third pool ({names[winner]}) wins a trial; name all the rates that race, as in "
            'race=["r1", "r2", "r3"]'
        )
