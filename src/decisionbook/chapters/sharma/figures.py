"""The figures of the verdicts. `name` is what a figure calls the reconstruction, or a reader's model."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    BLUE,
    GREY,
    INK,
    MONKEY,
    ORANGE,
    OURS,
    PUBLISHED,
    PURPLE,
    RED,
)
from decisionbook.chapters.sharma import published, searches
from decisionbook.chapters.sharma.measures import likeness, population
from decisionbook.chapters.sharma.results import (
    Beyond,
    Edges,
    Inside,
    Networks,
    Rnn,
)
from decisionbook.models.mante_rnn.parameters import COHERENCES
from decisionbook.models.sharma import task
from decisionbook.runtime.results import where

_USUAL = "reconstruction"
_READINGS = {
    "printed": "as printed",
    "slow leak": "with a slow leak",
    "script": "the script",
    "large cue": "keep 0.75, a cue of 2",
    "book": _USUAL,
    "Eq. 1": "Eq. 1",
}


@style.styled
def across_networks(networks: Networks, rnn: Rnn, name: str = _USUAL) -> Figure:
    figure, axes = style.panels(2, 2, height=6.4, sharey=True)
    authors, their_rnn, monkey = map(
        published.psychometric, ("sharma_model", "mante_RNN", "monkey_A")
    )
    for at in np.ndindex(2, 2):
        ax, feature = axes[at], at[1]
        levels = (task.MOTION, task.COLOUR)[feature]
        band = np.percentile(networks.curves[:, *at], [5, 95], axis=0)
        ax.fill_between(levels, *band, color=OURS, alpha=0.15, lw=0, label="_90% of networks")
        ax.plot(levels, networks.curves[networks.shown][at], "o-", color=OURS, label=name)
        ax.plot(levels, authors[at], "--", color=PUBLISHED, label="the authors' model")
        ax.plot(COHERENCES, rnn.curves[at], "^-", color=ORANGE, lw=1, ms=4, label="our RNN")
        ax.plot(COHERENCES, their_rnn[at], ":", color=RED, label="Mante's RNN")
        ax.plot(levels, monkey[at], "s", color=MONKEY, label="monkey A")
        ax.set(xlabel=f"{task.FEATURES[feature].capitalize()} coherence", ylim=(-3, 103))
        ax.set(ylabel=f"Choices to {('the right', 'green')[feature]} (%)")
    style.letter(axes.flat, *2 * ["Motion context"], *2 * ["Colour context"])
    style.shared_legend(figure, columns=5)
    return figure


@style.styled
def distances(networks: Networks, name: str = _USUAL) -> Figure:
    figure, axes = style.panels(2, 3, height=5.6, sharey=True)
    table = pd.concat(
        where(networks.networks, reading=reading).assign(reading=label)
        for reading, label in (_READINGS | {"book": name}).items()
    )
    columns = {
        "trace_miss": ("Fig. 2's choice", "Distance from their trace"),
        "error_authors": ("Fig. 3's curves", "Error (%)"),
        "easy_errors": ("Fig. 3's easiest trials", "Wrong (%)"),
        "to_authors": ("Fig. 4's paths", "Procrustes distance"),
        "excursion_ratio": ("Fig. 4's fan", "Irrelevant over relevant"),
        "error": ("Monkey A's choices", "Error (%)"),
    }
    for ax, (column, (_, label)) in zip(axes.flat, columns.items(), strict=True):
        style.strips(ax, table, "reading", column, "networks")
        if column in searches.AIMS:
            ax.axvspan(*searches.AIMS[column], color=PUBLISHED, alpha=0.18, lw=0, label="our aim")
        ax.set(xlabel=label, xlim=(-0.03 * ax.get_xlim()[1], None))
    axes[1, 0].axvline(likeness.distance_of_straight_lines(), color=RED, label="straight lines")
    for ax, theirs in zip(
        axes[1, 1:], (likeness.authors_excursion_ratio(), published.ERROR), strict=True
    ):
        ax.axvline(theirs, color=PUBLISHED, ls="--", label="the paper")
    style.letter(axes.flat, *(title for title, _ in columns.values()))
    style.shared_legend(figure)
    return figure


def strips_and_target(
    ax: Axes, table: pd.DataFrame, column: str, label: str, target: tuple[float, float]
) -> None:
    # A row that could not be measured is drawn off the axis, to keep its place.
    style.strips(ax, table.fillna({column: -1.0}), "reading", column, "networks")
    ax.axvspan(*np.nan_to_num(target), color=PUBLISHED, alpha=0.18, lw=0)
    ax.set(
        xlabel=label, xlim=(0, 1.08 * max(np.nan_to_num([table[column].max(), target[1], 0.01])))
    )


def draw_paths(ax: Axes, curves: pd.DataFrame, panel: str, every: int = 1) -> None:
    _, sorter, vertical = population.PANELS[panel]
    shades = mpl.colormaps["Greys" if sorter == "motion" else "Blues"]
    for (level, choice), rows in where(curves, panel=panel).groupby(["level", "choice"]):
        colour = shades((0.4, 0.65, 0.98)[abs(level) - 1])
        face = colour if level > 0 else "white"
        (line,) = ax.plot(rows["x"], rows["y"], "o-", color=colour, lw=0.8, markevery=every)
        line.set(markerfacecolor=face, markersize=3, markeredgewidth=0.7)
        line.set(label=f"_{sorter} level {level:+}, choice {choice:+}")
    ax.plot(0, 0, "o", color=PURPLE, label="_start")
    ax.set(xlabel="Choice axis", ylabel=f"{vertical.capitalize()} axis")
    ax.xaxis.set_inverted(True)  # choice 1 on the left, as in both papers


def name_panel(ax: Axes, panel: str, mark: str, source: str) -> None:
    context, sorter, _ = population.PANELS[panel]
    ax.set_title(rf"$\bf{{{mark}}}$ {source}" + f"\n{context} context, by {sorter}", size=9)


@style.styled
def trained_paths(rnn: Rnn) -> Figure:
    figure, axes = style.panels(1, 2, height=2.4)
    sources = ((rnn.panels, 2), (population.centred(published.rnn_trajectories()), 1))
    for ax, (curves, every) in zip(axes, sources, strict=True):
        draw_paths(ax, curves, "b", every)
        ax.set_aspect(6, adjustable="datalim")
    style.letter(axes, "Our RNN, 6:1", "Mante's RNN, 6:1")
    return figure


@style.styled
def hooks(edges: Edges) -> Figure:
    figure, axes = style.panels(1, 3, height=2.6)
    draw_paths(axes[0], edges.panels["mirrored"], "b", 2)
    draw_paths(axes[1], edges.panels["padded"], "b", 2)
    draw_paths(axes[2], published.model_trajectories(), "b")
    style.letter(axes, "Edges mirrored", "Edges padded with zeros", "The authors' b1")
    return figure


@style.styled
def our_model(beyond: Beyond) -> Figure:
    figure, axes = style.panels(3, 3, height=7.4)
    sources = ((beyond.panels, "our model", 2), (published.monkey_trajectories(), "monkey", 1))
    for row, (curves, name, every) in zip(axes, sources, strict=False):
        for ax, panel in zip(row, "def", strict=True):
            draw_paths(ax, curves, panel, every)
            name_panel(ax, panel, panel, name)
    monkey, their_rnn = map(published.psychometric, ("monkey_A", "mante_RNN"))
    for ax, feature in zip(axes[2], (1, 0), strict=False):
        levels = (task.MOTION, task.COLOUR)[feature]
        ax.plot(levels, beyond.curves[1, feature], "o-", color=OURS, label="our model")
        ax.plot(COHERENCES, their_rnn[1, feature], ":", color=RED, label="Mante's RNN")
        ax.plot(levels, monkey[1, feature], "s", color=MONKEY, label="monkey A")
        ax.set(xlabel=f"{task.FEATURES[feature].capitalize()} coherence", ylim=(-3, 103))
        ax.set(ylabel=f"Choices to {('the right', 'green')[feature]} (%)")
    axes[2, 2].axis("off")
    axes[2, 2].legend(*style.legend_entries(figure), loc="center")
    return figure


@style.styled
def what_each_change_does(beyond: Beyond) -> Figure:
    figure, axes = style.panels(1, 2, height=2.8, sharey=True)
    strips_and_target(
        axes[0], beyond.networks, "error_colour", "Error against monkey A (%)", (0, searches.ERROR)
    )
    strips_and_target(
        axes[1],
        beyond.networks,
        "to_monkey_colour",
        "Procrustes distance to monkey A",
        (0, searches.DISTANCE),
    )
    style.letter(axes, "Choices, colour context", "Trajectories, colour context")
    return figure


@style.styled
def attractors(inside: Inside, rnn: Rnn, name: str = _USUAL) -> Figure:
    figure, axes = style.panels(2, 3, height=5.2, sharex="col")
    slow = rnn.slow_points.set_index("context")
    columns: list[tuple[Any, Any]] = [
        (
            slow.loc["motion", "output"],
            [[slow.loc[c, ["drift", *task.FEATURES]].T.to_numpy() for c in task.FEATURES]],
        ),
        *((inside.choices, flows) for flows in inside.flows.values()),
    ]
    for (top, bottom), (position, flows) in zip(axes.T, columns, strict=True):
        for flow in flows:
            for (drift, motion, colour), dashes, context in zip(
                flow, ("-", "--"), task.FEATURES, strict=True
            ):
                top.plot(position, drift, color=PURPLE, ls=dashes, lw=1, label=f"{context} context")
                for feature, push, ink in (("motion", motion, INK), ("colour", colour, BLUE)):
                    label = f"_{feature} input, {context} context"
                    bottom.plot(position, push, color=ink, ls=dashes, lw=1, label=label)
        top.axhline(0, color=GREY, lw=0.8, label="_no drift")
        top.set_ylabel("Drift without input (1/s)", visible=top is axes[0, 0])
        bottom.set_ylabel("Drift for unit coherence (1/s)", visible=bottom is axes[1, 0])
        bottom.set(xlabel="Choice variable")
    for feature, colour in zip(task.FEATURES, (INK, BLUE), strict=True):
        axes[1, 0].plot([], [], color=colour, label=f"{feature} input")
    style.letter(axes.flat, "Our RNN", "Spiking, Eq. 1", name.capitalize(), *3 * ["Selection"])
    style.shared_legend(figure)
    return figure
