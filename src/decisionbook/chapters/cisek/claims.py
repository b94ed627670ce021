"""The claims of Cisek (2006), judged on the experiments' results."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import published, readings
from decisionbook.chapters.cisek.measures.ranges import overlaps
from decisionbook.chapters.cisek.readings import SEARCHED
from decisionbook.chapters.cisek.results import Controls, ReactionTimes, Walks
from decisionbook.models.cisek.parameters import PRESETS
from decisionbook.report.claims import (
    Claim,
    Departure,
    Finding,
    Null,
    Reconstruction,
    findings,
    spread,
)
from decisionbook.runtime.results import where

_P, _TASK = PRESETS[readings.RECONSTRUCTION], SEARCHED.task
_TARGET = _TASK.targets[0]

CHANGES = (
    "lateral input rectified after summing",
    "Eq. 9's constant halved",
    "inputs, noise, timing and the walk's step chosen by a search",
)

DEPARTURES = (
    Departure(
        "Eq. 3 splits the kernel into excitation and inhibition before the sums.",
        "The reconstruction, `searched`, sums first: u = Σ K h(Y) adds [u]⁺ to E, and I is [−u]⁺.",
        "As printed the task fails. This is our inference, not a known erratum.",
    ),
    Departure(
        "Eq. 9 adds 0.3 to f.",
        "The reconstruction adds 0.15, chosen from 0.3, 0.15 and 0.",
        "With 0.3, no reading that does the task lifts PMd3 to 0.75, the decision level of "
        "Cisek's 2007 review. This is a tuned value, and nothing in the paper suggests it.",
    ),
    Departure(
        "Gives no inputs and no timing.",
        f"Targets for {_TARGET.off - _TARGET.on:g} s, memory for {_TASK.cue_on - _TARGET.off:g} s, "
        f"the cue for {_TASK.go - _TASK.cue_on:g} s and GO for {_TASK.end - _TASK.go:g} s; inputs as "
        "in the table of parameters. A search tuned them on CI1, CI2, CI4 and the decision level. "
        "The printed model gets the same timing, and inputs of its own.",
        "They may be in the main text, which we could not obtain.",
    ),
    Departure(
        "Θ has variance η, but no time scale.",
        f"As strong as if each draw held for {1000 * _P.noise_step:g} ms (tuned by the search; "
        "10 ms as printed), whatever the time step.",
        "As white noise of that intensity it costs many trials. Even this much now and "
        "then lifts M1 over its threshold before GO, which fails CI6.",
    ),
    Departure(
        "Names no integrator.",
        "Eq. 1 is solved exactly over each step of 10 ms, with E and I held. The walks and the "
        "Sobol indices use 25 ms, and the reconstruction's walks are repeated, three times, at 10 ms.",
        "Euler's step is unstable under the strong drives that the walk reaches.",
    ),
    Departure(
        "Weights fall linearly to zero, with 1% noise; the kernel has 20%.",
        "They fall as 1 − |Δ|/3 (PFC: /11) around the ring. Noise multiplies each synapse, and "
        "each trial draws a new network.",
        "The plainest reading.",
    ),
    Departure(
        "Gives no step size and no rule for a new start.",
        f"Steps are uniform within ±{SEARCHED.step_size:.0%} of the "
        f"{'starting' if SEARCHED.step_rule == 'additive' else 'present'} value. A new start is "
        "within 20% of the first. Dead-ends before the first success are not counted.",
        "The search tuned the steps on the count of successes and on Table S1. Dead-ends before "
        "any success would measure only our rule for a new start.",
    ),
    Departure(
        "The caption in the 2007 review gives the periods of its three timed tasks; we did not "
        "see their results.",
        "In CI8 targets are 80° apart. In CI8 and CI9 they share a colour, and each is correct in "
        "turn. In CI10 the cue has 100, 50 or 25% of its strength. Means are over all trials that "
        "reach the threshold, right or wrong, within 2 s of GO or 6 s of the cue; half must.",
        "All of this was fixed before any of the three tasks was run.",
    ),
)


RECONSTRUCTION = Reconstruction("Cisek 2006", readings.RECONSTRUCTION, CHANGES)
_NULLS = {
    "no cue": "no cue",
    "coin": "a coin that passes 57% of steps",
    "ω = 0": "ω = 0, so that PPC needs PFC",
    "no competition": "no competition in PPC and PMd",
}
_REVIEW = "Cisek (2007), caption of Fig. 4"
_INFERRED = "not seen; the order is our inference"


def assess(controls: Controls, walks: Walks, reaction_times: ReactionTimes) -> list[Claim]:
    return [
        ci1(controls),
        ci2(walks),
        ci3(walks),
        ci4(walks),
        ci5(walks),
        ci6(controls),
        ci7(controls),
        ci8(reaction_times),
        ci9(reaction_times),
        ci10(reaction_times),
    ]


def _judged(test: Callable[[str], Finding], null: str, *also: str) -> dict[str, Any]:
    """One test, put to every reading and to the null."""
    return {
        "reconstruction": RECONSTRUCTION,
        "findings": findings(test, RECONSTRUCTION.name, *also),
        "null": Null(_NULLS[null], test(null)),
    }


def ci1(controls: Controls) -> Claim:
    def test(reading: str) -> Finding:
        red, blue = where(controls.passes, reading=reading).iloc[0][["red", "blue"]]
        text = f"{red:.1%} (red) and {blue:.1%} (blue) of {controls.networks} networks"
        return Finding(min(red, blue) >= 0.95, text)

    return Claim(
        id="CI1",
        statement="Two peaks persist and the cue picks one",
        place="Eq. 11",
        published="P > 0.1 at the starting values",
        criterion="P > 0.1 in 95% of 200 networks, for each colour",
        figure="ci-two-target",
        tuned=True,
        **_judged(test, "no cue"),
    )


def ci2(walks: Walks) -> Claim:
    def test(reading: str) -> Finding:
        counts = walks.sets[reading].counts
        near = abs(counts["successes"].median() / published.SUCCESSES - 1) <= 0.1
        blow_ups = counts["blow_ups"].sum()
        aside = f", with {blow_ups} numerical blow-ups" if blow_ups else ""
        return Finding(near, spread(counts["successes"], 0) + aside)

    return Claim(
        id="CI2",
        statement="5,719 of 10,000 simulations succeed",
        place="Parametric sensitivity",
        published="5,719",
        criterion="the median of five walks within 10%",
        figure="ci-steps",
        tuned=True,
        **_judged(test, "no cue", "10 ms"),
    )


def ci3(walks: Walks) -> Claim:
    def test(reading: str) -> Finding:
        counts = walks.sets[reading].counts
        earlier = counts["false_starts"]
        aside = f", and {spread(earlier, 0)} before the first success" if earlier.any() else ""
        return Finding(
            5 <= counts["dead_ends"].median() <= 20, spread(counts["dead_ends"], 0) + aside
        )

    return Claim(
        id="CI3",
        statement="The walk meets 11 dead-ends",
        place="Parametric sensitivity",
        published="11",
        criterion="the median of five walks from 5 to 20, counted after the first success",
        figure="ci-steps",
        **_judged(test, "no cue", "10 ms"),
    )


def matching(ranges: np.ndarray) -> pd.Series:
    """For each walk, how many ranges overlap Table S1's by half or more."""
    return pd.Series((overlaps(ranges) >= 0.5).sum(axis=1))


def wide(ranges: np.ndarray) -> pd.Series:
    """For each walk, how many ranges span a factor of ten or more."""
    return pd.Series((ranges[:, 1] - ranges[:, 0] >= 1).sum(axis=1))


def _of_ten(counts: pd.Series, needed: int) -> Finding:
    return Finding(counts.median() >= needed, f"{spread(counts, 0)} of 10")


def ci4(walks: Walks) -> Claim:
    return Claim(
        id="CI4",
        statement="The ranges of Table S1",
        place="Table S1",
        published="ten ranges",
        criterion="on a log scale, overlap is half of the union or more, for 8 of 10 parameters",
        figure="ci-ranges",
        tuned=True,
        **_judged(
            lambda reading: _of_ten(matching(walks.sets[reading].ranges), 8), "coin", "10 ms"
        ),
    )


def ci5(walks: Walks) -> Claim:
    return Claim(
        id="CI5",
        statement="Most ranges span an order of magnitude or more",
        place="Parametric sensitivity",
        published="one or two orders, for most",
        criterion="6 of 10",
        figure="ci-ranges",
        tuned=True,
        **_judged(lambda reading: _of_ten(wide(walks.sets[reading].ranges), 6), "coin", "10 ms"),
    )


def ci6(controls: Controls) -> Claim:
    def test(reading: str) -> Finding:
        share = where(controls.gates, reading=reading)["waits"].item()
        return Finding(share >= 0.95, f"{share:.1%} of {controls.networks} networks")

    return Claim(
        id="CI6",
        statement="M1 waits for GO, then has one winner",
        place="After Eq. 10",
        published="stated",
        criterion="95% of trials, with the winner within 3 units of the cued target",
        figure="ci-two-target",
        **_judged(test, "no cue"),
    )


def ci7(controls: Controls) -> Claim:
    def test(reading: str) -> Finding:
        pfc, ppc = where(controls.gates, reading=reading).iloc[0][["pfc_peak", "ppc_peak"]]
        text = f"a peak in {pfc:.1%} (PFC alone) and {ppc:.1%} (PPC alone)"
        return Finding(pfc <= 0.05 and ppc >= 0.95, f"{text} of {controls.networks} networks")

    return Claim(
        id="CI7",
        statement="PFC alone cannot excite PMd1; PPC alone can",
        place="After Eq. 8",
        published="stated",
        criterion="no peak, and a peak, in 95% of trials",
        figure="ci-other-tasks",
        **_judged(test, "ω = 0"),
    )


def _on_times(
    table: pd.DataFrame, holds: Callable[[pd.DataFrame], bool]
) -> Callable[[str], Finding]:
    """A test of a reading's rows. Times mean little unless most trials have one."""

    def test(reading: str) -> Finding:
        rows = where(table, reading=reading)
        if (share := (rows["timed"] / rows["trials"]).min()) < 0.5:
            return Finding(False, f"in one condition, {share:.0%} of trials reach the threshold")
        times = (
            f"{1000 * row['mean']:.0f} ms, SD {1000 * row['sd']:.0f} ({row['condition']})"
            for _, row in rows.iterrows()
        )
        return Finding(bool(holds(rows)), "; ".join(times))

    return test


def _rises(rows: pd.DataFrame) -> bool:
    """The last mean is above the first, and none is below the one before, both at 95%."""
    means, variances = rows["mean"].to_numpy(), (rows["sd"] ** 2 / rows["timed"]).to_numpy()

    def above(one: int, other: int) -> bool:
        return means[one] - means[other] > 1.96 * np.sqrt(variances[one] + variances[other]) + 1e-9

    return above(-1, 0) and not any(above(n, n + 1) for n in range(len(means) - 1))


def ci8(times: ReactionTimes) -> Claim:
    return Claim(
        id="CI8",
        statement="Reaction time grows with the number of targets",
        place=_REVIEW,
        published=_INFERRED,
        criterion="the mean rises significantly from 1 to 4, with no significant reversal",
        figure="ci-times",
        blind=True,
        **_judged(_on_times(times.numbers, _rises), "no competition"),
    )


def ci9(times: ReactionTimes) -> Claim:
    def follows_span(rows: pd.DataFrame) -> bool:
        narrow_two, wide_two, wide_three = rows["mean"]
        return abs(wide_two - wide_three) < abs(wide_two - narrow_two)

    return Claim(
        id="CI9",
        statement="Reaction time follows the angle that the cues span, not their number",
        place=_REVIEW,
        published=_INFERRED,
        criterion="two cues 160° apart are nearer to three at 80° steps than to two 80° apart",
        figure="ci-times",
        blind=True,
        **_judged(_on_times(times.spans, follows_span), "no competition"),
    )


def ci10(times: ReactionTimes) -> Claim:
    def both_rise(rows: pd.DataFrame) -> bool:
        return bool((np.diff(rows[["mean", "sd"]], axis=0) > 0).all())

    return Claim(
        id="CI10",
        statement="A weaker colour cue gives later, more spread decisions",
        place=_REVIEW,
        published=_INFERRED,
        criterion="mean and SD both rise as the cue weakens",
        figure="ci-times",
        blind=True,
        **_judged(_on_times(times.cues, both_rise), "no cue"),
    )
