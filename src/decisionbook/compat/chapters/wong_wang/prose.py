"""Phrases that only released notebooks quote."""

import numpy as np
import pandas as pd

from decisionbook.chapters.wong_wang.published import monkey_behaviour
from decisionbook.chapters.wong_wang.readings import AMPA
from decisionbook.chapters.wong_wang.results import (
    Behaviour,
    Branches,
    Planes,
)
from decisionbook.runtime.results import where


def on_behaviour(behaviour: Behaviour) -> dict[str, str]:
    levels = where(behaviour.levels, reading="printed").reset_index()
    fits, undecided = behaviour.weibull.set_index("reading"), levels["undecided"].sum()
    return {
        "trials": f"{levels['n'].min():,.0f}",
        "left_undecided": {0: "none was", 1: "one was"}.get(undecided, f"{undecided:,.0f} were"),
        "fit": _weibull(fits.loc["printed"]),
        "fit_2006": _weibull(fits.loc["wong2006"]),
        "fit_main": _weibull(fits.loc[AMPA]),
        "against_monkeys": _against_monkeys(levels["rt_correct"]),
    }


def _weibull(fit: pd.Series) -> str:
    if np.isnan(fit["alpha"]):
        return "no such curve fits, because the circuit never decides, never errs, or only guesses"
    return rf"the fit gives $\alpha$ = {fit['alpha']:.1%} and $\beta$ = {fit['beta']:.2f}"


def _against_monkeys(times: pd.Series) -> str:
    lead = (1000 * (monkey_behaviour()["rt_correct"] - times)).dropna()
    if lead.empty:
        return "This circuit makes no correct choice whose time we could compare with the monkeys'."
    if lead.min() < 0 < lead.max():
        return "The model is faster than the monkeys at some coherences, and slower at others."
    span = f"{lead.abs().min():.0f} to {lead.abs().max():.0f}"
    how = "sooner" if lead.max() > 0 else "later"
    return f"The model answers {span} ms {how} than the monkeys, depending on the coherence."


def on_rest(planes: Planes) -> str:
    stable = planes.rest.points.query("kind == 'attractor'")["rate"]
    if len(stable) != 3:
        return (
            "With the report's values there are three attractors without a stimulus: rest, and a "
            f"memory of each choice. This circuit has {len(stable)}."
        )
    return (
        f"Without a stimulus there are three attractors. In one, both pools idle at "
        f"{stable.min():.1f} Hz. In the other two, one pool keeps itself firing at "
        f"{stable.max():.0f} Hz and silences its rival. Those two are memories of a choice."
    )


def turning_points(branches: Branches) -> str:
    if not len(branches.mu0_points):
        return "no value under 100 Hz"
    *earlier, last = (f"{point:.1f}" for point in branches.mu0_points)
    return f"{', '.join(earlier)} and {last} Hz" if earlier else f"{last} Hz"
