"""The claims of Wang (2002)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.wang import published
from decisionbook.chapters.wang.measures import at
from decisionbook.chapters.wang.readings import EXTRA_WEIGHT, STRONGER
from decisionbook.chapters.wang.results import (
    Behaviour,
    Convergence,
    Recurrence,
    Reversal,
    StrongRecurrence,
)
from decisionbook.report.claims import Claim, Finding, Null, Reconstruction, findings
from decisionbook.runtime.results import where

RECONSTRUCTION = Reconstruction(
    "Wang 2002", STRONGER, (f"every w+ raised by {EXTRA_WEIGHT}, tuned on the rate in the delay",)
)
_NULLS = {
    "coin": "the motion ignored",
    "weak": "weak recurrence, w+ = 1.4",
    "usual": "w+ left at 1.7",
    "integrator": "a perfect integrator",
}
_NO_FIT = "no Weibull curve fits: the network never decides, never errs, or guesses"


def _judged(test: Callable[[str], Finding], null: str, *also: str) -> dict[str, Any]:
    """One test, put to every reading and to the null."""
    return {
        "reconstruction": RECONSTRUCTION,
        "findings": findings(test, STRONGER, *also),
        "null": Null(_NULLS[null], test(null)),
    }


def _delay_trials(recurrence: Recurrence, reading: str, role: str) -> pd.DataFrame:
    """A null is the printed network at another of the paper's weights."""
    reading, role = ("printed", reading) if reading in _NULLS else (reading, role)
    return where(recurrence.trials, reading=reading, role=role)


def _mean(values: pd.Series) -> str:
    return f"{values.mean():.1f} ± {values.sem():.1f}"


def wa1(recurrence: Recurrence, convergence: Convergence) -> Claim:
    def test(reading: str) -> Finding:
        trials = (
            where(convergence.trials, step="0.02")
            if reading == "0.02 ms steps"
            else _delay_trials(recurrence, reading, "usual")
        )
        winner, loser = trials["winner"], trials["loser"]
        text = f"{_mean(winner)} and {_mean(loser)} Hz ({len(trials)} trials)"
        return Finding(bool(15 <= winner.mean() <= 30 and loser.mean() < 5), text)

    return Claim(
        id="WA1",
        statement="One pool wins and persists near 20 Hz, the other near 3 Hz",
        place="Wang 2002, Fig. 2",
        published="20 and 3 Hz",
        criterion="15-30 Hz, and under 5 Hz, in the delay",
        figure="wa-recurrence",
        tuned=True,
        **_judged(test, "weak", "0.02 ms steps"),
    )


def _alpha(fit: pd.Series) -> str:
    return f"{fit['alpha']:.1%} ({fit['alpha_low']:.1%} to {fit['alpha_high']:.1%})"


def wa2(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        fit = where(behaviour.weibull, reading=reading).iloc[0]
        if np.isnan(fit["alpha"]):
            return Finding(False, _NO_FIT)
        trials = where(behaviour.levels, reading=reading)["n"].min()
        alpha, beta = abs(fit["alpha"] - published.ALPHA), abs(fit["beta"] - published.BETA)
        return Finding(
            bool(alpha <= 0.015 and beta <= 0.4 and trials >= 300),
            f"α {_alpha(fit)}, β {fit['beta']:.2f} ({fit['beta_low']:.2f} to "
            f"{fit['beta_high']:.2f}); {trials} trials a level",
        )

    return Claim(
        id="WA2",
        statement="Reaction-time task: α 8.4%, β 1.6",
        place="Wang 2002, Fig. 5B",
        published="α 8.4%, β 1.6",
        criterion="α within 1.5 points, β within 0.4; 300 trials a level or more",
        figure="wa-behaviour",
        **_judged(test, "coin"),
    )


def wa3(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        levels = where(behaviour.levels, reading=reading)
        rows = pd.DataFrame(at(levels, "coherence", level) for level in published.DECISION_TIMES)
        if rows["rt_correct"].isna().any():
            return Finding(False, "the network never decides correctly in time")
        near = np.abs(rows["rt_correct"] / list(published.DECISION_TIMES.values()) - 1) <= 0.2
        times = 1000 * rows[["rt_correct", "rt_correct_sem"]].to_numpy(float)
        text = " and ".join(f"{mean:.0f} ± {error:.0f}" for mean, error in times)
        return Finding(bool(near.all()), f"{text} ms")

    return Claim(
        id="WA3",
        statement="Decision time falls from about 710 ms at 3.2% to 360 ms at 51.2%",
        place="Wang 2002, Fig. 5B",
        published="710 and 360 ms, read by eye",
        criterion="both within 20%",
        figure="wa-behaviour",
        **_judged(test, "coin"),
    )


def wa4(recurrence: Recurrence) -> Claim:
    def test(reading: str) -> Finding:
        left = _delay_trials(recurrence, reading, "weak")["left"]
        text = f"the higher pool has {_mean(left)} Hz, and at most {left.max():.1f}"
        return Finding(bool((left < 5).all()), f"{text} ({len(left)} trials)")

    return Claim(
        id="WA4",
        statement="With w+ = 1.4 the memory is lost",
        place="Wang 2002, Fig. 7A",
        published="no persistent activity",
        criterion="both pools under 5 Hz, 1 s into the delay",
        figure="wa-recurrence",
        **_judged(test, "usual"),
    )


def wa8(behaviour: Behaviour, strong_recurrence: StrongRecurrence) -> Claim:
    def test(reading: str) -> Finding:
        unchanged = reading == "usual"
        before = where(behaviour.weibull, reading="printed" if unchanged else reading).iloc[0]
        after = before if unchanged else where(strong_recurrence.weibull, reading=reading).iloc[0]
        misses = np.array(
            [before["alpha"] - published.ALPHA, after["alpha"] - published.STRONG_ALPHA]
        )
        if np.isnan(misses).any():
            return Finding(False, _NO_FIT)
        return Finding(
            bool((abs(misses) <= 0.03).all()), f"from {_alpha(before)} to {_alpha(after)}"
        )

    return Claim(
        id="WA8",
        statement="With w+ = 1.8 the threshold rises from 8.4% to 15.6%",
        place="Wang 2002, Fig. 7B",
        published="8.4% and 15.6%",
        criterion="both within 3 points",
        figure="wa-strong",
        blind=True,
        **_judged(test, "usual"),
    )


def _share(rows: pd.DataFrame) -> str:
    return f"{rows['share'].mean():.0%}" + (
        "" if (rows["reading"] == "integrator").all() else f" of {rows['trials'].sum()}"
    )


def wa9(reversal: Reversal) -> Claim:
    def test(reading: str) -> Finding:
        rows = where(reversal.by_time, reading=reading)
        when = rows["when"]
        parts = rows[when == 0], rows[(when > 0) & (when <= 0.7)], rows[when > 0.7]
        first, middle, late = (part["share"].mean() for part in parts)
        miss = max(abs(first - published.REVERSED_AT_ONCE), abs(late - published.REVERSED_LATE))
        text = "{} at once, {} at 0.4 s, and {} at 0.8 or 1.2 s".format(*map(_share, parts))
        return Finding(bool(round(miss, 6) <= 0.07 and first < middle < late), text)

    return Claim(
        id="WA9",
        statement="Reversing weak motion at once turns the choice; after 700 ms it no longer matters",
        place="Wang 2002, Fig. 8A",
        published="28% for the first direction at once, and 72% after 700 ms",
        criterion="both within 7 points, and rising between",
        figure="wa-reversal",
        blind=True,
        **_judged(test, "integrator"),
    )


def wa10(reversal: Reversal) -> Claim:
    def test(reading: str) -> Finding:
        rows = where(reversal.by_strength, reading=reading)
        half, strong = (rows[np.isclose(rows["strength"], level)] for level in (0.5, 0.85))
        holds = round(strong["share"].item(), 6) < 0.05 and round(half["share"].item(), 6) > 0.2
        return Finding(holds, f"{_share(strong)} against 85%, and {_share(half)} against 50%")

    return Claim(
        id="WA10",
        statement="A reversal at 1 s always wins above 70 to 80% coherence",
        place="Wang 2002, Fig. 8B",
        published="always, above 70 to 80%",
        criterion="under 5% for the first direction at 85%, and over 20% at 50%",
        figure="wa-reversal",
        blind=True,
        **_judged(test, "integrator"),
    )
