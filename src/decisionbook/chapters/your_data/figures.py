"""The chapter's figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import BROWN, GREY, INK, OURS, PURPLE, RED
from decisionbook.analysis.psychometrics import Z95
from decisionbook.chapters.your_data.known_truths import PLAIN
from decisionbook.chapters.your_data.neurons import LIP
from decisionbook.chapters.your_data.real_data import ANY_REGIME, COMMITTING, FAST
from decisionbook.chapters.your_data.results import Neurons, RealData, Recovery
from decisionbook.chapters.your_data.subjects import TRUTH
from decisionbook.fitting import drawing
from decisionbook.runtime.results import where

_COLOURS = {look["label"]: look["color"] for look in drawing.LOOKS.values()}
_COLOURS |= {COMMITTING: PURPLE, FAST: BROWN, ANY_REGIME: RED}
_MARKERS = dict(zip(_COLOURS, "osD^>v", strict=True))
_SHORT = {LIP: LIP, COMMITTING: "Usual search", FAST: "Fast circuit", ANY_REGIME: "Any regime"}


def _draw_differences(ax: Axes, table: pd.DataFrame, group: str, value: str = "difference") -> None:
    """A row for each group, from the top down, with a point for each of its models."""
    groups, models = list(dict.fromkeys(table[group])), list(dict.fromkeys(table["model"]))
    for model, shift in zip(models, np.linspace(-0.3, 0.3, len(models)), strict=True):
        rows = where(table, model=model)
        ax.errorbar(
            rows[value],
            rows[group].map(groups.index) + shift,
            xerr=Z95 * rows["standard_error"] if value == "difference" else None,
            fmt=_MARKERS[model],
            color=_COLOURS[model],
            elinewidth=1,
            label=model,
        )
    ax.axvline(0 if value == "difference" else 1, color=GREY, lw=1, zorder=0, label="_alike")
    ax.set_yticks(range(len(groups)), groups)
    ax.set_ylim(len(groups) - 0.5, -0.5)


@style.styled
def real_scores(real_data: RealData) -> Figure:
    figure, ax = style.panels(height=4.8)
    _draw_differences(ax, real_data.scores, "subject")
    ax.set_xlabel("Held-out log-likelihood a trial, less generalised diffusion's (right is better)")
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def instructions(real_data: RealData) -> Figure:
    figure, axes = style.panels(1, 4, height=3.4, sharey=True)
    columns = ("difference", "threshold", "sensitivity", "delay")
    for ax, column in zip(axes, columns, strict=True):
        _draw_differences(ax, real_data.instructions, "subject", column)
        ax.set_xlabel(
            "Held-out log-likelihood\na trial"
            if ax is axes[0]
            else "Accuracy blocks /\nspeed blocks"
        )
    axes[0].set_ylabel("Subject")
    style.letter(axes, "Gain", "Threshold", "Sensitivity", "Non-decision time")
    style.shared_legend(figure)
    return figure


@style.styled
def recovered(recovery: Recovery) -> Figure:
    figure, axes = style.panels(2, 3, height=5.2)
    for ax, (name, usual) in zip(axes.flat, TRUTH.items(), strict=True):
        rows = where(recovery.estimates, case=PLAIN, parameter=name).sort_values("truth")
        reach = np.abs([rows["value"] - rows["low"], rows["high"] - rows["value"]])
        look = {"fmt": "o", "color": OURS, "elinewidth": 1, "label": "_subjects"}
        ax.errorbar(rows["truth"], rows["value"], reach, **look)
        ax.plot(rows["truth"], rows["truth"], color=GREY, label="_exact")
        ax.set(
            title=name, xlabel="True", ylabel="Fitted", yscale="log", ylim=(usual / 4, 4 * usual)
        )
        ax.set_yticks(usual * np.array([0.25, 0.5, 1, 2, 4]))
        ax.yaxis.set(major_formatter=StrMethodFormatter("{x:.3g}"), minor_formatter=NullFormatter())
    return figure


@style.styled
def contest(recovery: Recovery) -> Figure:
    names = {model: look["label"] for model, look in drawing.LOOKS.items()}
    table, (figure, ax) = recovery.contest, style.panels(height=3.2)
    named = table.assign(model=table["model"].map(names), truth=table["truth"].map(names))
    _draw_differences(ax, named, "truth")
    ax.set(
        xlabel="Held-out log-likelihood a trial, less the true model's (right is better)",
        ylabel="The trials come from",
    )
    style.shared_legend(figure)
    return figure


@style.styled
def neurons(build_up: Neurons) -> Figure:
    figure, axes = style.panels(4, 4, height=8)
    for row, (model, name) in zip(axes, _SHORT.items(), strict=True):
        groups = where(build_up.rates, model=model).groupby("subject")
        for (start, end), (subject, rates) in zip(row.reshape(2, 2), groups, strict=True):
            for ax, zero in ((start, "start"), (end, "end")):
                _draw_rates(ax, where(rates, aligned_to=zero))
                # Every panel has its words, for the figure's table. The edges show them.
                ax.set_title(str(subject), visible=name == LIP and ax is start)
                ax.set_xlabel(f"Time from the {zero} (s)", visible=ax in axes[-1])
                ax.set_ylabel(f"{name}\nRate (Hz)", visible=ax is row[0])
            end.sharey(start)
            end.autoscale(axis="y")
            end.tick_params(labelleft=False)
            start.set(xlim=(0, 0.6))
            end.set(xlim=(-0.6, 0))
    style.shared_legend(figure, columns=6)
    return figure


def _draw_rates(ax: Axes, rates: pd.DataFrame) -> None:
    groups = rates.groupby("coherence")
    for (_, rows), colour in zip(groups, style.shades(len(groups)), strict=True):
        label = style.percent(rows["coherence"].iloc[0])
        ax.plot(rows["time"], rows["rate"], color=colour, lw=1.2, label=label)


@style.styled
def bands(recovery: Recovery) -> Figure:
    figure, axes = style.panels(1, 2, height=3.6, sharey=True)
    groups = recovery.bands.groupby("case", sort=False)
    for ax, (_, rows) in zip(axes, groups, strict=True):
        shares = 100 * rows[["truth", "fitted", "low", "high"]].sort_values("truth")
        places = 1 + np.arange(len(shares))
        ax.vlines(places, shares["low"], shares["high"], OURS, lw=4, alpha=0.35, label="band")
        ax.plot(places, shares["fitted"], "_", color=OURS, label="best fit")
        ax.plot(places, shares["truth"], ".", color=INK, label="truth")
        ax.set(xlabel="Subject, in order of the truth")
        ax.locator_params(axis="x", integer=True)
    axes[0].set(ylabel="Choices of the stimulated pool (%)")
    style.letter(axes, *(str(case).capitalize() for case, _ in groups))
    style.shared_legend(figure)
    return figure
