"""The chapter's figures."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    BLUE,
    GREY,
    MONKEY,
    ORANGE,
    OURS,
    PUBLISHED,
    PURPLE,
    RED,
    SKY,
)
from decisionbook.analysis.psychometrics import weibull, wilson
from decisionbook.chapters.wang import published
from decisionbook.chapters.wang.experiments import RASTER_CELLS
from decisionbook.chapters.wang.pulse_task import LATE_TARGETS
from decisionbook.chapters.wang.readings import NETWORKS
from decisionbook.chapters.wang.results import (
    Behaviour,
    BriansExample,
    BrianTrial,
    Paths,
    Planes,
    Pulses,
    Recurrence,
    Reversal,
    Rounding,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang.published import monkey_behaviour
from decisionbook.models.wang.parameters import POOLS
from decisionbook.plots.behaviour import plot_accuracy, plot_times
from decisionbook.runtime.results import where
from decisionbook.trials.tasks import LEVELS

_MODELS: dict[str, dict[str, Any]] = {
    "printed": {"color": OURS, "marker": "o", "label": "network, as printed"},
    "stronger": {"color": SKY, "marker": "o", "mfc": "white", "label": "network, reconstructed"},
    "ayers2008": {"color": ORANGE, "ls": "--", "label": "reduced, 2008 values"},
    "wong2006": {"color": PURPLE, "ls": "-.", "label": "reduced, 2006 values"},
}
_PULSED: dict[str, dict[str, Any]] = {
    "printed": {"color": OURS, "marker": "o", "label": "as printed"},
    LATE_TARGETS: {"color": SKY, "marker": "o", "mfc": "white", "label": "reconstructed"},
    "diffusion": {"color": GREY, "ls": ":", "marker": "x", "label": "diffusion (the null)"},
}
_PAPER: dict[str, Any] = {"color": PUBLISHED, "fmt": "D", "zorder": 3, "label": "published"}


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
def weights(recurrence: Recurrence) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.6, sharey=True, width_ratios=[3, 2])
    shades = dict(zip(("weak", "usual", "strong"), style.shades(3), strict=True))
    groups = recurrence.trials.groupby(["reading", "role"], sort=False)
    for ((reading, role), trials), course in zip(groups, recurrence.courses, strict=True):
        printed, colour = reading == "printed", shades[str(role)]
        label = f"$w_+$ = {trials['w_plus'].iloc[0]:.4g}"
        left.plot(recurrence.time, course, "-" if printed else "--", color=colour, label=label)
        face = colour if printed else "none"
        right.plot(trials["w_plus"], trials["winner"], "o", ms=4, color=colour, mfc=face, alpha=0.6)
    left.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
    left.set(xlabel="Time from stimulus onset (s)", ylabel="Pool 1's rate (Hz)")
    right.errorbar(*zip(*published.DELAY_RATES.items(), strict=True), **_PAPER)
    right.set(xlabel="$w_+$")
    style.letter((left, right), "Mean response", "Single trials, in the delay")
    style.shared_legend(figure, columns=4)
    return figure


@style.styled
def fading(recurrence: Recurrence, brians_example: BriansExample, rounding: Rounding) -> Figure:
    figure, (course, memory, times) = style.panels(1, 3, height=3.5)
    course.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
    course.plot(recurrence.time, recurrence.courses[1], color=OURS, label="our network")
    if len(theirs := brians_example.rates):
        course.plot(
            brians_example.time, theirs.mean(axis=0), "--", color=ORANGE, label="Brian2's example"
        )
    course.set(xlabel="Time from onset (s)", ylabel="Pool 1's rate (Hz)", ylim=(0, None))
    table = rounding.table
    memory.plot(table["g_gaba"], table["rate"], "o-", color=OURS)
    memory.axhline(published.DELAY_RATES[1.7], color=PUBLISHED, label="published")
    memory.set(ylabel="Rate in the delay (Hz)")
    for column, (level, time) in zip(
        ("slow", "fast"), published.DECISION_TIMES.items(), strict=True
    ):
        times.plot(table["g_gaba"], 1000 * table[column], "o-", color=OURS)
        times.axhline(1000 * time, color=PUBLISHED)
        times.text(1.321, 1000 * time - 15, style.percent(level), ha="right", va="top", size=8.5)
    times.set(ylabel="Decision time (ms)")
    for ax in (memory, times):
        ax.axvline(1.3, color=GREY, lw=0.8, ls=":", label="as printed")
        ax.set(xlabel="GABA conductance (nS)", ylim=(0, None))
    style.letter((course, memory, times), "Two programs", "Memory", "Timing")
    style.shared_legend(figure)
    return figure


def _published_curve(ax: Axes, alpha: float, **look: Any) -> None:
    smooth = np.linspace(0, max(LEVELS), 500)
    ax.plot(100 * smooth, 100 * weibull(smooth, alpha, published.BETA), color=PUBLISHED, **look)


@style.styled
def comparison(behaviour: Behaviour) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=4.2)
    rows = [(where(behaviour.levels, reading=name), look) for name, look in _MODELS.items()]
    monkeys = {"color": MONKEY, "marker": "s", "ls": "", "label": "monkeys"}
    for levels, look in [*rows, (monkey_behaviour(), monkeys)]:
        plot_accuracy(left, levels, **look)
        plot_times(right, levels, "correct", **look)
    _published_curve(left, published.ALPHA)
    coherence, time = np.array(list(published.DECISION_TIMES.items())).T
    right.errorbar(100 * coherence, 1000 * time, **_PAPER | {"label": "Wang 2002"})
    left.set(ylabel="Correct (%)")
    right.set(ylabel="Time on correct trials (ms)", ylim=(0, None))
    for ax in (left, right):
        style.coherence_axis(ax, LEVELS)
    style.letter((left, right), "Accuracy", "Decision time (monkeys: reaction time)")
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def too_strong(behaviour: Behaviour, strong_recurrence: StrongRecurrence) -> Figure:
    figure, axes = style.panels(1, 2, height=3.4, sharey=True)
    panels = (behaviour.levels, published.ALPHA), (strong_recurrence.levels, published.STRONG_ALPHA)
    for ax, (levels, alpha) in zip(axes, panels, strict=True):
        for name in NETWORKS:
            plot_accuracy(ax, where(levels, reading=name), **_MODELS[name])
        _published_curve(ax, alpha, label="published threshold")
        style.coherence_axis(ax, LEVELS)
    axes[0].set(ylabel="Correct (%)")
    style.letter(axes, "$w_+$ = 1.7", "$w_+$ = 1.8")
    style.shared_legend(figure)
    return figure


def _plot_first_choices(
    ax: Axes, table: pd.DataFrame, column: str, scale: float, theirs: dict[Any, int]
) -> None:
    for name in NETWORKS:
        rows = where(table, reading=name)
        reach = 100 * np.abs(
            np.array(wilson(rows["share"], rows["trials"])) - rows["share"].to_numpy()
        )
        ax.errorbar(scale * rows[column], 100 * rows["share"], reach, elinewidth=1, **_MODELS[name])
    null = where(table, reading="integrator")
    ax.plot(scale * null[column], 100 * null["share"], "x:", color=GREY, label="perfect integrator")
    ax.errorbar(scale * np.array(list(theirs)), list(theirs.values()), ms=4, **_PAPER)


@style.styled
def reversed_motion(reversal: Reversal) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.6, sharey=True)
    _plot_first_choices(left, reversal.by_time, "when", 1000, published.BY_REVERSAL_TIME)
    _plot_first_choices(
        right, reversal.by_strength, "strength", 100, published.BY_REVERSED_STRENGTH
    )
    left.set(
        xlabel="Time of the reversal (ms)", ylabel="First direction chosen (%)", ylim=(-3, 100)
    )
    right.set(xlabel="Coherence after the reversal (%)")
    style.letter((left, right), "From 6.4% to 6.4% the other way", "A stronger reversal, after 1 s")
    style.shared_legend(figure)
    return figure


@style.styled
def on_the_plane(planes: Planes, paths: Paths) -> Figure:
    figure, axes = style.panels(1, 2, height=4.5)
    for ax, plane in zip(axes, (planes.ayers2008, planes.wong2006), strict=True):
        plots.phase_plane(plane, ax=ax)
        for path in paths.gating:
            ax.plot(*path.T, color=BLUE, lw=0.8, label="spiking trials")
    style.letter(axes, "The plane of the 2008 values", "The plane of the 2006 values")
    style.shared_legend(figure)
    return figure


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
        ax.errorbar(labels, values, **_PAPER)
        ax.set(xlabel="Pulse", ylabel=label)
    shift.axhline(published.MEAN_SHIFT, color=PUBLISHED, ls="--")
    shift.set(xlabel="Pulse onset (ms)", ylabel="Shift (% coherence)")
    titles = ("Accuracy at 12.8%", "Time at 12.8%", "Psychometric shift")
    style.letter((accuracy, time, shift), *titles)
    style.shared_legend(figure)
    return figure
