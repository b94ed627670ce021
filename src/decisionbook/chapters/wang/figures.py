"""The figures of the chapter's verdicts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    OURS,
    PUBLISHED,
    RED,
    SKY,
)
from decisionbook.analysis.psychometrics import weibull, wilson
from decisionbook.chapters.wang import published
from decisionbook.chapters.wang.experiments import RASTER_CELLS
from decisionbook.chapters.wang.pulse_task import LATE_TARGETS
from decisionbook.chapters.wang.readings import NAMES
from decisionbook.chapters.wang.results import (
    Behaviour,
    BriansExample,
    BrianTrial,
    Pulses,
    Recurrence,
    Reversal,
    Rounding,
    StrongRecurrence,
)
from decisionbook.models.wang.parameters import POOLS
from decisionbook.plots.behaviour import plot_accuracy, plot_times
from decisionbook.runtime.results import where
from decisionbook.trials.tasks import LEVELS

NETWORK_LOOKS: dict[str, dict[str, Any]] = {
    "printed": {"color": OURS, "marker": "o"},
    "stronger": {"color": SKY, "marker": "o", "mfc": "white"},
}
_PULSED: dict[str, dict[str, Any]] = {
    "printed": {"color": OURS, "marker": "o", "label": "as printed"},
    LATE_TARGETS: {"color": SKY, "marker": "o", "mfc": "white", "label": "reconstructed"},
    "diffusion": {"color": GREY, "ls": ":", "marker": "x", "label": "diffusion (the null)"},
}
PAPER: dict[str, Any] = {"color": PUBLISHED, "fmt": "D", "zorder": 3, "label": "published"}
REVERSAL_TITLES = "From 6.4% to 6.4% the other way", "A stronger reversal, after 1 s"


@style.styled
def one_trial(brian_trial: BrianTrial) -> Figure:
    figure, (network, raster, rates) = style.mosaic("ab;ac", height=4.8, width_ratios=[2, 3])
    plots.diagram("wang", ax=network)
    raster.sharex(rates)
    for number, (name, colour) in enumerate(zip(POOLS, (BLUE, ORANGE, GREY, RED), strict=True)):
        spikes = where(brian_trial.spikes, pool=number)
        raster.plot(spikes["time"], spikes["cell"] + number * RASTER_CELLS, ".", ms=1, color=colour)
        rates.plot(brian_trial.time, brian_trial.rates[:, number], color=colour, lw=1.2, label=name)
    for ax, label in ((raster, f"Cell ({RASTER_CELLS} of each pool)"), (rates, "Rate (Hz)")):
        ax.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
        ax.set(ylabel=label)
    rates.set(xlabel="Time from stimulus onset (s)")
    style.letter((network, raster, rates), "The network", "Spikes", "Rates")
    style.shared_legend(figure)
    return figure


@style.styled
def fading(
    recurrence: Recurrence,
    brians_example: BriansExample,
    rounding: Rounding,
    name: str = "our network",
) -> Figure:
    figure, (course, memory, times) = style.panels(1, 3, height=3.5)
    course.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
    course.plot(recurrence.time, recurrence.courses[1], color=OURS, label=name)
    if len(theirs := brians_example.rates):
        course.plot(
            brians_example.time, theirs.mean(axis=0), "--", color=ORANGE, label="Brian2's example"
        )
    course.set(xlabel="Time from onset (s)", ylabel="Pool 1's rate (Hz)", ylim=(0, None))
    table = rounding.table
    memory.plot(table["g_gaba"], table["rate"], "o-", color=INK, label="Wang's, with GABA varied")
    memory.axhline(published.DELAY_RATES[1.7], color=PUBLISHED, label="published")
    memory.set(ylabel="Rate in the delay (Hz)")
    for column, (level, time) in zip(
        ("slow", "fast"), published.DECISION_TIMES.items(), strict=True
    ):
        times.plot(table["g_gaba"], 1000 * table[column], "o-", color=INK)
        times.axhline(1000 * time, color=PUBLISHED)
        times.text(1.321, 1000 * time - 15, style.percent(level), ha="right", va="top", size=8.5)
    times.set(ylabel="Decision time (ms)")
    for ax in (memory, times):
        ax.axvline(1.3, color=GREY, lw=0.8, ls=":", label="as printed")
        ax.set(xlabel="GABA conductance (nS)", ylim=(0, None))
    style.letter((course, memory, times), "Two programs", "Memory", "Timing")
    style.shared_legend(figure, columns=5)
    return figure


def published_curve(ax: Axes, alpha: float, **look: Any) -> None:
    smooth = np.linspace(0, max(LEVELS), 500)
    ax.plot(100 * smooth, 100 * weibull(smooth, alpha, published.BETA), color=PUBLISHED, **look)


def published_times(ax: Axes, **look: Any) -> None:
    coherence, time = np.array(list(published.DECISION_TIMES.items())).T
    ax.errorbar(100 * coherence, 1000 * time, **PAPER | look)


@style.styled
def both_networks(
    behaviour: Behaviour,
    strong_recurrence: StrongRecurrence,
    reversal: Reversal,
    names: Mapping[str, str] = NAMES,
) -> Figure:
    figure, axes = style.mosaic("aabbcc;dddeee", height=6.2)
    accuracy, time, strong, by_time, by_strength = axes
    for reading, look in NETWORK_LOOKS.items():
        levels = where(behaviour.levels, reading=reading)
        plot_accuracy(accuracy, levels, label=names[reading], **look)
        plot_times(time, levels, "correct", **look)
        plot_accuracy(strong, where(strong_recurrence.levels, reading=reading), **look)
    published_curve(accuracy, published.ALPHA)
    published_curve(strong, published.STRONG_ALPHA)
    published_times(time)
    for ax, label in ((accuracy, "Correct (%)"), (time, "Time (ms)"), (strong, "Correct (%)")):
        style.coherence_axis(ax, LEVELS)
        ax.tick_params("x", labelsize=8)
        ax.set(ylabel=label)
    plot_reversals(by_time, by_strength, reversal, names)
    titles = "Accuracy", "Correct choices", "Strong recurrence", *REVERSAL_TITLES
    style.letter(axes, *titles)
    style.shared_legend(figure)
    return figure


def plot_reversals(left: Axes, right: Axes, reversal: Reversal, names: Mapping[str, str]) -> None:
    panels = (
        (left, reversal.by_time, "when", 1000, published.BY_REVERSAL_TIME),
        (right, reversal.by_strength, "strength", 100, published.BY_REVERSED_STRENGTH),
    )
    for ax, table, column, scale, theirs in panels:
        for reading, look in NETWORK_LOOKS.items():
            rows = where(table, reading=reading)
            share = rows["share"].to_numpy()
            reach = 100 * np.abs(np.array(wilson(rows["share"], rows["trials"])) - share)
            x = scale * rows[column]
            ax.errorbar(x, 100 * share, reach, elinewidth=1, label=names[reading], **look)
        null = where(table, reading="integrator")
        ax.plot(scale * null[column], 100 * null["share"], "x:", c=GREY, label="perfect integrator")
        ax.errorbar(scale * np.array(list(theirs)), list(theirs.values()), ms=4, **PAPER)
    right.sharey(left)
    left.set(xlabel="Time of the reversal (ms)", ylabel="First direction chosen (%)")
    right.set(xlabel="Coherence after the reversal (%)")


@style.styled
def pulse_effects(pulses: Pulses) -> Figure:
    figure, (accuracy, time, shift) = style.panels(1, 3, height=3.6)
    signs, labels = (-1, 0, 1), ["against", "none", "with"]
    for name, look in _PULSED.items():
        effects = where(pulses.effects, reading=name).groupby("sign")
        for ax, column in ((accuracy, "correct"), (time, "time")):
            ax.errorbar(labels, effects[column].mean(), effects[column].sem(), **look)
        shifts = where(pulses.shifts, reading=name).groupby("onset")["shift"]
        shift.errorbar(1000 * shifts.mean().index, shifts.mean(), shifts.sem(), **look)
    theirs = np.array([published.PULSE_EFFECTS[sign] for sign in signs]).T
    for ax, values, label in zip(
        (accuracy, time), theirs, ("Correct (%)", "Reaction time (ms)"), strict=True
    ):
        ax.errorbar(labels, values, **PAPER)
        ax.set(xlabel="Pulse", ylabel=label)
    shift.axhline(published.MEAN_SHIFT, color=PUBLISHED, ls="--")
    shift.set(xlabel="Pulse onset (ms)", ylabel="Shift (% coherence)")
    titles = ("Accuracy at 12.8%", "Time at 12.8%", "Psychometric shift")
    style.letter((accuracy, time, shift), *titles)
    style.shared_legend(figure)
    return figure
