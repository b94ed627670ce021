"""The claims of Sharma et al. (2016), judged on the experiments' results."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from decisionbook.chapters.sharma import published, readings
from decisionbook.chapters.sharma.measures import choices, population
from decisionbook.chapters.sharma.readings import BOOK
from decisionbook.chapters.sharma.results import Inside, Networks, Rnn, Variants
from decisionbook.models.mante_rnn.parameters import COHERENCES
from decisionbook.models.sharma.alignment import disparities
from decisionbook.report import resampling
from decisionbook.report.claims import (
    Claim,
    Departure,
    Finding,
    Reconstruction,
    judge,
    sampled,
    spread,
)
from decisionbook.report.resampling import medians
from decisionbook.runtime.results import where

RECONSTRUCTION = Reconstruction(
    "Sharma 2016",
    readings.RECONSTRUCTION,
    (
        f"feedback that keeps {BOOK.keep:g} of the choice, with a gain of {BOOK.gain:g}",
        "a trial scored as a share of its time",
        "smoothing padded with zeros",
    ),
)
NULLS = {
    "20 neurons": "a population of 20 neurons",
    "no cue": "no context cue",
    "no delay": "no delay between trials",
    "no integration": "feedback that forgets in 5 ms",
    "early selection": "the irrelevant input filtered out before pfc",
    "choice only": "neurons that carry the choice alone",
    "no neurons": "the equations without neurons",
}

DEPARTURES = (
    Departure(
        "Eq. 1 integrates f. But the weights are said to approximate Eq. 2, with 0.45 as the only parameter.",
        "As printed, f itself is fed back (keep 0, gain 1: the preset `printed`). Eq. 1 is in the "
        "figure of gaps.",
        "That follows those words, and is what Nengo does when it is given f. Eq. 1 is far from the "
        "authors' own Fig. 3, so it cannot be what they ran.",
    ),
    Departure(
        "Has one parameter, 0.45, and an integrator without loss.",
        f"The reconstruction, `book`, feeds back {BOOK.keep:g} · x4 + {BOOK.gain:g} · f. Both values "
        "are tuned. Its cue, input scale and synapses are as printed.",
        "It is the best of eight families on the authors' Figs 2 to 4, on other networks, and on "
        "nothing of the monkey's. We chose the families and the rule after we had seen trial runs.",
    ),
    Departure(
        "Gives no radius, regularisation or other synapses.",
        "As printed they are Nengo's defaults: 1, 0.1 and 5 ms.",
        "The authors used Nengo, so these count as printed.",
    ),
    Departure(
        "Mentions a threshold, but decides “only at the end of the trial”.",
        "As printed, the sign of the read-out when the stimulus ends. The reconstruction contradicts "
        "that sentence: it scores the share of the stimulus for which the read-out is positive, with "
        "silence as half. Its `choice` is the side that had most of the time.",
        "No network that we read at the end gives their errors on the easiest trials. A share is our "
        "guess, and whole choices at a random moment give those errors too.",
    ),
    Departure(
        "Fig. 2 gives neither its settings nor its trial's coherences.",
        "The chapter draws the strongest motion. Our distance from it is measured at the coherence that "
        "gives its decoded input. Its cue is 2, and ours is the text's 1. "
        "For SH1, an ideal input is one that has passed through its synapse.",
        "Otherwise SH1 would measure the synapse, and not the neurons.",
    ),
    Departure(
        "Does not say how smoothing treats the edges of the trial.",
        "Mirrored as printed and in our own model; padded with zeros in the reconstruction.",
        "Padding gives the hooks of the authors' Fig. 4.",
    ),
    Departure(
        "x2 is motion in Eq. 2, and colour in the list below it.",
        "x2 is motion.",
        "Otherwise the motion cue would select colour.",
    ),
    Departure(
        "One network; 14,688 trials; 288 conditions, at 1 ms.",
        "48 networks of the reconstruction and 32 as printed run 14,688 trials each. The spikes of the "
        "first 2,880 are analysed, in the 144 conditions that can occur and in bins of 25 ms. Other "
        "readings have 8 or 16 networks of 2,880 trials. SH1 has "
        "three networks, a null ten, and each filling of a gap eight, with half as many trials.",
        "Choice and stimulus fix correctness. The rest saves time.",
    ),
    Departure(
        "The error measure is not defined.",
        "100 · Σ|model − monkey| / Σ monkey.",
        "It recovers the printed 7.33.",
    ),
    Departure(
        "Has no latch, fading inputs or noise.",
        "Our own model adds them, with a cue of ±0.85, a read-out filter of 30 ms, and decoders that are "
        "fitted on the task's states and regularised by 0.005. Its "
        "values were tuned on monkey A's motion context. It earns no verdict.",
        "To see what would bring the network nearer to the monkey.",
    ),
    Departure(
        "Takes the RNN from Mante et al.",
        "Ours is trained by Adam at a 5 ms step, towards the expected correct choice; tested at 1 ms.",
        "It trains in seconds. Its learning rate and starting weights were tuned until it integrated.",
    ),
)

Test = Callable[[pd.DataFrame], Finding]


def assess(inside: Inside, networks: Networks, rnn: Rnn, nulls: Variants) -> list[Claim]:
    table = pd.concat([networks.networks, nulls.networks])
    return [
        sh1(inside.decoding),
        *(claim(table) for claim in (sh2, sh3, sh4)),
        sh5(table, rnn),
        *(claim(table) for claim in (sh6, sh7, sh8, sh9, sh10, sh11)),
    ]


def _judged(table: pd.DataFrame, test: Test, null: str) -> dict[str, Any]:
    return judge(RECONSTRUCTION, NULLS, lambda name: test(where(table, reading=name)), null)


def _found(outcomes: np.ndarray, text: str) -> Finding:
    return sampled(outcomes, re.sub(r"nan \(nan to nan\)|nan", "undefined", text))


def median(values: pd.Series) -> float:
    """Over the networks that could be measured, or NaN if none could."""
    return values.dropna().median()


def _spread(values: pd.Series) -> str:
    return spread(values.dropna())


def sh1(decoding: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        r = {name: medians(values) for name, values in rows.drop(columns="reading").items()}
        text = ", ".join(f"{name} {values[0]:.3f}" for name, values in r.items())
        return _found(np.min(list(r.values()), axis=0) > 0.9, text)

    return Claim(
        id="SH1",
        statement="One population carries context, motion, colour and choice",
        place="Fig. 2",
        published="one trial shown",
        criterion="decoded against ideal, r > 0.9 for each input; the read-out follows x4 at r > 0.9",
        figure="sh-fig2",
        **_judged(decoding, test, "20 neurons"),
    )


def sh2(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        ratios = 1 / rows[["leak_motion", "leak_colour"]]
        motion, colour = (medians(values) for _, values in ratios.items())
        passed = (ratios >= 5).all(axis=1).sum()
        text = f"{motion[0]:.1f} and {colour[0]:.1f} times; both over 5 in {passed} of {len(rows)} networks"
        return _found((motion >= 5) & (colour >= 5), text)

    return Claim(
        id="SH2",
        statement="Choices follow the relevant feature",
        place="Fig. 3",
        published="strongly, and the other weakly",
        criterion="its logistic slope is 5 times the other's or more, in both contexts",
        figure="sh-fig3",
        tuned=True,
        **_judged(table, test, "no cue"),
    )


def sh3(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        share = (rows["error"] <= published.ERROR).mean()
        text = f"{spread(rows['error'])}, RMSE {rows['rmse'].median():.2f}; {share:.0%} at or under 7.33"
        return _found(medians(rows["error"]) <= 8.33, text)

    return Claim(
        id="SH3",
        statement="The error against monkey A is 7.33%",
        place="Behavioural comparison",
        published="7.33%",
        criterion="median over networks at most 8.33; give the share of networks at or under 7.33",
        figure="sh-errors",
        **_judged(table, test, "no cue"),
    )


def sh4(table: pd.DataFrame) -> Claim:
    theirs = choices.errors(published.psychometric("mante_RNN"))["error"]

    def test(rows: pd.DataFrame) -> Finding:
        return _found(
            medians(rows["error"]) < theirs, f"{spread(rows['error'])} against {theirs:.2f}"
        )

    return Claim(
        id="SH4",
        statement="That error is lower than the RNN's",
        place="Behavioural comparison",
        published=f"{published.ERROR}% against {published.RNN_ERROR}%",
        criterion="median below that of the RNN's published curve, by the same measure",
        figure="sh-errors",
        **_judged(table, test, "no cue"),
    )


def sh5(table: pd.DataFrame, rnn: Rnn) -> Claim:
    theirs, ours = (
        choices.irrelevant_slope(curves, COHERENCES, COHERENCES)
        for curves in (published.psychometric("mante_RNN"), rnn.curves)
    )

    def test(rows: pd.DataFrame) -> Finding:
        slopes = rows["irrelevant"]
        mean, reach = slopes.mean(), slopes.sem() * stats.t.ppf(0.975, len(slopes) - 1)
        text = (
            f"{mean:z.2f} (95% interval {mean - reach:z.2f} to {mean + reach:z.2f}), "
            f"against {theirs:z.2f} for the published RNN and {ours:z.2f} for ours"
        )
        return _found(resampling.of_means(mean, slopes.sem()) > max(reach, theirs, ours), text)

    return Claim(
        id="SH5",
        statement="The irrelevant feature has a weak effect, unlike in the RNN",
        place="Fig. 3",
        published="weak, and none in the RNN",
        criterion="slope above 0 (95% interval over networks), and above the RNN's",
        figure="sh-fig3",
        tuned=True,
        **_judged(table, test, "no neurons"),
    )


def _ordered(flags: pd.Series) -> tuple[np.ndarray, str]:
    most = resampling.of_rows(flags.fillna(0)).mean(axis=1) > 0.5
    return most, f"ordered in {flags.sum():.0f} of {len(flags)} networks"


def sh6(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        (ordered, text), cosine = _ordered(rows["ends_ordered"]), rows["context_cosine"]
        return _found(ordered & (medians(cosine) > 0.8), f"{text}; cos {_spread(cosine)}")

    return Claim(
        id="SH6",
        statement="One choice axis integrates the relevant evidence in both contexts",
        place="Fig. 4 a1, f1",
        published="shown as trajectories",
        criterion="end points ordered by relevant coherence; axes fitted a context agree at cos > 0.8",
        figure="sh-fig4",
        **_judged(table, test, "no integration"),
    )


def sh7(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        (ordered, text), cosine = _ordered(rows["excursions_ordered"]), rows["motion_cosine"]
        return _found(ordered & (medians(cosine) < 0.9), f"cos {_spread(cosine)}; {text}")

    return Claim(
        id="SH7",
        statement="Motion moves the state along an axis apart from choice",
        place="Fig. 4 a1, d1",
        published="shown as trajectories",
        criterion="before orthogonalising, abs(cos) < 0.9; excursions ordered by coherence",
        figure="sh-fig4",
        **_judged(table, test, "choice only"),
    )


def sh8(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        ratio = rows["excursion_ratio"]
        return _found(medians(ratio) >= 0.5, f"a ratio of {_spread(ratio)}")

    return Claim(
        id="SH8",
        statement="Motion is strongly represented, relevant or not",
        place="Fig. 4 a1, d1",
        published="shown as trajectories",
        criterion="irrelevant excursion at least half the relevant",
        figure="sh-fig4",
        **_judged(table, test, "early selection"),
    )


@cache
def _rnn_distance(end: float) -> float:
    return population.distance_to_monkey(published.rnn_trajectories(end))


def sh9(table: pd.DataFrame) -> Claim:
    early, theirs, late = map(_rnn_distance, (0.75, 0.8, 0.85))
    low, high = min(early, theirs, late), max(early, theirs, late)

    def test(rows: pd.DataFrame) -> Finding:
        text = (
            f"{_spread(rows['distance'])}, against {theirs:.2f} for the published RNN "
            f"({low:.2f} to {high:.2f} within the 50 ms to which its times were digitised)"
        )
        return _found(medians(rows["distance"]) < theirs, text)

    return Claim(
        id="SH9",
        statement="The trajectories are closer to the monkey's than the RNN's are",
        place="Fig. 5",
        published="judged by eye",
        criterion="smaller Procrustes distance on Fig. 5's curves",
        figure="sh-fig5",
        **_judged(table, test, "no integration"),
    )


def sh10(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        return _found(medians(rows["history"].abs()) < 0.2, _spread(rows["history"]))

    return Claim(
        id="SH10",
        statement="The delay removes the last trial's influence",
        place="Model description",
        published="stated as the delay's purpose",
        criterion="a logistic weight of the last choice under 0.2 in size",
        figure="sh-fig2",
        **_judged(table, test, "no delay"),
    )


def time_constant(decay: float) -> str:
    if np.isnan(decay):
        return "undefined"
    return f"{1 / decay:.2f} s" if decay > 0 else "infinite"


def sh11(table: pd.DataFrame) -> Claim:
    def test(rows: pd.DataFrame) -> Finding:
        decay, slow = median(rows["decay"]), (rows["decay"] < 1 / 2).sum()
        text = f"{time_constant(decay)}; over 2 s in {slow} of {len(rows)} networks"
        return _found(medians(rows["decay"]) < 1 / 2, text.replace("infinite", "no decay"))

    return Claim(
        id="SH11",
        statement="The dynamics form a line attractor",
        place="After Eq. 2",
        published="left to future work",
        criterion="with input off, x4 decays with a time constant over 2 s",
        figure="sh-attractors",
        **_judged(table, test, "no integration"),
    )


def authors_own() -> pd.DataFrame:
    """SH6 to SH9 on the authors' digitised curves, as far as a picture allows."""
    curves, marks = published.model_trajectories(), published.model_trajectories(5)
    found = population.layout(where(curves, time=0.6))  # the tips, which no other marker hides
    monkey = published.monkey_trajectories()
    theirs, rnn = (
        disparities(each, monkey, at=marks)["b"] for each in (marks, published.rnn_trajectories())
    )
    ratio, no_cosine = found["excursion_ratio"], "the cosine cannot be read from a picture"
    rows = [
        ("SH6", found["ends_ordered"], f"whether the end points are in order; {no_cosine}"),
        ("SH7", found["excursions_ordered"], f"whether the excursions are in order; {no_cosine}"),
        ("SH8", ratio >= 0.5, f"the irrelevant excursion is {ratio:.2f} of the relevant one"),
        (
            "SH9",
            theirs < rnn,
            f"{theirs:.2f} from the monkey, and the RNN {rnn:.2f} at the same points",
        ),
    ]
    return pd.DataFrame(
        [(claim, "yes" if holds else "no", text) for claim, holds, text in rows],
        columns=["Claim", "Met", "What was measured"],
    )
