"""The chapter's figures."""

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import sem

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.chapters.side_by_side.patterns import PERIOD, PERIODS
from decisionbook.chapters.side_by_side.results import Holding, Monkeys, People, Weighting
from decisionbook.fitting.design import MODELS
from decisionbook.fitting.drawing import draw_weights
from decisionbook.runtime.results import where


@style.styled
def weights(weighting: Weighting) -> Figure:
    figure, axes = style.panels(2, 3, height=4.6, sharex=True, sharey=True)
    time = 1000 * PERIOD * (np.arange(PERIODS) + 0.5)
    for ax, seeds in zip(axes.flat, weighting.weights.values(), strict=True):
        ax.axhline(0, color=style.GREY, lw=0.8, label="_no weight")
        mean = seeds.mean(axis=0)
        ax.errorbar(time, mean, sem(seeds), color=style.OURS, marker="o", label="_mean of seeds")
    for ax in axes[1]:
        ax.set(xlabel="Time in the stimulus (ms)")
    for ax in axes[:, 0]:
        ax.set(ylabel="Weight on the choice")
    style.letter(axes.flat, *weighting.weights)
    return figure


@style.styled
def monkey_weights(monkeys: Monkeys) -> Figure:
    figure, axes = style.panels(1, 2, height=3.4, sharey=True)
    for ax, table in zip(axes, monkeys.weights.values(), strict=True):
        draw_weights(ax, table, {model: table[model] for model in MODELS})
        ax.set(xlabel="Pulse")
    axes[1].set(ylabel="")
    style.letter(axes, *(f"Monkey {name}" for name in monkeys.weights))
    style.shared_legend(figure)
    return figure


@style.styled
def between_pulses(holding: Holding, people: People) -> Figure:
    figure, (plane, ax) = style.panels(1, 2, height=4.5)
    plots.phase_plane(holding.rest, ax=plane)
    ax.axhspan(-0.2, 0.2, color=style.GREY, alpha=0.25, lw=0, label="lasts 5 s or more")
    ax.plot(holding.inputs, holding.rates, color=style.OURS, label="_the circuit")
    fitted = where(people.scores, model="wong-wang")["gap_input"]
    at = np.interp(fitted, holding.inputs, holding.rates)
    ax.plot(fitted, at, "x", color=style.INK, ms=7, label="fitted to a person")
    ax.set(xlabel="Input to both pools (Hz)", ylabel="Growth of a small lead (1/s)")
    style.letter((plane, ax), "Between pulses, with no input", "With a steady input")
    style.shared_legend(figure)
    return figure
