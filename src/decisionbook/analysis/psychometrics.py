"""Accuracy and reaction time by coherence, and psychometric fits by maximum likelihood."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from decisionbook.errors import InputError
from decisionbook.trials.table import check_coherences, decided

Z95 = 1.959963984540054
WORTH_A_LAPSE = 1.35  # in log-likelihood: a test at 5%, on one side
_LAPSES = (1e-6, 0.9)
_UNKNOWN = 10  # a standard error, of a logarithm
Interval = tuple[float, float]


def weibull(coherence: ArrayLike, alpha: float, beta: float) -> np.ndarray:
    """The probability of a correct choice, 1 - exp(-(|c| / α)^β) / 2."""
    return 1 - 0.5 * np.exp(-((np.abs(coherence) / alpha) ** beta))


@dataclass(frozen=True)
class WeibullFit:
    """Accuracy = 1 − exp(−(coherence / alpha) ** beta) / 2, on all trials but the guesses."""

    alpha: float  # the coherence, as a fraction, at which those trials are 82% correct
    beta: float  # the steepness
    intervals: dict[str, Interval]  # 95%, as (low, high), for "alpha", "beta" and a fitted "lapse"
    trials: int  # how many were decided, and so used
    undecided: int  # how many were not
    lapse: float = 0  # the share of trials that are guesses

    def predict(self, coherence: ArrayLike) -> np.ndarray:
        """The share of correct choices at each unsigned coherence."""
        return self.lapse / 2 + (1 - self.lapse) * weibull(coherence, self.alpha, self.beta)


@dataclass(frozen=True)
class LogisticFit:
    """P(choice = +1) = expit(bias + Σ slope · predictor)."""

    bias: float  # the log-odds of choice +1 when every predictor is 0
    slopes: dict[str, float]  # log-odds for one unit of each predictor
    intervals: dict[str, Interval]  # 95%, as (low, high), for "bias" and each predictor
    trials: int  # how many were decided, and so used
    undecided: int  # how many were not

    def predict(self, **predictors: ArrayLike) -> np.ndarray:
        """The chance of choice +1, given values for all of the `predictors` by name."""
        terms = (slope * np.asarray(predictors[name]) for name, slope in self.slopes.items())
        return expit(self.bias + sum(terms))


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """A row for each unsigned coherence.

    `n` counts all trials. `accuracy`, with Wilson's 95% interval, is over the decided ones.
    Where there is an `rt`, its mean and standard error follow for correct and error trials.
    """
    decided(trials, "coherence", "correct")
    level = trials["coherence"].abs()
    correct = trials["correct"].astype(float)
    groups = correct.groupby(level)
    table = pd.DataFrame({"n": groups.size(), "undecided": groups.size() - groups.count()})
    table["accuracy"] = groups.mean()
    table["accuracy_low"], table["accuracy_high"] = wilson(groups.mean(), groups.count())
    if "rt" in trials:
        for name, outcome in (("correct", 1), ("error", 0)):
            times = trials["rt"].where(correct == outcome).groupby(level)
            table[f"rt_{name}"], table[f"rt_{name}_sem"] = times.mean(), times.sem()
    return table.reset_index()


def wilson(share: pd.Series, count: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Wilson's 95% interval for a proportion."""
    centre = share * count + Z95**2 / 2
    reach = Z95 * np.sqrt(share * (1 - share) * count + Z95**2 / 4)
    low, high = (centre - reach) / (count + Z95**2), (centre + reach) / (count + Z95**2)
    return low.clip(0, share), high.clip(share, 1)


def fit_weibull(trials: pd.DataFrame, lapse: bool | float | None = None) -> WeibullFit:
    """Fit accuracy against unsigned coherence. Intervals are Wald's, on log α and log β.

    A share of guesses is fitted where the trials show one, by a likelihood-ratio test at 5%.
    `lapse=True` always fits it, and a number holds it: `lapse=0` is the plain Weibull curve.

    >>> correct = [1] * 70 + [0] * 30 + [1] * 95 + [0] * 5
    >>> table = pd.DataFrame({"coherence": [0.05] * 100 + [0.2] * 100, "correct": correct})
    >>> round(float(fit_weibull(table).predict(0.2)), 2)
    0.95
    """
    if not (lapse is None or lapse is True or (isinstance(lapse, Real) and 0 <= lapse < 1)):
        raise InputError(f"lapse is True, or a share of trials from 0 to under 1, not {lapse!r}")
    counts = count_correct(trials)
    if len(counts) < 2 + (lapse is True):
        least = "three" if lapse is True else "two"
        raise InputError(
            f"a Weibull fit needs decided trials at {least} or more non-zero coherences"
        )
    best = _Curve(counts, 0.0 if lapse is None or lapse is True else float(lapse))
    if not (best.errors() < _UNKNOWN).all():
        raise InputError(
            "these trials do not fix a Weibull curve: it needs two or more coherences "
            "with accuracy between chance and perfect, and rising"
        )
    if lapse is True or (lapse is None and len(counts) > 2):
        free = _Curve(counts, None)
        if lapse or free.nll < best.nll - WORTH_A_LAPSE:
            best = free
    used = int(trials["correct"].count())
    alpha, beta = np.exp(best.point[:2]).tolist()
    return WeibullFit(alpha, beta, best.intervals(), used, len(trials) - used, best.lapse)


def count_correct(trials: pd.DataFrame) -> pd.DataFrame:
    """The `hits` and the `total` of decided trials, by unsigned coherence above zero."""
    used = decided(trials, "coherence", "correct")
    groups = used["correct"].astype(float).groupby(used["coherence"].abs().astype(float))
    return groups.agg(hits="sum", total="size").drop(0, errors="ignore")


class _Curve:
    """The most likely Weibull curve. Its `point` is log α, log β and, unless it is held, the lapse."""

    def __init__(self, counts: pd.DataFrame, held: float | None) -> None:
        self._logs = np.log(check_coherences(counts.index))
        self._hits, self._total = counts.to_numpy(float).T
        self._held = held
        size = 3 if held is None else 2
        starts = [np.array([start, 0, 0.1][:size]) for start in _spread(self._logs)]
        bounds = [(self._logs[0] - 7, self._logs[-1] + 7), (-4, 4), _LAPSES]
        self.point = _minimise(self._cost, starts, bounds[:size])
        self.nll = self._cost(self.point)[0] * self._total.sum()
        self.lapse = float(self.point[2]) if held is None else held

    def errors(self) -> np.ndarray:
        log_miss, slopes = self._misses(self.point)
        odds = np.exp(log_miss) / -np.expm1(log_miss)
        return _standard_errors((slopes * self._total * odds) @ slopes.T)

    def intervals(self) -> dict[str, Interval]:
        reach = Z95 * np.minimum(self.errors(), _UNKNOWN)
        ends = np.column_stack([self.point - reach, self.point + reach])
        ends = np.vstack([np.exp(ends[:2]), ends[2:].clip(0, 1)])
        return dict(zip(("alpha", "beta", "lapse"), map(tuple, ends.tolist()), strict=False))

    def _cost(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        log_miss, slopes = self._misses(point)
        right = -np.expm1(log_miss)
        value = -(self._total - self._hits) @ log_miss - self._hits @ np.log(right)
        gradient = slopes @ (self._hits / right - self._total)
        return value / self._total.sum(), gradient / self._total.sum()

    def _misses(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The logarithm of the chance of an error at each level, and its gradient."""
        lapse = point[2] if self._held is None else self._held
        beta = np.exp(point[1])
        exponent = beta * (self._logs - point[0])
        power = np.exp(np.minimum(exponent, 300))
        own = np.log1p(-lapse) - power
        both = np.logaddexp(own, np.log(lapse)) if lapse else own
        weight = np.exp(own - both) * power
        slopes = [weight * beta, -weight * exponent]
        if self._held is None:
            slopes.append(-np.expm1(-power) / np.exp(both))
        return both - np.log(2), np.array(slopes)


def fit_logistic(trials: pd.DataFrame, predictors: Sequence[str] = ("coherence",)) -> LogisticFit:
    """Fit choice against the numeric columns that `predictors` names, with Wald's intervals.

    >>> table = pd.DataFrame({"coherence": [-1] * 4 + [1] * 4, "choice": [-1, -1, -1, 1, -1, 1, 1, 1]})
    >>> round(float(fit_logistic(table).predict(coherence=1)), 2)
    0.75
    """
    names = [predictors] if isinstance(predictors, str) else list(predictors)
    used = decided(trials, *names, "choice")
    counts = (used["choice"] > 0).groupby([used[name] for name in names]).agg(["sum", "size"])
    design = np.column_stack([np.ones(len(counts)), counts.index.to_frame().to_numpy(float)])
    if np.linalg.matrix_rank(design) <= len(names):
        raise InputError(f"a logistic fit needs {', '.join(names)} to vary, and independently")
    scale = np.abs(design).max(axis=0)
    design /= scale
    hits, total = counts.to_numpy(float).T

    def cost(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = design @ weights
        value = -hits @ log_expit(odds) - (total - hits) @ log_expit(-odds)
        return value / total.sum(), (total * expit(odds) - hits) @ design / total.sum()

    best = _minimise(cost, [np.zeros(len(scale))])
    share = expit(design @ best)
    errors = _standard_errors((design.T * total * share * (1 - share)) @ design)
    if not (errors < 1e3).all():
        raise InputError("the choices are perfectly separated, so a logistic slope is infinite")
    values, reach = (best / scale).tolist(), (Z95 * errors / scale).tolist()
    intervals = {n: (v - r, v + r) for n, v, r in zip(["bias", *names], values, reach, strict=True)}
    slopes = dict(zip(names, values[1:], strict=True))
    return LogisticFit(values[0], slopes, intervals, len(used), len(trials) - len(used))


def _spread(values: np.ndarray) -> np.ndarray:
    return np.quantile(values, [0, 0.5, 1])


def _minimise(
    cost: Callable[[np.ndarray], tuple[float, np.ndarray]],
    starts: list[np.ndarray],
    bounds: Sequence[Interval] | None = None,
) -> np.ndarray:
    options = {"ftol": 1e-16, "gtol": 1e-13}
    fits = (
        minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        for start in starts
    )
    return min(fits, key=lambda fit: fit.fun).x


def _standard_errors(information: np.ndarray) -> np.ndarray:
    """From Fisher's information. A direction that the data do not constrain gets a vast one."""
    values, vectors = np.linalg.eigh(information)
    return np.sqrt(vectors**2 @ (1 / np.maximum(values, 1e-12)))
