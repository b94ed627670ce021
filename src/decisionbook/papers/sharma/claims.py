"""The claims of Sharma et al. (2016), judged on the experiments' results."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from decisionbook.papers.sharma import measures, population, published
from decisionbook.papers.sharma.rnn.parameters import COHERENCES
from decisionbook.report.claims import Claim, Departure, Finding, by_reading, spread
from decisionbook.runtime.results import Results

CHANGES = {
    "printed": (),
    "reconstructed": ("f fed back alone", "noise and lapses tuned on the authors' curve"),
    "slow": (
        "a leaky integrator (keep 0.85)",
        "200 ms input synapses",
        "the same noise and lapses",
    ),
    "fitted": (
        "f fed back alone",
        "noise, lapses and cue tuned on monkey A",
        "task-fitted decoders",
    ),
}

DEPARTURES = (
    Departure(
        "Eq. 1 integrates f.",
        "Outside `printed`, the recurrent connection feeds back f alone, without x4 or τ.",
        "An integrator carries each choice into the next trial, and the paper's Fig. 2 levels off.",
    ),
    Departure(
        "Names no noise.",
        "`reconstructed` adds noise of SD 0.1 to each coherence and 14% lapses, both tuned on the "
        "authors' curve. `fitted` has 0.18, 3% and a cue of ±0.9, tuned on monkey A.",
        "Without them choices are nearly deterministic.",
    ),
    Departure(
        "Gives no radius, evaluation points or other synapses.",
        "Nengo's defaults; `fitted` solves its decoders on states that the task visits.",
        "That reduces each network's decoding bias.",
    ),
    Departure(
        "Has both a threshold and a decision at the trial's end.",
        "The sign of the read-out, filtered over 30 ms, when the stimulus ends.",
        "No threshold is given.",
    ),
    Departure(
        "x2 is motion in Eq. 2, and colour in the list below it.",
        "x2 is motion.",
        "Otherwise the motion cue would select colour.",
    ),
    Departure(
        "288 conditions, at 1 ms; the error measure is not defined.",
        "The 144 that can occur, in bins of 25 ms; 100 · Σ|model − monkey| / Σ monkey.",
        "Choice and stimulus fix correctness. That measure recovers the printed 7.33.",
    ),
    Departure(
        "Takes the RNN from Mante et al.",
        "Ours is trained by Adam at a 5 ms step, towards the expected correct choice; tested at 1 ms.",
        "It trains in seconds. Its learning rate and starting weights were tuned until it integrated.",
    ),
)

Test = Callable[[pd.DataFrame], tuple[bool, str]]


def assess(inside: Results, networks: Results, trajectories: Results, rnn: Results) -> list[Claim]:
    behaviour, geometry = networks["networks"], trajectories["geometry"]
    return [
        sh1(inside["decoding"]),
        sh2(behaviour),
        sh3(behaviour),
        sh4(behaviour),
        sh5(behaviour, rnn),
        sh6(geometry),
        sh7(geometry),
        sh8(geometry),
        sh9(geometry, rnn),
        sh10(behaviour),
        sh11(behaviour),
    ]


def _findings(table: pd.DataFrame, test: Test, also: str = "") -> tuple[Finding, ...]:
    """A third reading is heard only on the claims that fail under these two."""
    heard = table["reading"].isin(["printed", "reconstructed", also])
    return by_reading(table[heard], test, CHANGES)


def sh1(decoding: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        r = rows.drop(columns="reading").median()
        text = ", ".join(f"{name} {value:.3f}" for name, value in r.items())
        return bool(
            (r > 0.9).all()
        ), f"{text}; lowest in any network {rows[r.index].min(axis=None):.3f}"

    return Claim(
        id="SH1",
        statement="One population carries context, motion, colour and choice",
        place="Fig. 2",
        published="one trial shown",
        criterion="decoded against ideal, r > 0.9 for each input; the read-out follows x4 at r > 0.9",
        figure="sh-fig2",
        findings=_findings(decoding, test),
    )


def sh2(behaviour: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        ratios = 1 / rows[["leak_motion", "leak_colour"]]
        motion, colour = ratios.median()
        passed = (ratios >= 5).all(axis=1).sum()
        text = (
            f"{motion:.1f} and {colour:.1f} times; both over 5 in {passed} of {len(rows)} networks"
        )
        return min(motion, colour) >= 5, text

    return Claim(
        id="SH2",
        statement="Choices follow the relevant feature",
        place="Fig. 3",
        published="strongly, and the other weakly",
        criterion="its logistic slope is 5 times the other's or more, in both contexts",
        figure="sh-fig3",
        findings=_findings(behaviour, test),
    )


def sh3(behaviour: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        share = (rows["error"] <= published.ERROR).mean()
        text = f"{spread(rows['error'])}, RMSE {rows['rmse'].median():.2f}; {share:.0%} at or under 7.33"
        return rows["error"].median() <= 8.33, text

    return Claim(
        id="SH3",
        statement="The error against monkey A is 7.33%",
        place="Behavioural comparison",
        published="7.33%",
        criterion="median over networks at most 8.33; give the share of networks at or under 7.33",
        figure="sh-errors",
        findings=_findings(behaviour, test, also="fitted"),
    )


def sh4(behaviour: pd.DataFrame) -> Claim:
    theirs = measures.errors(published.psychometric("mante_RNN"))["error"]

    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        return rows["error"].median() < theirs, f"{spread(rows['error'])} against {theirs:.2f}"

    return Claim(
        id="SH4",
        statement="That error is lower than the RNN's",
        place="Behavioural comparison",
        published=f"{published.ERROR}% against {published.RNN_ERROR}%",
        criterion="median below that of the RNN's published curve, by the same measure",
        figure="sh-errors",
        findings=_findings(behaviour, test, also="fitted"),
    )


def sh5(behaviour: pd.DataFrame, rnn: Results) -> Claim:
    theirs, ours = (
        measures.irrelevant_slope(curves, COHERENCES, COHERENCES)
        for curves in (published.psychometric("mante_RNN"), rnn["curves"])
    )

    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        mean = rows["irrelevant"].mean()
        low, high = stats.ttest_1samp(rows["irrelevant"], 0).confidence_interval()
        text = (
            f"{mean:.2f} (95% interval {low:.2f} to {high:.2f}), "
            f"against {theirs:.2f} for the published RNN and {ours:.2f} for ours"
        )
        return bool(low > 0 and mean > max(theirs, ours)), text

    return Claim(
        id="SH5",
        statement="The irrelevant feature has a weak effect, unlike in the RNN",
        place="Fig. 3",
        published="weak, and none in the RNN",
        criterion="slope above 0 (95% interval over networks), and above the RNN's",
        figure="sh-fig3",
        findings=_findings(behaviour, test),
    )


def _ordered(flags: pd.Series) -> str:
    return f"ordered in {flags.sum():.0f} of {len(flags)} networks"


def sh6(geometry: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        holds = rows["ends_ordered"].mean() > 0.5 and rows["context_cosine"].median() > 0.8
        return holds, f"{_ordered(rows['ends_ordered'])}; cos {spread(rows['context_cosine'])}"

    return Claim(
        id="SH6",
        statement="One choice axis integrates the relevant evidence in both contexts",
        place="Fig. 4 a1, f1",
        published="shown as trajectories",
        criterion="end points ordered by relevant coherence; axes fitted a context agree at cos > 0.8",
        figure="sh-fig4",
        findings=_findings(geometry, test, also="slow"),
    )


def sh7(geometry: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        holds = rows["excursions_ordered"].mean() > 0.5 and rows["motion_cosine"].median() < 0.9
        return holds, f"cos {spread(rows['motion_cosine'])}; {_ordered(rows['excursions_ordered'])}"

    return Claim(
        id="SH7",
        statement="Motion moves the state along an axis apart from choice",
        place="Fig. 4 a1, d1",
        published="shown as trajectories",
        criterion="before orthogonalising, abs(cos) < 0.9; excursions ordered by coherence",
        figure="sh-fig4",
        findings=_findings(geometry, test),
    )


def sh8(geometry: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        return rows[
            "excursion_ratio"
        ].median() >= 0.5, f"a ratio of {spread(rows['excursion_ratio'])}"

    return Claim(
        id="SH8",
        statement="Motion is strongly represented, relevant or not",
        place="Fig. 4 a1, d1",
        published="shown as trajectories",
        criterion="irrelevant excursion at least half the relevant",
        figure="sh-fig4",
        findings=_findings(geometry, test),
    )


def sh9(geometry: pd.DataFrame, rnn: Results) -> Claim:
    theirs, ours = map(population.distance_to_monkey, (published.rnn_trajectories(), rnn["panels"]))

    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        text = f"{spread(rows['distance'])}, against {theirs:.2f} for the published RNN ({ours:.2f} for ours)"
        return rows["distance"].median() < theirs, text

    return Claim(
        id="SH9",
        statement="The trajectories are closer to the monkey's than the RNN's are",
        place="Fig. 5",
        published="judged by eye",
        criterion="smaller Procrustes distance on Fig. 5's curves",
        figure="sh-fig5",
        findings=_findings(geometry, test, also="slow"),
    )


def sh10(behaviour: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        return rows["history"].abs().median() < 0.2, spread(rows["history"])

    return Claim(
        id="SH10",
        statement="The delay removes the last trial's influence",
        place="Model description",
        published="stated as the delay's purpose",
        criterion="a logistic weight of the last choice under 0.2 in size",
        figure="sh-fig2",
        findings=_findings(behaviour, test),
    )


def time_constant(decay: float) -> str:
    return f"{1 / decay:.2f} s" if decay > 0 else "no decay"


def sh11(behaviour: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        decay, slow = np.median(rows["decay"]), (rows["decay"] < 1 / 2).sum()
        return decay < 1 / 2, f"{time_constant(decay)}; over 2 s in {slow} of {len(rows)} networks"

    return Claim(
        id="SH11",
        statement="The dynamics form a line attractor",
        place="After Eq. 2",
        published="left to future work",
        criterion="with input off, x4 decays with a time constant over 2 s",
        figure="sh-attractors",
        findings=_findings(behaviour, test),
    )
