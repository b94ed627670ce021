"""The claims of Wang (2002)."""

from functools import partial

import numpy as np
import pandas as pd

from decisionbook.chapters.wang import published
from decisionbook.chapters.wang.readings import EARLY, EXTRA_WEIGHT, NETWORKS, STRONGER
from decisionbook.chapters.wang.results import (
    Behaviour,
    Convergence,
    Recurrence,
    Reversal,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang.claims.curves import (
    NO_FIT,
    curve_near,
    redrawn,
    threshold,
    times_near,
)
from decisionbook.report import resampling
from decisionbook.report.claims import Claim, Finding, Reconstruction, judge, sampled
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
_judged = partial(judge, RECONSTRUCTION, _NULLS)
_BLIND = [name + EARLY for name in NETWORKS]  # the first run of WA9 and WA10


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
        high, low = resampling.of_rows(trials[["winner", "loser"]]).mean(axis=1).T
        return sampled((high >= 15) & (high <= 30) & (low < 5), text)

    return Claim(
        id="WA1",
        statement="One pool wins and persists near 20 Hz, the other near 3 Hz",
        place="Wang 2002, Fig. 2",
        published="20 and 3 Hz",
        criterion="15-30 Hz, and under 5 Hz, in the delay",
        figure="wa-memories",
        tuned=True,
        **_judged(test, "weak", "0.02 ms steps"),
    )


def wa2(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        fit = where(behaviour.weibull, reading=reading).iloc[0]
        enough = where(behaviour.levels, reading=reading)["n"].min() >= 300
        return curve_near(fit, (published.ALPHA, published.BETA), (0.015, 0.4), enough)

    return Claim(
        id="WA2",
        statement="Reaction-time task: α 8.4%, β 1.6",
        place="Wang 2002, Fig. 5B",
        published="α 8.4%, β 1.6",
        criterion="α within 1.5 points, β within 0.4; 300 trials a level or more",
        figure="wa-both",
        **_judged(test, "coin"),
    )


def wa3(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        return times_near(where(behaviour.levels, reading=reading), published.DECISION_TIMES, 0.2)

    return Claim(
        id="WA3",
        statement="Decision time falls from about 710 ms at 3.2% to 360 ms at 51.2%",
        place="Wang 2002, Fig. 5B",
        published="710 and 360 ms, read by eye",
        criterion="both within 20%",
        figure="wa-both",
        **_judged(test, "coin"),
    )


def wa4(recurrence: Recurrence) -> Claim:
    def test(reading: str) -> Finding:
        left = _delay_trials(recurrence, reading, "weak")["left"]
        text = f"the higher pool has {_mean(left)} Hz, and at most {left.max():.1f}"
        return sampled((resampling.of_rows(left) < 5).all(axis=1), f"{text} ({len(left)} trials)")

    return Claim(
        id="WA4",
        statement="With w+ = 1.4 the memory is lost",
        place="Wang 2002, Fig. 7A",
        published="no persistent activity",
        criterion="both pools under 5 Hz, 1 s into the delay",
        figure="wa-memories",
        **_judged(test, "usual"),
    )


def wa8(behaviour: Behaviour, strong_recurrence: StrongRecurrence) -> Claim:
    def test(reading: str) -> Finding:
        unchanged = reading == "usual"
        before = where(behaviour.weibull, reading="printed" if unchanged else reading).iloc[0]
        after = before if unchanged else where(strong_recurrence.weibull, reading=reading).iloc[0]
        if np.isnan(before["alpha"] + after["alpha"]):
            return NO_FIT
        drawn = redrawn(before, "alpha"), redrawn(after, "alpha", "" if unchanged else "strong")
        misses = np.column_stack(drawn) - (published.ALPHA, published.STRONG_ALPHA)
        text = f"from {threshold(before)} to {threshold(after)}"
        return sampled((np.abs(misses) <= 0.03).all(axis=1), text)

    return Claim(
        id="WA8",
        statement="With w+ = 1.8 the threshold rises from 8.4% to 15.6%",
        place="Wang 2002, Fig. 7B",
        published="8.4% and 15.6%",
        criterion="both within 3 points",
        figure="wa-both",
        blind=True,
        **_judged(test, "usual"),
    )


def _share(rows: pd.DataFrame) -> str:
    trials = rows["trials"].sum()
    return f"{rows['share'].mean():.1%}" + (f" of {trials:,}" if trials else "")


def _redrawn(rows: pd.DataFrame, label: str) -> np.ndarray:
    """Conditions share their noise, so that together they count for no more trials than one."""
    share, trials = rows["share"].mean(), rows["trials"].max()
    exact = np.full(1 + resampling.RESAMPLES, share)  # the integrator, which has no trials
    return (resampling.of_shares(share, trials, label) if trials else exact).round(6)


def wa9(reversal: Reversal) -> Claim:
    def test(reading: str) -> Finding:
        rows = where(reversal.by_time, reading=reading)
        when = rows["when"]
        parts = rows[when == 0], rows[(when > 0) & (when <= 0.7)], rows[when > 0.7]
        first, middle, late = map(_redrawn, parts, ("first", "middle", "late"))
        misses = np.abs([first - published.REVERSED_AT_ONCE, late - published.REVERSED_LATE])
        text = "{} at once, {} at 0.4 s, and {} at 0.8 or 1.2 s".format(*map(_share, parts))
        return sampled(
            (misses.round(6) <= 0.07).all(axis=0) & (first < middle) & (middle < late), text
        )

    return Claim(
        id="WA9",
        statement="Reversing weak motion at once turns the choice; after 700 ms it no longer matters",
        place="Wang 2002, Fig. 8A",
        published="28% for the first direction at once, and 72% after 700 ms",
        criterion="both within 7 points, and rising between",
        figure="wa-both",
        blind=True,
        **_judged(test, "integrator", *_BLIND),
    )


def wa10(reversal: Reversal) -> Claim:
    def test(reading: str) -> Finding:
        rows = where(reversal.by_strength, reading=reading)
        half, strong = (rows[np.isclose(rows["strength"], level)] for level in (0.5, 0.85))
        holds = (_redrawn(strong, "strong") < 0.05) & (_redrawn(half, "half") > 0.2)
        return sampled(holds, f"{_share(strong)} against 85%, and {_share(half)} against 50%")

    return Claim(
        id="WA10",
        statement="A reversal at 1 s always wins above 70 to 80% coherence",
        place="Wang 2002, Fig. 8B",
        published="always, above 70 to 80%",
        criterion="under 5% for the first direction at 85%, and over 20% at 50%",
        figure="wa-both",
        blind=True,
        **_judged(test, "integrator", *_BLIND),
    )
