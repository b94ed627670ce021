"""The chapter's figures, under the paper's numbers."""

from itertools import product

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.papers.sharma import measures, population, published, task
from decisionbook.papers.sharma.rnn.parameters import COHERENCES
from decisionbook.report import diagram, style
from decisionbook.report.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MONKEY,
    ORANGE,
    OURS,
    PUBLISHED,
    PURPLE,
    RED,
)
from decisionbook.runtime.results import Results, where

_STATE = (("context", ORANGE), ("motion", INK), ("colour", BLUE), ("choice", PURPLE))


@style.styled
def fig1() -> Figure:
    figure, ax = style.panels(height=2.6)
    diagram.canvas(ax, 16, 5.2)
    pfc = diagram.node(
        ax, (7.5, 2.1), "pfc\n1,000 neurons\n$x_1, x_2, x_3, x_4$", GREEN, radius=1.5
    )
    for row, (name, colour) in enumerate(_STATE[:3]):
        source = diagram.box(ax, (2, 3.6 - 1.5 * row), (2.8, 0.9), f"{name}, $x_{row + 1}$", colour)
        diagram.link(ax, source, pfc)
    diagram.link(ax, pfc, diagram.node(ax, (13, 2.1), "choice\n200 neurons", PURPLE, radius=1.1))
    diagram.loop(ax, pfc)
    diagram.note(ax, (10.9, 4.2), r"keep $\cdot\, x_4$ + gain $\cdot\, f(x)$" + "\nthrough 200 ms")
    diagram.note(ax, (10.5, 2.45), "$x_4$")
    return figure


@style.styled
def fig2(inside: Results) -> Figure:
    figure, axes = style.panels(2, 2, height=5.0, sharex=True)
    for (raster, decoded), reading in zip(axes, ("printed", "reconstructed"), strict=True):
        time = inside[f"time.{reading}"]
        spikes = [time[fired] for fired in inside[f"sample_spikes.{reading}"].T]
        raster.eventplot(
            spikes, lineoffsets=range(1, 11), linelengths=0.7, linewidths=0.7, color=INK
        )
        for values, (name, colour) in zip(inside[f"sample_state.{reading}"].T, _STATE, strict=True):
            decoded.plot(time, values, color=colour, lw=1, label=name)
        raster.set(ylabel="Neuron")
        decoded.set(ylabel="Decoded value", ylim=(-0.7, 1.15))
    for ax in axes.flat:
        ax.axvspan(0, 0.75, color=GREY, alpha=0.15, lw=0)
    for ax in axes[1]:
        ax.set(xlabel="Time from stimulus onset (s)")
    titles = product(("Printed", "Reconstructed"), ("spikes", "state"))
    style.letter(axes.flat, *map(": ".join, titles))
    style.shared_legend(figure)
    return figure


@style.styled
def fig3(trajectories: Results, networks: Results, rnn: Results) -> Figure:
    figure, axes = style.panels(2, 2, height=6.4, sharey=True)
    for context, feature in np.ndindex(2, 2):
        ax, at, levels = (
            axes[context, feature],
            (context, feature),
            (task.MOTION, task.COLOUR)[feature],
        )
        band = np.percentile(networks["curves.reconstructed"][:, context, feature], [5, 95], axis=0)
        ax.fill_between(levels, *band, color=OURS, alpha=0.15, lw=0)
        ax.plot(levels, trajectories["curves"][at], "o-", color=OURS, label="our spiking model")
        authors, their_rnn, monkey = map(
            published.psychometric, ("sharma_model", "mante_RNN", "monkey_A")
        )
        ax.plot(levels, authors[at], "--", color=PUBLISHED, label="the authors' model")
        ax.plot(COHERENCES, rnn["curves"][at], "^-", color=ORANGE, lw=1, ms=4, label="our RNN")
        ax.plot(COHERENCES, their_rnn[at], ":", color=RED, label="Mante's RNN")
        ax.plot(levels, monkey[at], "s", color=MONKEY, label="monkey A")
        ax.set(xlabel=f"{task.FEATURES[feature].capitalize()} coherence", ylim=(-3, 103))
        ax.set(ylabel=f"Choices to {('the right', 'green')[feature]} (%)")
    style.letter(axes.flat, *2 * ["Motion context"], *2 * ["Colour context"])
    style.shared_legend(figure, columns=5)
    return figure


@style.styled
def errors(networks: Results, unstated: Results) -> Figure:
    figure, (presets, choices) = style.panels(2, height=6.0, height_ratios=[1, 2.8])
    style.strips(presets, networks["networks"], "reading", "error")
    presets.axvline(published.ERROR, color=PUBLISHED, ls="--", label="the authors' model")
    their_rnn = measures.errors(published.psychometric("mante_RNN"))["error"]
    presets.axvline(their_rnn, color=RED, ls=":", label="Mante's RNN")
    presets.legend(loc="lower right")
    style.strips(choices, unstated["readings"], "reading", "error_authors")
    choices.axvline(
        where(unstated["readings"], reading="reconstructed")["error_authors"].median(),
        color=GREY,
        lw=1,
    )
    presets.set(xlabel="Error against monkey A (%)", xlim=(0, None))
    choices.set(xlabel="Error against the authors' curve (%)", xlim=(0, None))
    style.letter((presets, choices), "The three presets", "One unstated choice at a time")
    return figure


def _draw_paths(ax: Axes, curves: pd.DataFrame, panel: str, every: int = 1) -> None:
    _, sorter, vertical = population.PANELS[panel]
    shades = mpl.colormaps["Greys" if sorter == "motion" else "Blues"]
    for (level, _), rows in where(curves, panel=panel).groupby(["level", "choice"]):
        colour = shades((0.4, 0.65, 0.98)[abs(level) - 1])
        face = colour if level > 0 else "white"
        ax.plot(
            rows["x"],
            rows["y"],
            "o-",
            color=colour,
            mfc=face,
            ms=3,
            lw=0.8,
            mew=0.7,
            markevery=every,
        )
    ax.plot(0, 0, "o", color=PURPLE)
    ax.set(xlabel="Choice axis", ylabel=f"{vertical.capitalize()} axis")
    ax.xaxis.set_inverted(True)  # choice 1 on the left, as in both papers


@style.styled
def fig4(trajectories: Results) -> Figure:
    figure, axes = style.panels(4, 3, height=9.6)
    sources = ((trajectories["panels"], "model", 2), (published.monkey_trajectories(), "monkey", 1))
    for number, (curves, name, every) in enumerate(sources):
        for ax, (panel, (context, sorter, _)) in zip(
            axes[2 * number : 2 * number + 2].flat, population.PANELS.items(), strict=True
        ):
            _draw_paths(ax, curves, panel, every)
            reach = 1.1 * curves[["x", "y"]].abs().max()
            ax.set(xlim=(reach["x"], -reach["x"]), ylim=(-reach["y"], reach["y"]))
            ax.set_title(
                rf"$\bf{{{panel}{number + 1}}}$ {name}" + f"\n{context} context, by {sorter}",
                size=9,
            )
    return figure


@style.styled
def hooks(trajectories: Results) -> Figure:
    figure, axes = style.panels(1, 2, height=3.0, sharex=True, sharey=True)
    for ax, name in zip(axes, ("panels", "zero_padded"), strict=True):
        _draw_paths(ax, trajectories[name], "a")
    style.letter(axes, "Edges mirrored", "Edges padded with zeros")
    return figure


@style.styled
def fig5(trajectories: Results, rnn: Results) -> Figure:
    figure, axes = style.panels(2, 2, height=4.6)
    sources = (
        (trajectories["panels"], 1.5, 2),
        (published.monkey_trajectories(), 1.5, 1),
        (rnn["panels"], 6, 2),
        (population.centred(published.rnn_trajectories()), 6, 1),
    )
    for ax, (curves, scale, every) in zip(axes.flat, sources, strict=True):
        _draw_paths(ax, curves, "b", every)
        ax.set_aspect(scale, adjustable="datalim")
    titles = ("Our spiking model, 1.5:1", "Monkey A, 1.5:1", "Our RNN, 6:1", "Mante's RNN, 6:1")
    style.letter(axes.flat, *titles)
    return figure


@style.styled
def attractors(inside: Results, rnn: Results) -> Figure:
    figure, axes = style.panels(2, 3, height=5.2, sharex="col")
    slow = rnn["slow_points"].set_index("context")
    columns = [
        (
            slow.loc["motion", "output"],
            [[slow.loc[c, ["drift", *task.FEATURES]].T.to_numpy() for c in task.FEATURES]],
        ),
        *((inside["choices"], inside[f"flow.{name}"]) for name in ("printed", "reconstructed")),
    ]
    for (top, bottom), (position, flows) in zip(axes.T, columns, strict=True):
        for flow in flows:
            for (drift, motion, colour), dashes, context in zip(
                flow, ("-", "--"), task.FEATURES, strict=True
            ):
                top.plot(position, drift, color=PURPLE, ls=dashes, lw=1, label=f"{context} context")
                bottom.plot(position, motion, color=INK, ls=dashes, lw=1)
                bottom.plot(position, colour, color=BLUE, ls=dashes, lw=1)
        top.axhline(0, color=GREY, lw=0.8)
        top.set(ylim=(-4.5, 4.5))
        bottom.set(xlabel="Choice variable")
    for name, colour in _STATE[1:3]:
        axes[1, 0].plot([], [], color=colour, label=f"{name} input")
    axes[0, 0].set(ylabel="Drift without input (1/s)")
    axes[1, 0].set(ylabel="Drift for unit coherence (1/s)")
    style.letter(
        axes.flat, "Our RNN", "Spiking, printed", "Spiking, reconstructed", *3 * ["Selection"]
    )
    style.shared_legend(figure)
    return figure
