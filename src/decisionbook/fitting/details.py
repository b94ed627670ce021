"""What follows from a fit's values and its trials. Each part is worked out when it is first used."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.fitting import commitment
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.model import Free
from decisionbook.fitting.predictions import (
    Expectation,
    Prediction,
    expect,
    prediction,
    weight_table,
)
from decisionbook.fitting.preparing import has_sides
from decisionbook.fitting.problem import Draw, Point, Problem
from decisionbook.runtime.parallel import one_blas_thread

REPORTED = Draw(20, 1)  # new noise, so that the search gets no credit for fitting its own


@dataclass(frozen=True)
class Details:
    """Dicts are by parameter, or by condition."""

    problem: Problem
    test: Problem | None  # the held-out trials
    declared: Cuts  # for the fitted trials
    best: dict[str, float]  # the values that were fitted
    alternatives: list[dict[str, float]]  # others that the search found about as good

    @cached_property
    def point(self) -> Point:
        return self._solved(self.problem)

    @cached_property
    def held_out(self) -> pd.DataFrame | None:
        """Those trials, with each one's `nll` first."""
        if self.test is None:
            return None
        trials = self.test.trials.filter(["coherence", "choice", "rt"]).reset_index(drop=True)
        trials.insert(0, "nll", self.test.by_trial(self._solved(self.test)))
        return trials

    def _solved(self, problem: Problem) -> Point:
        with one_blas_thread():
            return problem.evaluate(problem.coordinates(self.best), REPORTED)

    @cached_property
    def expected(self) -> dict[str, Expectation]:
        pairs = zip(self.problem.conditions, self.point.conditions, strict=True)
        with one_blas_thread():
            return {each.label: expect(self.problem, each, solved) for each, solved in pairs}

    @cached_property
    def predictions(self) -> dict[str, Prediction]:
        return {label: prediction(each) for label, each in self.expected.items()}

    @property
    def weights(self) -> dict[str, pd.DataFrame]:
        """Empty without samples."""
        expected = self.expected.items()
        return {label: weight_table(*each.weights) for label, each in expected if each.weights}

    @property
    def values(self) -> dict[str, dict[str, float]]:
        conditions = self.problem.conditions
        return {each.label: self.problem.values_in(each, self.best) for each in conditions}

    @property
    def free(self) -> dict[str, Free]:
        return self.problem.free | self.problem.fixed

    @property
    def title(self) -> str:
        return self.problem.model.title

    @property
    def sided(self) -> bool:
        return has_sides(self.problem.trials)

    @property
    def timed(self) -> bool:
        return self.problem.clock is not None

    @property
    def cuts(self) -> tuple[Cuts, Cuts]:
        """Those declared for the fitted trials, and those allowed for in the held-out ones."""
        return self.declared, self.test.cuts if self.test else Cuts()

    @property
    def deadline(self) -> float | None:
        """Against which the held-out trials without a response were scored."""
        clock = self.test.clock if self.test else None
        return clock.deadline if clock and clock.silent else None

    def scores(self) -> dict[str, Any]:
        """Those of a fit's fields that follow from its values alone."""
        count = len(self.problem.trials)
        held_out = self.held_out
        margins = self.point.margins
        return {
            "nll_per_trial": self.point.nll / count,
            "test_nll_per_trial": None if held_out is None else float(held_out["nll"].mean()),
            "bic": float(2 * self.point.nll + len(self.best) * np.log(count)),
            "committed": None if margins is None else commitment.share_that_lasts(margins),
        }
