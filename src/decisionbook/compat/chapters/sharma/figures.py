"""The paper's figures as released notebooks ask for them. Today's notebook draws them itself."""

from itertools import product
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import BLUE, GREY, INK, ORANGE, PUBLISHED, PURPLE
from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.figures import across_networks, draw_paths, name_panel
from decisionbook.chapters.sharma.measures import population
from decisionbook.chapters.sharma.readings import BOOK
from decisionbook.chapters.sharma.results import Inside, Networks, Rnn, Trajectories
from decisionbook.models.sharma import align
from decisionbook.runtime.results import where

_STATE = (("context", ORANGE), ("motion", INK), ("colour", BLUE), ("choice", PURPLE))


@style.styled
def fig1() -> Figure:
    figure, ax = style.panels(height=2.6)
    plots.diagram(BOOK, ax=ax)
    return figure


@style.styled
def fig2(inside: Inside) -> Figure:
    figure, axes = style.panels(3, 2, height=7.2, sharex=True)
    for (raster, decoded), trial in zip(axes, inside.trials.values(), strict=True):
        spikes = [trial.time[fired] for fired in trial.spikes.T]
        plots.raster(spikes, ax=raster, ms=6)
        for values, (name, colour) in zip(trial.state.T, _STATE, strict=True):
            decoded.plot(trial.time, values, color=colour, lw=0.9, label=name)
        _draw_authors_trial(decoded)
        raster.set(xlabel="", ylabel="Neuron")
        decoded.set(ylabel="Decoded value")
    for ax in axes.flat:
        ax.axvspan(0, trial.time[-1], color=GREY, alpha=0.15, lw=0)
    for ax in axes[-1]:
        ax.set(xlabel="Time from stimulus onset (s)")
    titles = product(("Reconstruction", "Tuned on this figure", "Eq. 1"), ("spikes", "state"))
    style.letter(axes.flat, *map(": ".join, titles))
    style.shared_legend(figure, columns=5)
    return figure


def _draw_authors_trial(ax: Axes) -> None:
    theirs = published.decoded_values()
    columns = ("context", "input_green", "input_blue", "choice")
    for column, (_, colour) in zip(columns, _STATE, strict=True):
        ax.plot(theirs["time"], theirs[column], "o", color=colour, mfc="white", ms=3, mew=0.8)
    ax.plot([], [], "o", color=GREY, mfc="white", ms=3, label="the authors' Fig. 2")


@style.styled
def fig3(trajectories: Trajectories, networks: Networks, rnn: Rnn) -> Figure:
    return across_networks(trajectories, networks, rnn, "our spiking model")


def _draw_authors_paths(ax: Axes, curves: pd.DataFrame, panel: str) -> None:
    look: dict[str, Any] = {"color": PUBLISHED, "marker": "x", "ls": "--", "lw": 0.6, "mew": 0.8}
    labels = ax.get_xlabel(), ax.get_ylabel()
    rows = where(curves, panel=panel)
    plots.trajectories(
        rows, by=["level", "choice"], ax=ax, label="the authors' model, aligned", **look
    )
    ax.set(xlabel=labels[0], ylabel=labels[1])


@style.styled
def fig4(trajectories: Trajectories) -> Figure:
    figure, axes = style.panels(4, 3, height=10.0)
    authors = align(published.model_trajectories(), trajectories.panels)
    sources = ((trajectories.panels, "model", 2), (published.monkey_trajectories(), "monkey", 1))
    for number, (curves, name, every) in enumerate(sources):
        block = axes[2 * number : 2 * number + 2].ravel()
        for ax, panel in zip(block, population.PANELS, strict=True):
            draw_paths(ax, curves, panel, every)
            name_panel(ax, panel, f"{panel}{number + 1}", name)
            if name == "model":
                _draw_authors_paths(ax, authors, panel)
        for ax in block[1:]:
            ax.sharex(block[0])
            ax.sharey(block[0])
        block[0].autoscale()
    style.shared_legend(figure)
    return figure


@style.styled
def hooks(trajectories: Trajectories) -> Figure:
    figure, axes = style.panels(1, 3, height=2.6)
    sources = (
        (trajectories.mirrored, 2),
        (trajectories.panels, 2),
        (published.model_trajectories(), 1),
    )
    for ax, (curves, every) in zip(axes, sources, strict=True):
        draw_paths(ax, curves, "b", every)
    style.letter(axes, "Edges mirrored", "Edges padded with zeros", "The authors' b1")
    return figure


@style.styled
def fig5(trajectories: Trajectories, rnn: Rnn) -> Figure:
    figure, axes = style.panels(2, 2, height=4.8)
    sources = (
        (trajectories.panels, 1.5, 2),
        (published.monkey_trajectories(), 1.5, 1),
        (rnn.panels, 6, 2),
        (population.centred(published.rnn_trajectories()), 6, 1),
    )
    for ax, (curves, scale, every) in zip(axes.flat, sources, strict=True):
        draw_paths(ax, curves, "b", every)
        ax.set_aspect(scale, adjustable="datalim")
    authors = align(published.model_trajectories(5), trajectories.panels)
    _draw_authors_paths(axes[0, 0], authors, "b")
    titles = ("Our spiking model, 1.5:1", "Monkey A, 1.5:1", "Our RNN, 6:1", "Mante's RNN, 6:1")
    style.letter(axes.flat, *titles)
    style.shared_legend(figure)
    return figure
