"""The claims of Wong & Wang (2006) about their main model, which has recurrent AMPA."""

from collections.abc import Callable
from typing import Any

import numpy as np

from decisionbook.chapters.wong_wang import published
from decisionbook.chapters.wong_wang.claims.curves import curve_near, times_near
from decisionbook.chapters.wong_wang.readings import (
    AMPA,
    MAIN_COIN,
    MAIN_NO_EXCITATION,
    MAIN_PRINTED,
    MAIN_TEXT,
)
from decisionbook.chapters.wong_wang.results import Behaviour, MainText
from decisionbook.report.claims import PRINTED, Claim, Finding, Reconstruction, judge
from decisionbook.runtime.results import where

RECONSTRUCTION = Reconstruction(
    "Wong & Wang 2006",
    AMPA,
    (f"a background current of {MAIN_TEXT.i0} nA, tuned on the bifurcations",),
)
_NULLS = {MAIN_NO_EXCITATION: "no recurrent NMDA", MAIN_COIN: "the motion ignored"}


def _judged(test: Callable[[str], Finding], null: str) -> dict[str, Any]:
    """In the tables, "printed" is the report's model."""

    def of_main_model(reading: str) -> Finding:
        return test(MAIN_PRINTED if reading == PRINTED else reading)

    return judge(RECONSTRUCTION, _NULLS, of_main_model, null)


def ww10(main_text: MainText) -> Claim:
    def test(reading: str) -> Finding:
        found = where(main_text.pitchforks, reading=reading)[["lost", "regained"]].to_numpy()[0]
        if np.isnan(found).any():
            return Finding(False, "it does not do both below 100 Hz")
        near = np.abs(found / published.PITCHFORKS - 1) <= 0.1
        return Finding(bool(near.all()), "{:.1f} and {:.1f} Hz".format(*found))

    return Claim(
        id="WW10",
        statement="The symmetric state loses and regains stability at μ0 = 7 and 47 Hz",
        place="Wong & Wang 2006, Fig. 10",
        published="7 and 47 Hz",
        criterion="both within 10%",
        figure="ww-main",
        tuned=True,
        **_judged(test, MAIN_NO_EXCITATION),
    )


def ww11(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        fit = where(behaviour.weibull, reading=reading).iloc[0]
        return curve_near(fit, (published.REDUCED_ALPHA, published.REDUCED_BETA), (0.015, 0.3))

    return Claim(
        id="WW11",
        statement="The psychometric curve has α 7.2% and β 1.25",
        place="Wong & Wang 2006, Fig. 3",
        published="α 7.2%, β 1.25",
        criterion="α within 1.5 points, β within 0.3",
        figure="ww-main",
        **_judged(test, MAIN_COIN),
    )


def ww12(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        return times_near(where(behaviour.levels, reading=reading), published.REDUCED_TIMES, 0.15)

    return Claim(
        id="WW12",
        statement="Reaction time falls from about 760 ms at 3.2% to 380 ms at 51.2%",
        place="Wong & Wang 2006, Fig. 3",
        published=", ".join(f"{1000 * t:.0f}" for t in published.REDUCED_TIMES.values()) + " ms",
        criterion="all within 15%",
        figure="ww-main",
        **_judged(test, MAIN_COIN),
    )
