"""The claims of Ayers & Krishnamurthy (2008), judged on the experiments' results."""

from functools import partial

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import Z95
from decisionbook.chapters.wong_wang.claims.curves import curve_near
from decisionbook.chapters.wong_wang.published import (
    FULL_ALPHA,
    FULL_BETA,
    REDUCED_ALPHA,
    REDUCED_BETA,
)
from decisionbook.chapters.wong_wang.results import Basins, Behaviour, Bifurcations, Memory, Planes
from decisionbook.report import resampling
from decisionbook.report.claims import Claim, Finding, Reconstruction, judge, sampled
from decisionbook.runtime.results import where

RECONSTRUCTION = Reconstruction(
    "Ayers & Krishnamurthy 2008",
    "wong2006",
    ("the parameters of Wong & Wang's 2006 appendix", "that paper's 50 ms read-out window"),
)
_NULLS = {
    "no excitation": "no recurrent excitation",
    "coin": "the motion ignored",
    "diffusion": "diffusion between fixed bounds",
}

_judged = partial(judge, RECONSTRUCTION, _NULLS)


def _kinds(planes: Planes, reading: str, plane: str) -> list[str]:
    return where(planes.kinds, reading=reading, plane=plane)["kind"].tolist()


def ww1(planes: Planes) -> Claim:
    def test(reading: str) -> Finding:
        kinds = _kinds(planes, reading, "rest")
        count, stable = len(kinds), kinds.count("attractor")
        return Finding((count, stable) == (5, 3), f"{count} in all, {stable} stable")

    return Claim(
        id="WW1",
        statement="Five fixed points at rest, three stable",
        place="Section 4.0.2, Fig. 4",
        published="5 and 3",
        criterion="exact",
        figure="ww-fig4",
        **_judged(test, "no excitation"),
    )


def ww2(planes: Planes) -> Claim:
    def test(reading: str) -> Finding:
        zero, weak = (_kinds(planes, reading, plane) for plane in ("zero", "weak"))
        holds = zero == weak == ["attractor", "saddle", "attractor"]
        return Finding(holds, f"at 0, {', '.join(zero)}; at 6.4%, {', '.join(weak)}")

    return Claim(
        id="WW2",
        statement="A weak stimulus leaves one saddle between two attractors",
        place="Section 4.0.2, Fig. 5",
        published="one saddle, two attractors",
        criterion="exact, at 0 and 6.4%",
        figure="ww-fig5",
        **_judged(test, "no excitation"),
    )


def _rises(values: pd.Series, errors: pd.Series, label: str) -> np.ndarray:
    """Significantly higher at the end than at the start, and never significantly lower."""
    value, error = resampling.of_means(values, errors, label), errors.to_numpy(float)
    reversals = np.diff(value) < -Z95 * np.hypot(error[1:], error[:-1])
    return (value[:, -1] - value[:, 0] > Z95 * np.hypot(error[0], error[-1])) & ~reversals.any(
        axis=1
    )


def _listed(coherences: pd.Series) -> str:
    return ", ".join(f"{100 * level:g}%" for level in coherences.round(6).unique())


def ww3(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        levels = where(behaviour.levels, reading=reading)
        if len(silent := levels["coherence"][levels["accuracy"].isna()]):
            return Finding(False, f"the circuit never decides at {_listed(silent)}")
        error = (levels["accuracy_high"] - levels["accuracy_low"]) / (2 * Z95)
        faster = _rises(-levels["rt_correct"], levels["rt_correct_sem"], "time")
        low, high = (
            f"{row.accuracy:.1%} ({row.accuracy_low:.1%} to {row.accuracy_high:.1%}) and "
            f"{1000 * row.rt_correct:.0f} ± {1000 * Z95 * row.rt_correct_sem:.1f} ms"
            for row in levels.iloc[[0, -1]].itertuples()
        )
        return sampled(
            _rises(levels["accuracy"], error, "accuracy") & faster, f"from {low} to {high}"
        )

    return Claim(
        id="WW3",
        statement="Accuracy rises and decision time falls with coherence",
        place="Section 4.0.1, Fig. 2",
        published="both monotonic",
        criterion="no significant reversal, 0 to 51.2%",
        figure="ww-fig2",
        **_judged(test, "coin", "windowed"),
    )


def ww4(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        fit = where(behaviour.weibull, reading=reading).iloc[0]
        return curve_near(fit, (FULL_ALPHA, FULL_BETA), (0.015, 0.3))

    return Claim(
        id="WW4",
        statement="The psychometric curve matches the full spiking model's",
        place="Section 4.0.1, Fig. 2",
        published=f"α {FULL_ALPHA:.1%}, β {FULL_BETA} (Wang 2002); the reduced model of Wong & Wang "
        f"2006 has α {REDUCED_ALPHA:.1%}, β {REDUCED_BETA}",
        criterion="α within 1.5 points, β within 0.3, of the full model's",
        figure="ww-fig2",
        **_judged(test, "coin", "windowed"),
    )


def ww5(behaviour: Behaviour) -> Claim:
    def test(reading: str) -> Finding:
        levels = where(behaviour.levels, reading=reading)
        rows = levels[levels["coherence"].between(0.032, 0.128)]
        lags = 1000 * (rows["rt_error"] - rows["rt_correct"])
        if lags.isna().any():
            which = _listed(rows["coherence"][lags.isna()])
            return Finding(False, f"the circuit never decides, or never errs, at {which}")
        reach = 1000 * Z95 * np.hypot(rows["rt_error_sem"], rows["rt_correct_sem"])
        text = ", ".join(f"{lag:z.0f} ± {r:.0f}" for lag, r in zip(lags, reach, strict=True))
        drawn = resampling.of_means(lags, reach / Z95)
        return sampled((np.diff(drawn, prepend=0) > 0).all(axis=1), f"{text} ms")

    return Claim(
        id="WW5",
        statement="Errors are slower, more so as coherence rises",
        place="Section 4.0.2",
        published="no values",
        criterion="error minus correct time positive and rising, 3.2 to 12.8%",
        figure="ww-fig2",
        **_judged(test, "diffusion", "windowed"),
    )


def describe_critical(row: pd.Series) -> str:
    if np.isnan(row["coherence"]):
        return "never, even at 100%" if row["can_err"] else "there is none to vanish"
    return f"at {row['coherence']:.2%}"


def ww6(bifurcations: Bifurcations) -> Claim:
    def test(reading: str) -> Finding:
        row = where(bifurcations.critical, reading=reading).iloc[0]
        return Finding(bool(0.65 <= row["coherence"] <= 0.75), describe_critical(row))

    return Claim(
        id="WW6",
        statement="Above 70% the losing attractor is annihilated",
        place="Section 4.0.2, Fig. 6",
        published="70%",
        criterion="critical coherence 65 to 75%",
        figure="ww-fig6",
        **_judged(test, "no excitation"),
    )


def ww7(memory: Memory) -> Claim:
    def test(reading: str) -> Finding:
        seeds = where(memory.counts, reading=reading)
        trials, decided, remembered = seeds[["trials", "decided", "remembered"]].sum()
        if not decided:
            return Finding(False, "the circuit never decides during the motion")
        worst = (seeds["remembered"] / seeds["decided"]).min()
        return sampled(
            resampling.of_shares(remembered / decided, decided) >= 0.95,
            f"{remembered / decided:.2%} of {decided:,} decided trials (worst of {len(seeds)} seeds "
            f"{worst:.2%}), with {trials - decided:,} more undecided when the motion ended",
        )

    return Claim(
        id="WW7",
        statement="The choice persists without a stimulus",
        place="Section 4.0.3, Fig. 7a",
        published="activity is maintained",
        criterion="95% of decided trials keep their winner for 2 s",
        figure="ww-fig7",
        **_judged(test, "no excitation", "windowed"),
    )


def epoch_slopes(memory: Memory, reading: str, pool: str = "winner") -> pd.DataFrame:
    """The winner's or the loser's rate against coherence, in Hz per 100%, as seeds × epochs."""
    groups = where(memory.epochs, reading=reading).groupby(["seed", "epoch"])[["coherence", pool]]
    return groups.apply(lambda rows: np.polyfit(rows["coherence"], rows[pool], 1)[0]).unstack()


def ww8(memory: Memory) -> Claim:
    def test(reading: str) -> Finding:
        rows = where(memory.epochs, reading=reading)
        if len(silent := rows["coherence"][rows["winner"].isna()]):
            return Finding(False, f"the circuit never decides in time at {_listed(silent)}")
        slopes = epoch_slopes(memory, reading)
        first, second, *_, last = (f"{s.mean():z.1f} ± {s.sem():.2f}" for _, s in slopes.items())
        drawn = resampling.of_means(slopes.mean(), slopes.sem())
        return sampled(
            (drawn.argmax(axis=1) == 1) & (np.abs(drawn[:, -1]) < drawn[:, 1] / 10),
            f"{first}, {second} and {last} Hz per 100% in the first, second and last epoch",
        )

    return Claim(
        id="WW8",
        statement="Rates depend on coherence most at 0.5-1 s, and little late in the delay",
        place="Section 4.0.3, Fig. 7b",
        published="largest at 0.5-1 s",
        criterion="that epoch has the largest slope; the last is under a tenth of it",
        figure="ww-fig7",
        **_judged(test, "no excitation", "windowed"),
    )


def ww9(basins: Basins) -> Claim:
    def test(reading: str) -> Finding:
        rows = where(basins.areas, reading=reading)
        areas = ", ".join(f"{area:.3f}" for area in rows["area"])
        text = f"{areas} of the plane from 0 to 100%, each to about {rows['error'].max():.4f}"
        return Finding(bool((np.diff(rows["area"]) > 0).all()), text)

    return Claim(
        id="WW9",
        statement="The correct attractor's basin grows with coherence",
        place="Section 4.0.2, Fig. 6",
        published="no values",
        criterion="area rises at every level",
        figure="ww-basins",
        **_judged(test, "no excitation"),
    )
