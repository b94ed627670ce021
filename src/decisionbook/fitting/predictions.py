"""A fit beside its data, as plain numbers to draw and to test."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from decisionbook.analysis.temporal_weights import Regression, regress
from decisionbook.fitting.likelihood import neighbours
from decisionbook.fitting.problem import Condition, Problem, Solved
from decisionbook.runtime.fitted import EXPECTED
from decisionbook.runtime.results import Result, part
from decisionbook.trials.samples import is_sampled, sequences_of

QUANTILES = np.array([0.1, 0.5, 0.9])
_MOST_LEVELS, _BINS = 35, 12
_GRID = 400


class Prediction(Result):
    """One condition's trials with a response, and the fit. Without times, those parts are empty."""

    levels: np.ndarray = part("The trials' signed coherences; if there are many, means of bins")
    counts: np.ndarray = part("Trials: levels × (choice -1, choice +1)")
    p_plus: np.ndarray = part("The model's probability of choice +1, by level")
    observed_quantiles: np.ndarray = part("Of the trials' times, in s: levels × (10%, 50%, 90%)")
    quantiles: np.ndarray = part("The model's, likewise")
    histograms: np.ndarray = part("The trials' density in 1/s: levels × choices × bins")
    edges: np.ndarray = part("Of those bins, in s")
    density: np.ndarray = part("The model's, in 1/s: levels × choices × times")
    times: np.ndarray = part("s")


class Expectation(NamedTuple):
    """What a fit expects of one condition's trials, given that they have a response."""

    trials: pd.DataFrame  # those trials, with `level` as an index into `levels`
    levels: np.ndarray
    chances: np.ndarray  # levels × choices
    times: np.ndarray
    density: np.ndarray  # levels × choices × times
    silence: float  # the share of all trials that it expects to have none
    weights: tuple[Regression, Regression] | None = None  # of samples: the subject's, and the fit's

    def quantiles(self, weights: np.ndarray) -> np.ndarray:
        """Of the times, pooled with these weights: levels × choices."""
        total = cumulative_trapezoid(np.tensordot(weights, self.density), self.times, initial=0)
        return np.interp(QUANTILES * total[-1], total, self.times)


def expect(problem: Problem, condition: Condition, solved: Solved) -> Expectation:
    trials = condition.trials.dropna(subset="choice")
    level, levels = grouped(trials["coherence"])
    trials, untimed = trials.assign(level=level), (np.empty(0), np.empty((len(levels), 2, 0)), 0)
    if is_sampled(trials):
        each = problem.choices(solved.decisions, solved.values)[condition.data.level]
        evidence, chosen = sequences_of(trials).evidence, (trials["choice"] > 0).to_numpy(float)
        chances = pd.DataFrame(each).groupby(level).mean().to_numpy()
        weights = regress(evidence, chosen), regress(evidence, each[:, 1])
        return Expectation(trials, levels, chances, *untimed, weights)
    mix = _mixture(condition.data.levels, trials["coherence"], level, len(levels))
    if problem.clock is None:
        chances = mix @ problem.choices(solved.decisions, solved.values)
        return Expectation(trials, levels, chances, *untimed)
    responses, clock = problem.responses(solved.decisions, solved.values), problem.clock
    first, last = clock.earliest or 0, clock.latest or clock.deadline
    times = first + (min(last, clock.deadline) - first) * np.linspace(0, 1, _GRID) ** 2
    density = np.tensordot(mix, responses.density(times), 1)
    density /= np.trapezoid(density.sum(axis=1), times)[:, None, None]
    silence = np.interp(condition.trials["coherence"], condition.data.levels, responses.silence())
    chances = np.asarray(np.trapezoid(density, times))
    return Expectation(trials, levels, chances, times, density, silence.mean())


def grouped(coherence: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Each trial's level, and the levels."""
    keys = coherence
    if coherence.nunique() > _MOST_LEVELS:
        keys = pd.qcut(coherence, _BINS, labels=False, duplicates="drop")
    level = np.unique(keys, return_inverse=True)[1]
    return level, (np.bincount(level, coherence) / np.bincount(level)).round(9)


def _mixture(solved: np.ndarray, coherence: pd.Series, level: np.ndarray, size: int) -> np.ndarray:
    """How much each coherence at which the model was solved counts for each level."""
    mix = np.zeros((size, len(solved)))
    for index, weight in neighbours(np.interp(coherence, solved, range(len(solved))), len(solved)):
        np.add.at(mix, (level, index), weight)
    return mix / mix.sum(axis=1, keepdims=True)


def prediction(expected: Expectation) -> Prediction:
    trials, size = expected.trials, len(expected.levels)
    bins: Any = [np.arange(size + 1) - 0.5, [-2, 0, 2]]
    counts = np.histogram2d(trials["level"], trials["choice"], bins)[0]
    observed = own = np.empty((size, 0))
    histograms, edges = np.empty((size, 2, 0)), np.empty(0)
    if "rt" in trials:
        observed = np.array([np.quantile(rt, QUANTILES) for _, rt in trials.groupby("level")["rt"]])
        own = np.array([expected.quantiles(np.outer(row, [1, 1])) for row in np.eye(size)])
        edges = np.linspace(0, 1.1 * trials["rt"].quantile(0.99), 31)
        tally = np.histogramdd(trials[["level", "choice", "rt"]].to_numpy(float), [*bins, edges])[0]
        histograms = tally / counts.sum(axis=1)[:, None, None] / edges[1]
    return Prediction(
        levels=expected.levels,
        counts=counts,
        p_plus=expected.chances[:, 1],
        observed_quantiles=observed,
        quantiles=own,
        histograms=histograms,
        edges=edges,
        density=expected.density,
        times=expected.times,
    )


def weight_table(subject: Regression, model: Regression) -> pd.DataFrame:
    return subject.table().assign(model_weight=np.where(subject.known, model.weights, np.nan))


def as_table(found: Prediction, condition: str) -> pd.DataFrame:
    trials = found.counts.sum(axis=1).astype(int)
    columns = {"coherence": found.levels, "trials": trials, "p_plus": found.counts[:, 1] / trials}
    columns["model_p_plus"] = found.p_plus
    for share, seen, due in zip(
        QUANTILES, found.observed_quantiles.T, found.quantiles.T, strict=False
    ):
        columns |= {f"rt_{100 * share:.0f}": seen, f"model_rt_{100 * share:.0f}": due}
    return pd.DataFrame({"condition": condition, **columns})


def as_trials(expected: Expectation) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The trials, and a row for each outcome that they could have had, with its expected count."""
    trials = expected.trials.filter(["level", "side", "choice", "rt"])
    timed = "rt" in trials
    chances = expected.density * np.gradient(expected.times) if timed else expected.chances
    values = [range(len(expected.levels)), [-1, 1], *[expected.times] * timed]
    index = pd.MultiIndex.from_product(values, names=["level", "choice", *["rt"] * timed])
    stimuli = trials.value_counts(["level", "side"]).reset_index()
    outcomes = stimuli.merge(pd.Series(chances.ravel(), index, name=EXPECTED).reset_index())
    outcomes[EXPECTED] *= outcomes.pop("count")

    def scored(table: pd.DataFrame) -> pd.DataFrame:
        correct = (table["choice"] == table["side"]).astype(int)
        table = table.assign(coherence=expected.levels[table["level"]], correct=correct)
        return table.drop(columns=["level", "side"])

    return scored(trials), scored(outcomes)
