"""What `decisionbook describe` says of a trial table."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom, fisher_exact

from decisionbook.analysis.psychometrics import WeibullFit, count_correct, fit_weibull, summarise
from decisionbook.analysis.temporal_weights import as_records, regress
from decisionbook.errors import InputError
from decisionbook.trials.samples import is_sampled, sequences_of
from decisionbook.trials.table import decided

_FALSE_ALARMS = 0.01
_LEAST_GAP = 0.03  # in accuracy
_MOST_BANDS = 12


def left_out(trials: pd.DataFrame) -> dict[str, int]:
    """By reason, the rows that the reader dropped and those that have no response."""
    counts = {**trials.attrs.get("dropped", {}), "no response": int(trials["choice"].isna().sum())}
    return {reason: count for reason, count in counts.items() if count}


def describe(trials: pd.DataFrame) -> dict[str, Any]:
    """Counts, accuracy and correct trials' mean time at each unsigned coherence, and a Weibull fit.

    `trials` is a trial table. In the result, `trials` counts those with a response and `dropped` all
    other rows; `signed_levels` gives the share of choices that are +1 at each signed coherence.
    The curve is that of `fit_weibull`, with its share of guesses, `lapse`. It has 95%
    `intervals`, and `warnings` says if it does not fit. If the trials have samples,
    `temporal_weights` gives each one's weight in a logistic regression, with its standard error.
    Times are in seconds, and what cannot be computed is None.

    >>> table = pd.DataFrame({"coherence": [-0.1, -0.1], "choice": [-1, 1], "correct": [1, 0]})
    >>> describe(table)["signed_levels"]
    [{'coherence': -0.1, 'n': 2, 'p_plus': 0.5}]
    """
    summary = summarise(trials).assign(n=lambda table: table["n"] - table["undecided"])
    levels = [
        {
            "coherence": row["coherence"],
            "n": row["n"],
            "accuracy": row["accuracy"],
            "mean_rt": None if np.isnan(row.get("rt_correct", np.nan)) else row["rt_correct"],
        }
        for row in summary[summary["n"] > 0].to_dict("records")
    ]
    curve = _curve(trials)
    return {
        "trials": int(summary["n"].sum()),
        "dropped": sum(left_out(trials).values()),
        "levels": levels,
        "weibull": {"alpha": curve and curve.alpha, "beta": curve and curve.beta},
        "signed_levels": _signed_levels(trials),
        "lapse": curve and curve.lapse,
        "intervals": {name: list(ends) for name, ends in curve.intervals.items()} if curve else {},
        "warnings": _misfit(trials, curve) if curve else [],
    } | (_temporal_weights(trials) if is_sampled(trials) else {})


def _curve(trials: pd.DataFrame) -> WeibullFit | None:
    try:
        return fit_weibull(trials)
    except InputError:
        return None


def _misfit(trials: pd.DataFrame, curve: WeibullFit) -> list[str]:
    """A warning about the worst level, if its gap is beyond chance and large enough to matter."""
    level, hits, total = count_correct(trials).reset_index().to_numpy(float).T
    sums = {
        "level": level * total,
        "hits": hits,
        "total": total,
        "due": total * curve.predict(level),
    }
    bands = (
        pd.DataFrame(sums)
        .groupby(np.arange(len(level)) * min(_MOST_BANDS / len(level), 1) // 1)
        .sum()
    )
    shares = bands.div(bands["total"], axis=0)
    counted = bands["total"], shares["due"]
    chance = 2 * np.minimum(
        binom.cdf(bands["hits"], *counted), binom.sf(bands["hits"] - 1, *counted)
    )
    failed = (chance < _FALSE_ALARMS / len(bands)) & (
        (shares["hits"] - shares["due"]).abs() > _LEAST_GAP
    )
    return [
        f"The curve does not fit: at {row.level:.2%} it gives {row.due:.0%} correct, and the trials "
        f"{row.hits:.0%}. Do not quote its alpha."
        for row in shares.assign(chance=chance)[failed].nsmallest(1, "chance").itertuples()
    ]


def _temporal_weights(trials: pd.DataFrame) -> dict[str, Any]:
    used = decided(trials, "choice")
    found = regress(sequences_of(used).evidence, (used["choice"] > 0).to_numpy(float))
    return {"temporal_weights": as_records(found.table())}


def _signed_levels(trials: pd.DataFrame) -> list[dict[str, Any]]:
    used = decided(trials, "coherence", "choice")
    groups = (used["choice"] > 0).astype(float).groupby(used["coherence"] + 0.0)  # no -0
    return (
        pd.DataFrame({"n": groups.size(), "p_plus": groups.mean()}).reset_index().to_dict("records")
    )


def as_lines(trials: pd.DataFrame, found: dict[str, Any]) -> list[str]:
    """What `describe` found in `trials`, as text."""
    lines = [
        f"{found['trials']:,} trials, {found['dropped']:,} dropped",
        "coherence    trials   correct   mean rt",
    ]
    for level in found["levels"]:
        time = "" if level["mean_rt"] is None else f"{level['mean_rt']:.3f} s"
        lines.append(
            f"{level['coherence']:9.2%} {level['n']:9,} {level['accuracy']:9.1%} {time:>9}"
        )
    lines += _curve_lines(found)
    if trials.attrs.get("sided", True):
        lines += ["", "coherence    trials  chose +1"]
        lines += [
            f"{each['coherence']:+9.2%} {each['n']:9,} {each['p_plus']:9.1%}"
            for each in found["signed_levels"]
        ]
        lines.append(_sides(trials))
    if "temporal_weights" in found:
        lines += ["", "sample    weight ± standard error (log odds for a unit of evidence)"]
        lines += map(_weight_line, found["temporal_weights"])
    return lines


def _weight_line(row: dict[str, Any]) -> str:
    if row["weight"] is None:
        return f"{row['sample']:6}    these trials do not fix it"
    return f"{row['sample']:6} {row['weight']:9.4g} ± {row['standard_error']:.2g}"


def _curve_lines(found: dict[str, Any]) -> list[str]:
    (alpha, beta), lapse = found["weibull"].values(), found["lapse"]
    if alpha is None:
        return ["These trials do not fix a Weibull curve."]
    forms = {"alpha": ".2%", "beta": ".2f", "lapse": ".1%"}
    spans = (
        f"{n} {low:{forms[n]}} to {high:{forms[n]}}"
        for n, (low, high) in found["intervals"].items()
    )
    guesses = f", lapse {lapse:.1%} (accuracy tops out at {1 - lapse / 2:.1%})" if lapse else ""
    return [
        f"Weibull alpha {alpha:.2%}, beta {beta:.2f}{guesses}",
        f"95% intervals: {', '.join(spans)}",
    ]


def _sides(trials: pd.DataFrame) -> str:
    """Without a bias, errors are as likely on one side as on the other."""
    used = decided(trials, "choice")
    plus, right = (used["choice"] > 0).to_numpy(bool), (used["correct"] == 1).to_numpy(bool)
    asked = plus == right
    line = f"{plus.mean():.1%} of choices are +1, the correct side on {asked.mean():.1%} of trials."
    counts = [[(side & right).sum(), (side & ~right).sum()] for side in (asked, ~asked)]
    if fisher_exact(counts).pvalue < 0.01 and abs(plus.mean() - asked.mean()) > 0.01:
        line += " That is a side bias, which `fit --bias` allows for."
    return line
