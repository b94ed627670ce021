"""Fits over their data, for the report and the chapter."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import GREEN, GREY, INK, ORANGE, OURS
from decisionbook.analysis.portraits import Portrait
from decisionbook.analysis.psychometrics import Z95, wilson
from decisionbook.fitting.predictions import Prediction

Looks = dict[str, dict[str, Any]]
LOOKS: Looks = {
    "wong-wang": {"color": OURS, "label": "circuit"},
    "ddm": {"color": ORANGE, "label": "plain diffusion"},
    "gddm": {"color": GREEN, "label": "generalised diffusion", "ls": "--"},
}
WITH_SAMPLES = {"wong-wang": "circuit", "ddm": "perfect integrator", "gddm": "leaky or amplifying"}
_SAMPLED: Looks = {name: LOOKS[name] | {"label": label} for name, label in WITH_SAMPLES.items()}
_MOST_PANELS = 12


@style.styled
def curves(fits: Mapping[str, Prediction], sided: bool = True, sampled: bool = False) -> Figure:
    """`fits` are by model, of the same trials. Unless they are `sided`, +1 means correct."""
    first = next(iter(fits.values()))
    timed = bool(first.times.size)
    figure, axes = style.panels(1, 1 + timed, height=3.6, squeeze=False)
    _draw_choices(axes[0, 0], fits, first, _SAMPLED if sampled else LOOKS)
    axes[0, 0].set(ylabel="Choice +1 (%)" if sided else "Correct (%)", ylim=(-3, 103))
    if timed:
        _draw_quantiles(axes[0, 1], fits, first)
        style.letter(axes[0], "Choices", "Times: 10th, 50th and 90th percentiles")
    for ax in axes[0]:
        ax.set_xlabel("Signed coherence (%)" if sided else "Coherence (%)")
    style.shared_legend(figure)
    return figure


def _draw_choices(
    ax: Axes, fits: Mapping[str, Prediction], first: Prediction, looks: Looks
) -> None:
    count = first.counts.sum(axis=1)
    share = first.counts[:, 1] / count
    reach = np.abs(np.array(wilson(share, count)) - share)
    for name, fitted in fits.items():
        ax.plot(100 * fitted.levels, 100 * fitted.p_plus, marker=".", **looks[name])
    ax.errorbar(
        100 * first.levels,
        100 * share,
        100 * reach,
        fmt="s",
        color=INK,
        ms=3.5,
        lw=1,
        label="trials",
    )


def _draw_quantiles(ax: Axes, fits: Mapping[str, Prediction], first: Prediction) -> None:
    for name, fitted in fits.items():
        ax.plot(100 * fitted.levels, fitted.quantiles, marker=".", lw=1.2, **LOOKS[name])
    for observed, marker in zip(first.observed_quantiles.T, "vs^", strict=True):
        ax.plot(100 * first.levels, observed, marker, color=INK, ms=3.5)
    ax.set_ylabel("Reaction time (s)")


@style.styled
def distributions(fits: Mapping[str, Prediction], sided: bool = True) -> Figure:
    """A panel a level; of many, an even selection."""
    first = next(iter(fits.values()))
    shown = np.unique(np.linspace(0, len(first.levels) - 1, _MOST_PANELS).round().astype(int))
    columns = min(4 if len(shown) > 6 else 3, len(shown))
    rows = -(-len(shown) // columns)
    figure, axes = style.panels(rows, columns, height=1.2 + 1.6 * rows, squeeze=False)
    for ax, level in zip(axes.flat, shown, strict=False):
        for choice, sign in enumerate((-1, 1)):
            heights = sign * first.histograms[level, choice]
            ax.stairs(heights, first.edges, fill=True, color=GREY, alpha=0.5, label="trials")
            for name, fitted in fits.items():
                ax.plot(fitted.times, sign * fitted.density[level, choice], lw=1.1, **LOOKS[name])
        ax.set(title=f"{100 * first.levels[level]:.3g}%", xlim=first.edges[[0, -1]])
    for ax in axes.flat[len(shown) :]:
        ax.set_axis_off()
    for ax in axes.flat[len(shown) - columns : len(shown)]:
        ax.set_xlabel("Reaction time (s)")
    sides = "choice +1 up, -1 down" if sided else "correct up, errors down"
    figure.supylabel(f"Density (1/s): {sides}", size=9.5)
    style.shared_legend(figure)
    return figure


def draw_weights(ax: Axes, subject: pd.DataFrame, models: Mapping[str, Any]) -> None:
    """`subject` is a table of temporal weights, and `models` holds each model's."""
    ax.axhline(0, color=GREY, lw=0.8, label="_no weight")
    for name, weights in models.items():
        ax.plot(subject["sample"], weights, marker=".", **_SAMPLED[name])
    reach = Z95 * subject["standard_error"]
    ax.errorbar(
        subject["sample"],
        subject["weight"],
        reach,
        fmt="s",
        color=INK,
        ms=3.5,
        lw=1,
        label="trials",
    )
    ax.set(xlabel="Sample", ylabel="Weight (log odds for a unit)")
    ax.locator_params(axis="x", integer=True)


@style.styled
def weights(model: str, table: pd.DataFrame) -> Figure:
    figure, ax = style.panels(height=3.4)
    draw_weights(ax, table, {model: table["model_weight"]})
    style.shared_legend(figure)
    return figure


@style.styled
def plane(weakest: Portrait, strongest: Portrait) -> Figure:
    figure, axes = style.panels(1, 2, height=4.4)
    for ax, portrait in zip(axes, (weakest, strongest), strict=True):
        plots.phase_plane(portrait, ax=ax)
    style.letter(axes, "Weakest coherence", "Strongest coherence")
    style.shared_legend(figure)
    return figure
