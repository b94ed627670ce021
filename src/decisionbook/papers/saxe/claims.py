"""The claims of Saxe & Herbach, judged on the experiments' results."""

import numpy as np
import pandas as pd

from decisionbook.papers.saxe.experiments import WEIGHT_DECAY
from decisionbook.papers.saxe.parameters import PRESETS
from decisionbook.report.claims import Claim, Departure, Finding
from decisionbook.runtime.results import Results, where

DEPARTURES = (
    Departure(
        "Gives no hidden size, coherences, loss or optimiser.",
        "20 units; 3, 6, 12, 24 and 48%; cross-entropy at the last step; 1,500 Adam steps of 32 trials.",
        "The steps and their size were set so that training is quick and agrees with the rule.",
    ),
    Departure(
        "Trains with noise freezing, after Todorov.",
        "Each batch's noise is drawn first, and held fixed while the gradient is taken.",
        "The paper gives no more detail.",
    ),
    Departure(
        "Draws ζ at every synapse.",
        "The reference does. Training draws one Gaussian a unit, with the summed variance.",
        "The distribution is the same.",
    ),
    Departure(
        "Eq. 5 chooses left on a tie.",
        "A tie is settled by lot.",
        "Both earn the same, and zero coherence then gives 50%.",
    ),
    Departure(
        "Shows recordings and choices of monkeys (Figs 2a and 3a).",
        "These panels are left out.",
        "The data of Rorie and Newsome were not available to us.",
    ),
)


def assess(optimum: Results, networks: Results) -> list[Claim]:
    table = networks["networks"]
    curves = np.array([networks[f"curves.{name}"] for name in PRESETS]).mean(axis=1)
    return [
        sa1(optimum),
        sa2(table),
        sa3(curves),
        sa4(curves, optimum),
        sa5(table),
        sa6(table),
        sa7(table),
        sa8(),
    ]


def sa1(optimum: Results) -> Claim:
    gap = np.abs(optimum["binomial"] - optimum["diffusion"]).max()
    return Claim(
        id="SA1",
        statement="At T = 15 the binomial model approximates diffusion",
        place="Fig. 1a",
        published="the curves overlap",
        criterion="largest gap under 0.01",
        figure="sa-fig1",
        findings=(Finding(gap < 0.01, f"{gap:.4f}, exactly"),),
    )


def sa2(table: pd.DataFrame) -> Claim:
    agreement = where(table, reading="noiseless")["agreement"]
    reward = where(table, reading="noisy")["reward"]
    text = (
        f"{agreement.mean():.2%} (worst of {len(agreement)} networks {agreement.min():.2%}), "
        f"and {reward.mean():.2%} (worst {reward.min():.2%})"
    )
    return Claim(
        id="SA2",
        statement="The networks implement the optimal rule",
        place="Section 5",
        published="no values",
        criterion="99% agreement without noise; 98% of the optimal reward with it; on new trials",
        figure="sa-fig3",
        findings=(Finding(agreement.mean() >= 0.99 and reward.mean() >= 0.98, text),),
    )


def sa3(curves: np.ndarray) -> Claim:
    low, right, left, high = curves.swapaxes(0, 1)
    gap = 100 * np.abs(low - high).max()
    shift = 100 * min((right - np.maximum(low, high)).min(), (np.minimum(low, high) - left).min())
    text = f"equal rewards differ by at most {gap:.1f} points; the least shift is {shift:+.1f}"
    return Claim(
        id="SA3",
        statement="Equal rewards give one curve; unequal ones shift it towards the larger",
        place="Fig. 3b",
        published="shown as curves",
        criterion="within 2 points; the shift has the right sign at every coherence",
        figure="sa-fig3",
        findings=(Finding(gap <= 2 and shift > 0, f"{text}, with and without noise"),),
    )


def sa4(curves: np.ndarray, optimum: Results) -> Claim:
    near_zero = curves[..., optimum["fixed"] > 0.5]
    richer = np.minimum(near_zero[:, 1], 1 - near_zero[:, 2])
    quiet, noisy = richer.min(axis=1) if richer.size else (np.nan, np.nan)
    text = f"at least {quiet:.2%} without noise, and {noisy:.2%} with it"
    return Claim(
        id="SA4",
        statement="Near zero coherence unequal rewards fix the choice",
        place="Section 6, Fig. 3b",
        published="the curves go to 0 or 1",
        criterion="over 99% where the rule's threshold passes T",
        figure="sa-fig3",
        findings=(Finding(min(quiet, noisy) > 0.99, text),),
    )


def _present(table: pd.DataFrame, reading: str, kinds: list[str]) -> Finding:
    rows = where(table, reading=reading)
    present = (rows[kinds] > 0).all(axis=1)
    means = " and ".join(f"{rows[kind].mean():.1f}" for kind in kinds)
    return Finding(
        present.mean() >= 0.8, f"in {present.sum()} of {len(rows)} networks, with {means} a network"
    )


def sa5(table: pd.DataFrame) -> Claim:
    return Claim(
        id="SA5",
        statement="Integrators and reverse integrators both appear",
        place="Section 6, Fig. 2b",
        published="two typical patterns",
        criterion="in 80% of networks; define both before counting",
        figure="sa-fig2",
        findings=(_present(table, "noiseless", ["integrator", "reverse"]),),
    )


def sa6(table: pd.DataFrame) -> Claim:
    return Claim(
        id="SA6",
        statement="Noise does not remove the reverse integrators",
        place="Section 6",
        published="stated",
        criterion="present in 80% of noisy networks",
        figure="sa-census",
        findings=(_present(table, "noisy", ["reverse"]),),
    )


def sa7(table: pd.DataFrame) -> Claim:
    def finding(reading: str, changes: tuple[str, ...]) -> Finding:
        seeds = where(table, reading=reading).groupby("seed")[["opposed", "carrying"]].sum()
        share, each = (
            seeds["opposed"].sum() / seeds["carrying"].sum(),
            seeds["opposed"] / seeds["carrying"],
        )
        return Finding(
            share >= 0.8, f"{share:.0%} ({each.min():.0%} to {each.max():.0%} over seeds)", changes
        )

    return Claim(
        id="SA7",
        statement="Motion weights are opposed and equal",
        place="Fig. 4",
        published="aligned with the negative diagonal",
        criterion="80% of the units that carry motion lie within 20° of the negative diagonal",
        figure="sa-fig4",
        findings=(
            finding("noiseless", ()),
            finding("weight decay", (f"a tuned weight decay of {WEIGHT_DECAY}",)),
        ),
    )


def sa8() -> Claim:
    return Claim(
        id="SA8",
        statement="4 of 52 LIP neurons integrate, and none in reverse",
        place="Section 6, Fig. 2a",
        published="4 of 52, and none",
        criterion="not testable without the recordings",
        figure="sa-fig2",
        untestable="The recordings of Rorie and Newsome were not available to us.",
    )
