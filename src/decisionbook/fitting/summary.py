"""What a fit found."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, advising_keywords
from decisionbook.fitting import rerunning
from decisionbook.fitting.details import Details
from decisionbook.fitting.intervals import Estimate
from decisionbook.fitting.predictions import as_table
from decisionbook.fitting.sampling import draw_trials


class Advantage(NamedTuple):
    """In log-likelihood a trial."""

    difference: float
    standard_error: float

    @classmethod
    def of(cls, gains: np.ndarray) -> "Advantage":
        """From each trial's gain."""
        spread = gains.std(ddof=1) if len(gains) > 1 else np.nan
        return cls(float(gains.mean()), float(spread / np.sqrt(len(gains))))


@dataclass(frozen=True)
class Summary:
    model: str  # as given to `fit`
    parameters: dict[str, float]  # by name; `table` gives their units
    intervals: dict[str, tuple[float, float]]  # 95%, by name
    nll_per_trial: float  # of the fitted trials
    test_nll_per_trial: float | None  # of the held-out ones, if any
    notes: list[str]  # how the trials were read and fitted
    warnings: list[str]  # why not to trust the fit
    bic: float  # the Bayesian information criterion
    derived: dict[str, Estimate]  # each condition against the first
    at_limit: dict[str, str]  # "at least" or "at most", for each value that is only a bound
    committed: float | None  # share of a circuit's choices that last without input; else None
    source: str  # which trials were fitted, in words
    details: Details = field(compare=False)  # all that follows from the values

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.3g}" for name, value in self.parameters.items())
        return f"<Fit of {self.model} to {self.source}: {values}>"

    def table(self) -> pd.DataFrame:
        """A row a parameter, with its interval, unit and meaning. That of a mere bound says so."""
        free = self.details.free
        rows = (
            (name, value, *self.intervals[name], free[name].unit, self._meaning(name))
            for name, value in self.parameters.items()
        )
        return pd.DataFrame(rows, columns=["parameter", "value", "low", "high", "unit", "meaning"])

    def _meaning(self, name: str) -> str:
        meaning = self.details.free[name].meaning
        return f"{self.at_limit[name]} this: {meaning}" if name in self.at_limit else meaning

    @property
    def implied(self) -> dict[str, float]:
        """The circuit's values that follow from the fitted `tau_s`."""
        return rerunning.follow_from_tau_s(self.parameters)

    @property
    def programs(self) -> dict[str, str]:
        """By condition, a command that runs the fitted circuit without a saved fit, if it is one."""
        conditions = self.details.values.items()
        found = {label: rerunning.program(self.details.problem, each) for label, each in conditions}
        return {label: text for label, text in found.items() if text}

    def simulate(self, trials: int | None = None, seed: int = 0) -> pd.DataFrame:
        """A trial table from the fitted model, with its lapses and non-decision times.

        It has `trials` rows, by default as many as were fitted. They repeat the fitted trials'
        coherences, samples and conditions, and keep to their cuts on time. Trials are undecided only
        if the fit had such trials or a deadline. `seed` fixes the draws.
        """
        problem, point = self.details.problem, self.details.point
        return draw_trials(problem, point, len(problem.trials) if trials is None else trials, seed)

    def predictions(self) -> pd.DataFrame:
        """The fit beside its trials: a row for each `condition` and signed `coherence`.

        `trials` counts those with a response, and `p_plus` is their share of choices that are +1.
        With reaction times, `rt_10`, `rt_50` and `rt_90` are percentiles in s. Each has a twin, such
        as `model_p_plus`, with what the model gives up to the slowest trial's time, or the deadline.
        Over 35 coherences are put into 12 bins.
        """
        tables = (as_table(each, label) for label, each in self.details.predictions.items())
        return pd.concat(tables, ignore_index=True)

    def temporal_weights(self) -> pd.DataFrame:
        """For trials with samples: a row for each `condition` and `sample`.

        `weight` and `standard_error` are the subject's, as in `describe`. `model_weight` comes from
        the same regression on the fit's probabilities for the same trials.
        """
        if not self.details.weights:
            raise InputError("these trials have no samples; read them with `samples`")
        return (
            pd.concat(self.details.weights, names=["condition"])
            .reset_index(0)
            .reset_index(drop=True)
        )

    @advising_keywords()
    def advantage_over(self, other: "Summary") -> Advantage:
        """How much better this fit predicts the held-out trials than `other` does.

        Returns the mean difference in log-likelihood a trial, which is positive if this fit is the
        better, and its standard error. It refuses fits with another `test`, or other cuts on time.
        """
        mine, theirs = self.details.held_out, other.details.held_out
        if mine is None or theirs is None or not mine.iloc[:, 1:].equals(theirs.iloc[:, 1:]):
            raise InputError("give both fits the same held-out trials, as test")
        for own, others in zip(self.details.cuts, other.details.cuts, strict=True):
            if own != others:
                raise InputError(
                    f"scores under different cuts cannot be compared: one has {own}, and the other "
                    f"{others}; give both fits the same"
                )
        if self.details.deadline != other.details.deadline:
            raise InputError(
                "scores under different deadlines cannot be compared; give both the same"
            )
        return Advantage.of((theirs["nll"] - mine["nll"]).to_numpy())
