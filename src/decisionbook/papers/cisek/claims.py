"""The claims of the supplement to Cisek (2006), judged on the experiments' results."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from decisionbook.papers.cisek import published
from decisionbook.papers.cisek.experiments import TUNED_STEP
from decisionbook.report.claims import Claim, Departure, Finding, by_reading, spread
from decisionbook.runtime.results import Results

_RECTIFIED = ("lateral input rectified after summing", "inputs and timing tuned")
CHANGES = {
    "printed": (),
    "reconstructed": _RECTIFIED,
    "wide": (*_RECTIFIED, f"a step of {TUNED_STEP:g}, tuned on the count of successes"),
}

DEPARTURES = (
    Departure(
        "Eq. 3 splits the kernel into excitation and inhibition before the sums.",
        "`reconstructed` sums first: u = Σ K h(Y) adds [u]⁺ to E, and I is [−u]⁺.",
        "As printed the task fails. This is our inference, not a known erratum.",
    ),
    Departure(
        "Gives no inputs and no timing.",
        "Targets for 1 s, memory for 1 s, the cue for 2.5 s, GO for 0.7 s; inputs as in the table "
        "of parameters. All were tuned so that the two-target task works.",
        "They may be in the main text, which we could not obtain.",
    ),
    Departure(
        "Θ has variance η, but no time scale.",
        "A new draw every 10 ms, scaled so that the step does not matter.",
        "As white noise of that intensity it breaks the memory.",
    ),
    Departure(
        "Names no integrator.",
        "Eq. 1 is solved exactly over each step of 10 ms (25 ms in the walks), with E and I held.",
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
        "Steps are uniform within ±20% of the starting value and bounce at zero. A new start is "
        "within 20% of the first.",
        "The maxima of Table S1, mostly near twice the start, suggest additive steps.",
    ),
)


def assess(controls: Results, walks: Results) -> list[Claim]:
    return [
        ci1(controls),
        ci2(walks),
        ci3(walks),
        ci4(walks),
        ci5(walks),
        ci6(controls),
        ci7(controls),
    ]


def outcomes(walks: Results) -> pd.DataFrame:
    return pd.concat(walks[f"each_{name}"].assign(reading=name) for name in (*CHANGES, "strict"))


def _shares(
    table: pd.DataFrame, test: Callable[[pd.Series], tuple[bool, str]]
) -> tuple[Finding, ...]:
    def of_networks(rows: pd.DataFrame) -> tuple[bool, str]:
        holds, text = test(rows.iloc[0])
        return holds, f"{text} of {rows['networks'].iloc[0]:.0f} networks"

    return by_reading(table, of_networks, CHANGES)


def ci1(controls: Results) -> Claim:
    def test(row: pd.Series) -> tuple[bool, str]:
        return min(
            row["red"], row["blue"]
        ) >= 0.95, f"{row['red']:.1%} (red) and {row['blue']:.1%} (blue)"

    return Claim(
        id="CI1",
        statement="Two peaks persist and the cue picks one",
        place="Eq. 11",
        published="P > 0.1 at the starting values",
        criterion="P > 0.1 in 95% of 200 networks, for each colour",
        figure="ci-two-target",
        findings=_shares(controls["passes"], test),
    )


def ci2(walks: Results) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        near = abs(rows["successes"].median() / published.SUCCESSES - 1) <= 0.1
        return (
            near,
            f"{spread(rows['successes'], 0)}, and {rows['blow_ups'].sum():.0f} numerical blow-ups",
        )

    return Claim(
        id="CI2",
        statement="5,719 of 10,000 simulations succeed",
        place="Parametric sensitivity",
        published="5,719",
        criterion="the median of five walks within 10%",
        figure="ci-steps",
        findings=by_reading(outcomes(walks), test, CHANGES),
    )


def ci3(walks: Results) -> Claim:
    def test(rows: pd.DataFrame) -> tuple[bool, str]:
        return 5 <= rows["dead_ends"].median() <= 20, spread(rows["dead_ends"], 0)

    return Claim(
        id="CI3",
        statement="The walk meets 11 dead-ends",
        place="Parametric sensitivity",
        published="11",
        criterion="that median from 5 to 20",
        figure="ci-steps",
        findings=by_reading(outcomes(walks), test, CHANGES),
    )


def overlaps(ranges: np.ndarray) -> np.ndarray:
    """Overlap with Table S1 as a share of the union, on a log scale, as walks × parameters."""
    low, high = np.log10(published.TABLE_S1[["low", "high"]].to_numpy().T)
    shared = np.minimum(ranges[:, 1], high) - np.maximum(ranges[:, 0], low)
    return np.maximum(shared, 0) / (np.maximum(ranges[:, 1], high) - np.minimum(ranges[:, 0], low))


def _counted(
    walks: Results, passes: Callable[[np.ndarray], np.ndarray], needed: int
) -> tuple[Finding, ...]:
    counts = {name: pd.Series(passes(walks[f"each_ranges.{name}"]).sum(axis=1)) for name in CHANGES}
    return tuple(
        Finding(bool(count.median() >= needed), f"{spread(count, 0)} of 10", CHANGES[name])
        for name, count in counts.items()
    )


def ci4(walks: Results) -> Claim:
    return Claim(
        id="CI4",
        statement="The ranges of Table S1",
        place="Table S1",
        published="ten ranges",
        criterion="on a log scale, overlap is half of the union or more, for 8 of 10 parameters",
        figure="ci-ranges",
        findings=_counted(walks, lambda ranges: overlaps(ranges) >= 0.5, needed=8),
    )


def ci5(walks: Results) -> Claim:
    return Claim(
        id="CI5",
        statement="Most ranges span an order of magnitude or more",
        place="Parametric sensitivity",
        published="one or two orders, for most",
        criterion="6 of 10",
        figure="ci-ranges",
        findings=_counted(walks, lambda ranges: ranges[:, 1] - ranges[:, 0] >= 1, needed=6),
    )


def ci6(controls: Results) -> Claim:
    return Claim(
        id="CI6",
        statement="M1 waits for GO, then has one winner",
        place="After Eq. 10",
        published="stated",
        criterion="95% of trials",
        figure="ci-two-target",
        findings=_shares(
            controls["gates"], lambda row: (row["waits"] >= 0.95, f"{row['waits']:.1%}")
        ),
    )


def ci7(controls: Results) -> Claim:
    def test(row: pd.Series) -> tuple[bool, str]:
        holds = row["pfc_peak"] <= 0.05 and row["ppc_peak"] >= 0.95
        return (
            holds,
            f"a peak in {row['pfc_peak']:.1%} (PFC alone) and {row['ppc_peak']:.1%} (PPC alone)",
        )

    return Claim(
        id="CI7",
        statement="PFC alone cannot excite PMd1; PPC alone can",
        place="After Eq. 8",
        published="stated",
        criterion="no peak, and a peak, in 95% of trials",
        figure="ci-other-tasks",
        findings=_shares(controls["gates"], test),
    )
