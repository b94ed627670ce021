"""Where a fit and its trials disagree, in words.

Each check counts trials, and asks how rare that count is under the fit. A warning needs a gap that
is both too large to be chance, with all the checks allowed for, and large enough to matter.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import reduce
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid
from scipy.signal import convolve
from scipy.stats import binom, chi2, norm, poisson

from decisionbook.analysis.temporal_weights import Regression
from decisionbook.fitting.predictions import QUANTILES, Expectation
from decisionbook.fitting.preparing import has_sides
from decisionbook.fitting.problem import Problem

FALSE_ALARMS = 0.01  # of all fits of a true model, at most
_RARE = FALSE_ALARMS / 100  # for a cut that was picked among many
_LEAST_SHARE = 0.03  # a gap in a share of trials
_LEAST_TIME, _LEAST_RATIO = 0.02, 0.04  # a gap in a time: in s, and as a part of it
_QUANTILE_NAMES = ("10th percentile", "median", "90th percentile")
_MISFIT = "The model does not fit"
_TIMES, _SLOW_ERRORS = ("the times", "the errors' times"), "the slow errors"
_WEIGHTS, _LEAST_WEIGHT = "the temporal weights", 0.1  # a gap, as a share of the mean weight


class Check(NamedTuple):
    topic: str
    chance: float  # of a count this far out, on either side
    matters: bool
    finding: str


def misfits(problem: Problem, expected: Mapping[str, Expectation]) -> list[str]:
    """A line for each topic that fails, on its worst case. `expected` is by condition."""
    sided = has_sides(problem.trials)
    checks = [
        check._replace(
            finding=f"for {each.label}, {check.finding}" if each.label else check.finding
        )
        for each in problem.conditions
        for check in _checks(expected[each.label], each.trials, sided)
    ]
    # Slow errors, or with samples the weights, tell most. That one check gets half of the allowance.
    telling = (_SLOW_ERRORS, _WEIGHTS)
    shares = Counter(check.topic in telling for check in checks)
    failed = sorted(
        c
        for c in checks
        if c.matters and c.chance < FALSE_ALARMS / len(shares) / shares[c.topic in telling]
    )
    lines = _fast_guesses(expected.values())
    guesses = bool(lines)
    for topic, group in groupby(failed, key=lambda check: check.topic):
        worst, *rest = group
        more = f" ({len(rest)} more like it)" if rest else ""
        lines.append(f"{_MISFIT} {topic}: {worst.finding}{more}.{_advice(topic, problem, guesses)}")
    return [*lines, "Intervals assume that the model fits, so these are too sure."] if lines else []


def _advice(topic: str, problem: Problem, guesses: bool) -> str:
    """Only flags that these trials allow, and that add what is missing."""
    design, sizes = problem.design, problem.trials["coherence"].abs()
    # Another shape of the times would bend itself around fast guesses, and hide them.
    mends = {
        "--bias": topic == "the sides",
        "--drift-sd": topic == _SLOW_ERRORS and design.model == "ddm",
        "--urgency": topic in (*_TIMES, _SLOW_ERRORS)
        and design.model == "wong-wang"
        and not guesses,
        '--model "gddm"': topic in (*_TIMES, _WEIGHTS) and design.model == "ddm" and not guesses,
        "--deadline": topic == "the missing responses",
        "--exponent": topic in ("accuracy", _TIMES[0])
        and sizes[sizes > 0].nunique() > 1
        and not guesses,
        "--lapse": topic in ("accuracy", "the missing responses") and design.lapse is False,
    }
    names = {flag: flag.removeprefix("--").replace("-", "_") for flag, apt in mends.items() if apt}
    asked = {*design.fix, *design.vary}
    untried = [f for f, name in names.items() if not (getattr(design, name, None) or name in asked)]
    return f" Try {' or '.join(untried)}." if untried else ""


def _fast_guesses(expected: Collection[Expectation]) -> list[str]:
    """The most of the fastest responses that are near chance, if the fit's lapses do not explain them."""
    trials = pd.concat(each.trials for each in expected)
    if "rt" not in trials:
        return []
    scored = trials[trials["coherence"] != 0].sort_values("rt")
    right = scored["choice"] * scored["coherence"] > 0
    usual = right.groupby(scored["coherence"].abs()).transform("mean")
    surplus = (right - (0.5 + usual) / 2).to_numpy()[: len(scored) // 3].cumsum()
    count = 1 + int(surplus.argmin()) if len(surplus) else 0
    hits, due = right[:count].sum(), usual[:count].mean()
    if count < 10 or hits > 0.65 * count or binom.cdf(hits, count, due) > _RARE:
        return []
    last = scored["rt"].iloc[count - 1]
    errors, correct = np.sum([_responses_by(each, last) for each in expected], axis=0)
    # A fit may have too few such responses, or may bend its timing to make them, and make them well.
    if (
        min(
            poisson.sf(count - 1, errors + correct),
            binom.cdf(hits, count, correct / (errors + correct)),
        )
        > _RARE
    ):
        return []
    return [
        f"The {count:,} fastest responses are {hits / count:.0%} right, like guesses, and no model here "
        f"makes so many. Leave them out with --min-rt {np.ceil(100 * last) / 100:g}."
    ]


def _responses_by(expected: Expectation, time: float) -> np.ndarray:
    """How many errors, and how many correct choices, the fit expects by then."""
    levels = expected.trials.loc[expected.trials["coherence"] != 0, "level"].to_numpy()
    totals = cumulative_trapezoid(expected.density, expected.times, initial=0)
    by_side = np.apply_along_axis(lambda total: np.interp(time, expected.times, total), -1, totals)
    return np.where(expected.levels[:, None] < 0, by_side[:, ::-1], by_side)[levels].sum(axis=0)


def _slow_errors(expected: Expectation, errors: np.ndarray) -> Check:
    """Each time's rank among the model's for that level and choice: is it later for errors?

    Plain diffusion makes errors as fast as correct choices, and shrinks its drift to hide slow ones.
    """
    trials, times = expected.trials, expected.times
    ranks = np.empty(len(trials))
    for (level, plus), rows in trials.groupby(["level", trials["choice"] > 0]).indices.items():
        total = cumulative_trapezoid(expected.density[level, int(plus)], times, initial=0)
        ranks[rows] = np.interp(trials["rt"].iloc[rows], times, total / total[-1])
    # Within levels, so that a misfit of a whole level does not count.
    size = np.abs(expected.levels[trials["level"]])
    late, erred = (
        each - each.groupby(size).transform("mean")
        for each in map(pd.Series, (ranks, 1.0 * errors))
    )
    gap = late @ erred / max(erred @ erred, 1e-9)
    z = gap * np.sqrt(erred @ erred) / max(late.std(), 1e-9)
    finding = f"they are slower than it allows, by {100 * gap:.0f} percentiles, which biases its parameters"
    return Check(_SLOW_ERRORS, float(norm.sf(z)), gap > _LEAST_SHARE, finding)


def _weights(subject: Regression, model: Regression) -> Check:
    """Wald's test of all the gaps together."""
    known = subject.known
    gaps = (subject.weights - model.weights)[known]
    covariance = subject.covariance[np.ix_(known, known)]
    worst = np.flatnonzero(known)[np.argmax(gaps**2 / np.diag(covariance))]
    return Check(
        _WEIGHTS,
        float(chi2.sf(gaps @ np.linalg.solve(covariance, gaps), known.sum())),
        np.abs(gaps).max() > _LEAST_WEIGHT * np.abs(subject.weights[known]).mean(),
        f"sample {worst + 1} weighs {subject.weights[worst]:.3g}, "
        f"and the model gives {model.weights[worst]:.3g}",
    )


def _checks(expected: Expectation, all_trials: pd.DataFrame, sided: bool) -> Iterator[Check]:
    trials, levels = expected.trials, expected.levels
    level, plus = trials["level"].to_numpy(), trials["choice"].to_numpy() > 0
    p_plus, towards = expected.chances[level, 1], levels[level] > 0
    correct, p_correct = plus == towards, np.where(towards, p_plus, 1 - p_plus)
    if expected.weights and expected.weights[0].known.any():
        yield _weights(*expected.weights)
    if sided and len(trials):
        yield _share("the sides", "{} of choices are +1", plus, p_plus)
    for size in np.unique(np.abs(levels)):
        at, place = np.abs(levels[level]) == size, f"at {100 * size:.3g}% coherence"
        if size:
            yield _share("accuracy", place + " {} of choices are right", correct[at], p_correct[at])
        if sided:
            yield _share("the sides", place + " {} of choices are +1", plus[at], p_plus[at])
        if "rt" in trials:
            yield from _times("the times", place, expected, at)
    if "rt" in trials and len(trials):
        yield from _times("the times", "over all trials", expected, np.ones(len(trials), bool))
        if (errors := ~correct & (levels[level] != 0)).any():
            yield from _times("the errors' times", "over all errors", expected, errors)
            yield _slow_errors(expected, errors)
    if (silent := all_trials["choice"].isna().to_numpy()).any():
        chance = np.full(len(silent), expected.silence)
        yield _share("the missing responses", "{} of trials have none", silent, chance)


def _share(topic: str, words: str, happened: np.ndarray, chances: np.ndarray) -> Check:
    """Each trial has its own chance, so the count is a sum of binomial ones."""
    distinct, counts = np.unique(chances.clip(0, 1), return_counts=True)
    parts = (binom.pmf(range(n + 1), n, p) for p, n in zip(distinct, counts, strict=True))
    seen, due = happened.mean(), chances.mean()
    finding = f"{words.format(f'{seen:.0%}')}, and the model gives {due:.0%}"
    chance = _two_sided(reduce(convolve, parts), happened.sum())
    return Check(topic, chance, abs(seen - due) > _LEAST_SHARE, finding)


def _times(topic: str, place: str, expected: Expectation, rows: np.ndarray) -> Iterator[Check]:
    """Given these trials' choices: how many come before each of the model's quantiles?"""
    trials, weights = expected.trials[rows], np.zeros_like(expected.chances)
    np.add.at(weights, (trials["level"], (trials["choice"] > 0).astype(int)), 1)
    times, own = trials["rt"].to_numpy(), expected.quantiles(weights / expected.chances)
    for name, share, due in zip(_QUANTILE_NAMES, QUANTILES, own, strict=True):
        seen, counts = np.quantile(times, share), np.arange(len(times) + 1)
        yield Check(
            topic,
            _two_sided(binom.pmf(counts, len(times), share), (times < due).sum()),
            abs(seen - due) > max(_LEAST_TIME, _LEAST_RATIO * due),
            f"{place} the {name} is {seen:.2f} s, and the model gives {due:.2f} s",
        )


def _two_sided(distribution: np.ndarray, count: int) -> float:
    return float(2 * min(distribution[: count + 1].sum(), distribution[count:].sum()))
