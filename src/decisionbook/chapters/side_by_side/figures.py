"""The chapter's figure."""

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import sem

from decisionbook.analysis.plotting import style
from decisionbook.chapters.side_by_side.probes import PERIOD, PERIODS
from decisionbook.chapters.side_by_side.results import Weighting


@style.styled
def weights(weighting: Weighting) -> Figure:
    figure, axes = style.panels(2, 3, height=4.6, sharex=True, sharey=True)
    time = 1000 * PERIOD * (np.arange(PERIODS) + 0.5)
    for ax, seeds in zip(axes.flat, weighting.weights.values(), strict=True):
        ax.axhline(0, color=style.GREY, lw=0.8)
        ax.errorbar(time, seeds.mean(axis=0), sem(seeds), color=style.OURS, marker="o")
    for ax in axes[1]:
        ax.set(xlabel="Time in the stimulus (ms)")
    for ax in axes[:, 0]:
        ax.set(ylabel="Weight on the choice")
    style.letter(axes.flat, *weighting.weights)
    return figure
