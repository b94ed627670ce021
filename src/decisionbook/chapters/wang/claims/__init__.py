"""The chapter's verdicts, on three papers that each have their own reconstruction."""

import numpy as np

from decisionbook.chapters.wang import measures
from decisionbook.chapters.wang.claims.network import wa1, wa2, wa3, wa4, wa8, wa9, wa10
from decisionbook.chapters.wang.claims.pulses import wa6, wa7, wa11
from decisionbook.chapters.wang.results import (
    Behaviour,
    Convergence,
    Pulses,
    Recurrence,
    Reversal,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang.claims.report import RECONSTRUCTION as REPORT_RECONSTRUCTION
from decisionbook.report.claims import Claim, Departure, Finding, Null, findings, sampled
from decisionbook.runtime.results import where

DEPARTURES = (
    Departure(
        "Second-order Runge-Kutta steps of 0.02 ms.",
        "Euler steps of 0.1 ms, for every reading.",
        "They cost a fifth as much. The table of steps and the figure of gaps show what shorter "
        "ones change.",
    ),
    Departure(
        "Gives no starting state; rates are read on a 50 ms window.",
        "Voltages start between reset and threshold, 0.5 s before the stimulus. The window trails.",
        "A centred window would look ahead, and report decisions 25 ms sooner.",
    ),
    Departure(
        "w+ is 1.7, and in Fig. 7 it is 1.4 and 1.8.",
        "The reconstruction adds 0.015 to each. Its preset is `stronger`.",
        "At 1.7 the memory fades. The study `wang-search` finds the w+ that "
        "gives the published 20 Hz.",
    ),
    Departure(
        "The motion of the reaction-time task lasts 2 s. Trials that reach no threshold are not "
        "mentioned.",
        "They are left out of accuracies and times, for the reduced models as well.",
        "They have no decision time. The text counts them.",
    ),
    Departure(
        "In Fig. 7B the choice is the attractor that wins, after 2 s of motion and a delay.",
        "With w+ = 1.8 a trial ends when a pool reaches 30 Hz. For w+ = 1.7 we use the "
        "reaction-time task.",
        "It costs a quarter as much, and a test finds the same choices. The 8.4% of Fig. 7B is the "
        "paper's threshold for reaction times. For 2 s and 1 s of motion it gives 9.2% and 10.4%.",
    ),
    Departure(
        "Fig. 8C shows a delay of about 2 s after the reversed motion.",
        "The choice is the more active pool after 2 s. WA9 pools the reversals at 0.8 and 1.2 s.",
        "The blind run of WA9 and WA10 read the choice after 0.5 s, which is kinder to a memory that "
        "fades. That reading is given beside the paper's.",
    ),
    Departure(
        "In 2007 the targets' input falls to 6 Hz when the dots start.",
        "In the reconstruction it falls 125 ms later, and to 2.7 Hz.",
        "The paper's Fig. 2 draws the later fall, and 2.7 Hz gives its saddle at zero coherence.",
    ),
    Departure(
        "In 2007 a rate crosses 55 Hz, and no smoothing is named.",
        "As printed, rates are not smoothed. The reconstruction takes their mean over 50 ms.",
        "Wong & Wang (2006) use that window. Without it reaction times are too short for WA6.",
    ),
)


def assess(
    behaviour: Behaviour,
    recurrence: Recurrence,
    convergence: Convergence,
    pulses: Pulses,
    strong_recurrence: StrongRecurrence,
    reversal: Reversal,
) -> list[Claim]:
    return [
        wa1(recurrence, convergence),
        wa2(behaviour),
        wa3(behaviour),
        wa4(recurrence),
        wa8(behaviour, strong_recurrence),
        wa9(reversal),
        wa10(reversal),
        wa5(behaviour),
        wa6(pulses),
        wa7(pulses),
        wa11(pulses),
    ]


def mismatch(behaviour: Behaviour, reduced: str, network: str) -> np.ndarray:
    return measures.mismatch(*(where(behaviour.levels, reading=n) for n in (reduced, network)))


def wa5(behaviour: Behaviour) -> Claim:
    """The report's claim, so the report's reconstruction, which leaves Wang's network as printed."""
    pairs = {
        "printed": ("ayers2008", "printed"),
        "wong2006": ("wong2006", "printed"),
        "ayers2008 against stronger": ("ayers2008", "stronger"),
        "wong2006 against stronger": ("wong2006", "stronger"),
        "null": ("no excitation", "printed"),
    }

    def test(reading: str) -> Finding:
        accuracy, time = mismatch(behaviour, *pairs[reading])
        if np.isnan(accuracy[0] + time[0]):
            return Finding(False, "at some coherence, one of the two never decides correctly")
        text = f"up to {accuracy[0]:.1f} points and {time[0]:.0f}%"
        return sampled((accuracy <= 8) & (time <= 25), text)

    return Claim(
        id="WA5",
        statement="The reduced model reproduces the spiking one",
        place="Ayers & Krishnamurthy, Section 4.0.1",
        published="matches well",
        criterion="accuracy within 8 points and decision time within 25%, at every level",
        figure="wa-reduction",
        reconstruction=REPORT_RECONSTRUCTION,
        findings=findings(test, *(name for name in pairs if name != "null")),
        null=Null("no recurrent excitation", test("null")),
    )
