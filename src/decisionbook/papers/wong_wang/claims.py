"""The claims of Ayers & Krishnamurthy (2008), judged on the experiments' results."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import Z95
from decisionbook.papers.wong_wang.published import ORIGINAL_ALPHA, ORIGINAL_BETA
from decisionbook.report.claims import Claim, Departure, Finding
from decisionbook.runtime.results import Results, where

APPENDIX = ("the parameters of Wong & Wang's 2006 appendix",)

DEPARTURES = (
    Departure(
        "Eq. 5 has a second equals sign, after τ.",
        "τ dI/dt = −(I − I₀) + η √τ σ, as in Wong et al. 2007.",
        "As printed it is not an equation.",
    ),
    Departure(
        "Euler steps for the noise.",
        "The fast back end updates the noise exactly; Brian2 takes Euler steps.",
        "Its SD is then σ/√2 at any step. Euler steps of 0.1 ms make it 1.3% larger.",
    ),
    Departure(
        "Does not say how a rate is read against the threshold.",
        "The mean over the last 50 ms, every 5 ms, as in Wong & Wang 2006.",
        "The first crossing of an unsmoothed noisy rate depends on the time step.",
    ),
    Departure(
        "Gives no starting state and no longest trial.",
        "Trials start at the resting fixed point, and are undecided after 4 s.",
        "Rest is where the report places the circuit between stimuli.",
    ),
    Departure(
        "Fig. 7b averages ten trials, and does not say which.",
        "All trials that the favoured pool won, with a straight line fitted to each epoch.",
        "Mixing winners and losers would measure accuracy instead of rate.",
    ),
)


def assess(
    behaviour: Results, planes: Results, bifurcations: Results, basins: Results, memory: Results
) -> list[Claim]:
    return [
        ww1(planes),
        ww2(planes),
        ww3(behaviour),
        ww4(behaviour),
        ww5(behaviour),
        ww6(bifurcations),
        ww7(memory),
        ww8(memory),
        ww9(basins),
    ]


def ww1(planes: Results) -> Claim:
    kinds = planes["rest.points"]["kind"]
    count, stable = len(kinds), (kinds == "attractor").sum()
    return Claim(
        id="WW1",
        statement="Five fixed points at rest, three stable",
        place="Section 4.0.2, Fig. 4",
        published="5 and 3",
        criterion="exact",
        figure="ww-fig4",
        findings=(Finding((count, stable) == (5, 3), f"{count} fixed points, {stable} stable"),),
    )


def ww2(planes: Results) -> Claim:
    zero, weak = (planes[f"{name}.points"]["kind"].tolist() for name in ("zero", "weak"))
    holds = zero == weak == ["attractor", "saddle", "attractor"]
    return Claim(
        id="WW2",
        statement="A weak stimulus leaves one saddle between two attractors",
        place="Section 4.0.2, Fig. 5",
        published="one saddle, two attractors",
        criterion="exact, at 0 and 6.4%",
        figure="ww-fig5",
        findings=(Finding(holds, f"at 0: {', '.join(zero)}; at 6.4%: {', '.join(weak)}"),),
    )


def _pooled(table: pd.DataFrame, test: Callable[[pd.DataFrame], bool], text: str) -> Finding:
    """Judge the seeds pooled, and say on how many of them alone the test passes."""
    seeds = table[table["reading"].str.startswith("seed")].groupby("reading")
    passes = sum(test(rows) for _, rows in seeds)
    holds = test(where(table, reading="printed"))
    return Finding(holds, f"{text}; holds on {passes} of {len(seeds)} seeds")


def _rises(values: pd.Series, errors: pd.Series) -> bool:
    """Significantly higher at the end than at the start, and never significantly lower."""
    value, error = values.to_numpy(), errors.to_numpy()
    reversals = np.diff(value) < -Z95 * np.hypot(error[1:], error[:-1])
    return bool(value[-1] - value[0] > Z95 * np.hypot(error[0], error[-1]) and not reversals.any())


def ww3(behaviour: Results) -> Claim:
    def test(levels: pd.DataFrame) -> bool:
        error = (levels["accuracy_high"] - levels["accuracy_low"]) / (2 * Z95)
        faster = _rises(-levels["rt_correct"], levels["rt_correct_sem"])
        return _rises(levels["accuracy"], error) and faster

    ends = where(behaviour["levels"], reading="printed").iloc[[0, -1]]
    low, high = (
        f"{row.accuracy:.1%} ({row.accuracy_low:.1%} to {row.accuracy_high:.1%}) and "
        f"{1000 * row.rt_correct:.0f} ± {1000 * Z95 * row.rt_correct_sem:.1f} ms"
        for row in ends.itertuples()
    )
    return Claim(
        id="WW3",
        statement="Accuracy rises and decision time falls with coherence",
        place="Section 4.0.1, Fig. 2",
        published="both monotonic",
        criterion="no significant reversal, 0 to 51.2%",
        figure="ww-fig2",
        findings=(_pooled(behaviour["levels"], test, f"from {low} to {high}"),),
    )


def ww4(behaviour: Results) -> Claim:
    def test(fits: pd.DataFrame) -> bool:
        fit = fits.iloc[0]
        near_alpha = abs(fit["alpha"] - ORIGINAL_ALPHA) <= 0.015
        return bool(near_alpha and abs(fit["beta"] - ORIGINAL_BETA) <= 0.3)

    fit = where(behaviour["weibull"], reading="printed").iloc[0]
    text = (
        f"α {fit['alpha']:.2%} ({fit['alpha_low']:.2%} to {fit['alpha_high']:.2%}), "
        f"β {fit['beta']:.2f} ({fit['beta_low']:.2f} to {fit['beta_high']:.2f})"
    )
    return Claim(
        id="WW4",
        statement="The psychometric curve matches the original's",
        place="Section 4.0.1, Fig. 2",
        published=f"α {ORIGINAL_ALPHA:.1%}, β {ORIGINAL_BETA} (Wong & Wang 2006)",
        criterion="α within 1.5 points, β within 0.3",
        figure="ww-fig2",
        findings=(_pooled(behaviour["weibull"], test, text),),
    )


def error_lags(levels: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Error minus correct time from 3.2 to 12.8%, and its 95% half-width, in ms."""
    rows = levels[levels["coherence"].between(0.032, 0.128)]
    error = np.hypot(rows["rt_error_sem"], rows["rt_correct_sem"])
    return 1000 * (rows["rt_error"] - rows["rt_correct"]), 1000 * Z95 * error


def ww5(behaviour: Results) -> Claim:
    def test(levels: pd.DataFrame) -> bool:
        return bool((np.diff(error_lags(levels)[0], prepend=0) > 0).all())

    lags = zip(*error_lags(where(behaviour["levels"], reading="printed")), strict=True)
    text = ", ".join(f"{lag:.0f} ± {error:.0f}" for lag, error in lags) + " ms"
    return Claim(
        id="WW5",
        statement="Errors are slower, more so as coherence rises",
        place="Section 4.0.2",
        published="no values",
        criterion="error minus correct time positive and rising, 3.2 to 12.8%",
        figure="ww-fig2",
        findings=(_pooled(behaviour["levels"], test, text),),
    )


def describe_critical(coherence: float) -> str:
    return "never, even at 100%" if np.isnan(coherence) else f"at {coherence:.2%}"


def ww6(bifurcations: Results) -> Claim:
    printed, *_, appendix = bifurcations["critical"]["coherence"]
    return Claim(
        id="WW6",
        statement="Above 70% the losing attractor is annihilated",
        place="Section 4.0.2, Fig. 6",
        published="70%",
        criterion="critical coherence 65 to 75%",
        figure="ww-fig6",
        findings=tuple(
            Finding(0.65 <= value <= 0.75, describe_critical(value), changes)
            for value, changes in ((printed, ()), (appendix, APPENDIX))
        ),
    )


def ww7(memory: Results) -> Claim:
    seeds = where(memory["kept"], reading="printed")
    trials, decided, kept = seeds[["trials", "decided", "kept"]].sum()
    share, worst = kept / max(decided, 1), (seeds["kept"] / seeds["decided"]).min()
    text = (
        f"{share:.2%} of {decided:,} decided trials (worst of {len(seeds)} seeds {worst:.2%}); "
        f"{trials - decided:,} more were undecided when the motion ended"
    )
    return Claim(
        id="WW7",
        statement="The choice persists without a stimulus",
        place="Section 4.0.3, Fig. 7a",
        published="activity is maintained",
        criterion="95% of decided trials keep their winner for 2 s",
        figure="ww-fig7",
        findings=(Finding(share >= 0.95, text),),
    )


def epoch_slopes(memory: Results, reading: str) -> pd.DataFrame:
    """The winner's rate against coherence, in Hz per 100%, as seeds × epochs."""
    groups = where(memory["epochs"], reading=reading).groupby(["seed", "epoch"])
    return groups.apply(lambda rows: np.polyfit(rows["coherence"], rows["winner"], 1)[0]).unstack()


def ww8(memory: Results) -> Claim:
    def test(slopes: pd.Series) -> bool:
        # A changed circuit may never decide at some level, which leaves the slopes NaN.
        return bool(slopes[0.5] == slopes.max() and abs(slopes.iloc[-1]) < slopes[0.5] / 10)

    def finding(reading: str, changes: tuple[str, ...]) -> Finding:
        slopes = epoch_slopes(memory, reading)
        first, second, *_, last = (f"{s.mean():z.1f} ± {s.std():.1f}" for _, s in slopes.items())
        text = (
            f"{first}, {second} and {last} Hz per 100% in the first, second and last epoch; "
            f"holds on {slopes.apply(test, axis=1).sum()} of {len(slopes)} seeds"
        )
        return Finding(test(slopes.mean()), text, changes)

    return Claim(
        id="WW8",
        statement="Rates depend on coherence most at 0.5-1 s, and little late in the delay",
        place="Section 4.0.3, Fig. 7b",
        published="largest at 0.5-1 s",
        criterion="that epoch has the largest slope; the last is under a tenth of it",
        figure="ww-fig7",
        findings=(
            finding("printed", ()),
            finding("wong2006", APPENDIX),
            finding("printed, windowed", ("rates delayed by the read-out's window",)),
        ),
    )


def ww9(basins: Results) -> Claim:
    rows = where(basins["areas"], reading="printed")
    areas = ", ".join(f"{area:.3f}" for area in rows["area"])
    text = f"{areas} of the plane from 0 to 100%, each to about {rows['error'].max():.4f}"
    return Claim(
        id="WW9",
        statement="The correct attractor's basin grows with coherence",
        place="Section 4.0.2, Fig. 6",
        published="no values",
        criterion="area rises at every level",
        figure="ww-basins",
        findings=(Finding(bool((np.diff(rows["area"]) > 0).all()), text),),
    )
