"""The figures of the verdicts. `name` is what to call the reconstruction, or a reader's own model."""

from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    OURS,
    PUBLISHED,
    RED,
)
from decisionbook.chapters.cisek import fenced, published
from decisionbook.chapters.cisek.measures import robustness, timing
from decisionbook.chapters.cisek.readings import KEEPS_EQ3, RECONSTRUCTION, protocol_for
from decisionbook.chapters.cisek.results import (
    Controls,
    Fenced,
    ReactionTimes,
    Sensitivity,
    StepSizes,
    Sweeps,
    Walks,
)
from decisionbook.runtime.results import where

_NAME = "reconstruction"


@style.styled
def chance(controls: Controls, name: str = _NAME) -> Figure:
    figure, ax = style.panels(height=3.0)
    table = controls.passes
    groups = table["reading"].replace(RECONSTRUCTION, name.replace("recon", "recon-"))
    bars = (
        ("red", "Eq. 11, red cued", RED),
        ("blue", "Eq. 11, blue cued", BLUE),
        ("both", "strict", INK),
    )
    for shift, (column, label, colour) in enumerate(bars, -1):
        drawn = ax.bar(
            table.index + 0.27 * shift, 100 * table[column], 0.25, color=colour, label=label
        )
        ax.bar_label(drawn, fmt="%.0f", size=7)
    ax.set_xticks(table.index, [fill(group, 11) for group in groups], size=8.5)
    ax.set(ylabel="Networks that pass (%)", ylim=(0, 110))
    ax.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure


@style.styled
def times(reaction_times: ReactionTimes, name: str = _NAME) -> Figure:
    figure, axes = style.panels(1, 3, height=3.3, width_ratios=[3, 3, 4])
    axes[1].sharey(axes[0])
    _draw_means(axes[0], reaction_times.numbers, name)
    _draw_means(axes[1], reaction_times.spans, name)
    axes[0].set(xlabel="Targets", ylabel="Reaction time (ms)")
    axes[1].set(xlabel="Targets, and their span")
    _draw_decisions(axes[2], reaction_times.decision_times)
    style.letter(axes, "Number", "Span", "Strength of the cue")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _draw_means(ax: Axes, table: pd.DataFrame, name: str) -> None:
    looks = (
        ("printed", "as printed", ORANGE, "s--"),
        (RECONSTRUCTION, name, OURS, "o-"),
        ("no competition", "no competition (null)", GREY, "^:"),
    )
    for reading, label, colour, marks in looks:
        rows = where(table, reading=reading)
        error = 1.96 * rows["sd"] / np.sqrt(rows["timed"])
        label += "" if rows["timed"].any() else ": no reach"
        places = np.arange(len(rows))
        ax.errorbar(places, 1000 * rows["mean"], 1000 * error, fmt=marks, color=colour, label=label)
        few = (rows["timed"] < rows["trials"] / 2).to_numpy()
        (hollow,) = ax.plot(places[few], 1000 * rows["mean"][few], marks[0], color=colour)
        hollow.set(mfc="white", zorder=3, label=f"_{label}, where most trials have no reach")
    ax.set_xticks(places, rows["condition"].str.replace(", ", "\n"))
    ax.set_xlim(-0.4, len(rows) - 0.6)


def _draw_decisions(ax: Axes, decision_times: np.ndarray) -> None:
    latest = np.nan_to_num(decision_times, nan=timing.LONGEST_DECISION).max()
    clock = np.arange(0, latest + 0.3, 0.02) + 0.005  # between the time steps
    colours = style.shades(len(decision_times))
    for share, found, colour in zip(timing.CUE_SHARES, decision_times, colours, strict=True):
        ax.plot(clock, 100 * (found[:, None] <= clock).mean(axis=0), color=colour, label=share)
    ax.set(xlabel="Time since the cue (s)", ylabel="Trials decided (%)", ylim=(-3, 103))
    ax.legend(loc="lower right", title="Cue")


@style.styled
def many_ranges(walks: Walks, name: str = _NAME) -> Figure:
    figure, ax = style.panels(height=4.6)
    table, rows = published.TABLE_S1, np.arange(len(published.TABLE_S1))
    start = table["start"].to_numpy()
    theirs = table[["low", "high"]].to_numpy().T / start
    ax.hlines(rows - 0.28, *theirs, PUBLISHED, lw=4, label="Table S1")
    for reading, colour, top, label in (
        (RECONSTRUCTION, OURS, -0.14, name),
        ("coin", ORANGE, 0.16, "a coin in place of the model"),
    ):
        for number, ends in enumerate(10 ** walks.sets[reading].ranges[:5] / start):
            ax.hlines(rows + top + 0.055 * number, *ends, colour, lw=0.9, label=label)
    ax.axvline(1, color=GREY, lw=0.8, label="_starting value")
    ax.set_yticks(rows, table["symbol"])
    ax.set(xscale="log", xlabel="Successful values, as multiples of the start")
    ax.yaxis.set_inverted(True)
    style.shared_legend(figure)
    return figure


@style.styled
def steps(step_sizes: StepSizes, walks: Walks, name: str = _NAME) -> Figure:
    figure, axes = style.panels(1, 2, height=3.2)
    chosen = protocol_for(walks.parameters).step_size
    theirs = {"successes": published.SUCCESSES, "dead_ends": published.DEAD_ENDS}
    for ax, column in zip(axes, theirs, strict=True):
        others = step_sizes.counts
        ax.plot(
            100 * others["step_size"],
            others[column],
            "D",
            color=GREY,
            alpha=0.7,
            ms=4,
            label=f"{name}, other steps",
        )
        for reading, label, marker, colour, shift in (
            (RECONSTRUCTION, name, "o", OURS, 0.9),
            ("10 ms", "the same, at 10 ms", "x", INK, 1.0),
            (KEEPS_EQ3, KEEPS_EQ3, "^", ORANGE, 1.11),
        ):
            counts = walks.sets[reading].counts[column]
            places = np.full(len(counts), 100 * chosen * shift)
            ax.plot(places, counts, marker, color=colour, alpha=0.7, label=label)
        ax.axhline(theirs[column], color=PUBLISHED, ls="--", label="published")
        ax.set(xscale="log", xlabel="Largest step (%)", ylabel="In 10,000 simulations")
        ticks = 100 * np.unique([chosen, *others["step_size"]])
        ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        ax.minorticks_off()
    style.letter(axes, "Successes", "Dead-ends")
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def fences(found: Fenced) -> Figure:
    figure, (counts, edges) = style.panels(1, 2, height=4.0)
    for (model, rows), marker in zip(found.tried.groupby("model"), "osD^v>", strict=False):
        counts.plot(rows["successes"], rows["dead_ends"], marker, ms=5, alpha=0.8, label=model)
    counts.plot(published.SUCCESSES, published.DEAD_ENDS, "*", color=INK, ms=14, label="published")
    counts.set(xlabel="Successes", ylabel="Dead-ends")
    ratios = fenced.edge_ratios(found.sets[RECONSTRUCTION].ranges)
    symbols, words = published.TABLE_S1["symbol"], {"low": "least", "high": "greatest"}
    ratios.columns = pd.Index(f"{words[end]} {symbols[name]}" for name, end in fenced.EDGES)
    style.strips(edges, ratios.melt(), "variable", "value", "walks")
    edges.axvspan(1 / fenced.NEAR, fenced.NEAR, color=PUBLISHED, alpha=0.18, lw=0)
    edges.set(xscale="log", xlabel="Ours, as a multiple of Table S1's")
    edges.set_xticks([0.5, 1, 2, 4, 8], ["0.5", "1", "2", "4", "8"])
    edges.minorticks_off()
    style.letter((counts, edges), "Chosen on the counts", "Tested on the edges")
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def where_it_works(sweeps: Sweeps) -> Figure:
    figure, axes = style.panels(2, 5, height=4.2, sharey=True)
    for ax, (name, theirs) in zip(axes.flat, published.TABLE_S1.iterrows(), strict=True):
        ends = [theirs["low"], theirs["high"]]
        ax.axvspan(*ends, color=PUBLISHED, alpha=0.18, lw=0, label="Table S1's range")
        ax.axvline(theirs["start"], color=GREY, lw=0.8, label="starting value")
        for others, colour in zip(robustness.OTHERS, (OURS, ORANGE), strict=True):
            rows = where(sweeps.shares, parameter=name, others=others)
            ax.plot(rows["value"], 100 * rows["share"], color=colour, label=f"the others {others}")
        ax.set(xscale="log", xlabel=theirs["symbol"], ylim=(-3, 103))
        ax.set_xticks(ends, [f"{end:.2g}" for end in ends])
        ax.minorticks_off()
    for ax in axes[:, 0]:
        ax.set(ylabel="Pass both cues (%)")
    style.shared_legend(figure, columns=2)
    return figure


@style.styled
def sobol(sensitivity: Sensitivity) -> Figure:
    figure, ax = style.panels(height=3.0)
    table = sensitivity.sobol
    for shift, column, label in ((-0.2, "first", "alone"), (0.2, "total", "with all interactions")):
        ax.bar(
            table.index + shift,
            table[column],
            0.38,
            yerr=1.96 * table[f"{column}_error"],
            error_kw={"label": f"_{label}, 95% interval"},
            label=label,
        )
    ax.set_xticks(table.index, [*published.TABLE_S1["symbol"], "chance"])
    ax.set(ylabel="Share of the score's variance")
    ax.legend()
    return figure
