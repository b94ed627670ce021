"""The figures of the chapter's verdicts."""

from collections.abc import Mapping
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
    INK,
    ORANGE,
    OURS,
    PUBLISHED,
    RED,
    SKY,
)
from decisionbook.analysis.psychometrics import weibull
from decisionbook.chapters.wang import published
from decisionbook.chapters.wang.experiments import RASTER_CELLS
from decisionbook.chapters.wang.measures import TIME_BINS, determined
from decisionbook.chapters.wang.protocols import WEAK_LEVELS
from decisionbook.chapters.wang.pulse_task import LATE_TARGETS
from decisionbook.chapters.wang.readings import NAMES
from decisionbook.chapters.wang.results import (
    Behaviour,
    BriansExample,
    BrianTrial,
    Durations,
    Guesses,
    Pulses,
    Recurrence,
    Reversal,
    Rounding,
    Stimuli,
    StrongRecurrence,
)
from decisionbook.models.wang.parameters import POOLS
from decisionbook.runtime.results import where
from decisionbook.trials.tasks import LEVELS

NETWORK_LOOKS: dict[str, dict[str, Any]] = {
    "printed": {"color": OURS, "marker": "o"},
    "stronger": {"color": SKY, "marker": "o", "mfc": "white"},
}
_REDUCED: dict[str, dict[str, Any]] = {
    "ayers2008": {
        "color": ORANGE,
        "ls": "--",
        "marker": "s",
        "label": "two equations, 2008 values",
    },
    "wong2006": {"color": RED, "ls": "-.", "marker": "^", "label": "two equations, 2006 values"},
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
        rows = spikes["cell"] + number * RASTER_CELLS
        raster.plot(spikes["time"], rows, ".", ms=1, color=colour, label=f"_{name}")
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
        at = f"{style.percent(level)} coherence"
        times.plot(table["g_gaba"], 1000 * table[column], "o-", color=INK, label=f"_{at}")
        times.axhline(1000 * time, color=PUBLISHED, label=f"_published, {at}")
        times.text(1.321, 1000 * time - 15, style.percent(level), ha="right", va="top", size=8.5)
    times.set(ylabel="Decision time (ms)")
    for ax in (memory, times):
        ax.axvline(1.3, color=GREY, lw=0.8, ls=":", label="as printed")
        ax.set(xlabel="GABA conductance (nS)", ylim=(0, None))
    style.letter((course, memory, times), "Two programs", "Memory", "Timing")
    style.shared_legend(figure, columns=5)
    return figure


def published_curve(ax: Axes, alpha: float, beta: float = published.BETA) -> None:
    smooth = np.linspace(0, max(LEVELS), 500)
    ax.plot(100 * smooth, 100 * weibull(smooth, alpha, beta), color=PUBLISHED, label="published")


def published_times(ax: Axes) -> None:
    coherence, time = np.array(list(published.DECISION_TIMES.items())).T
    ax.errorbar(100 * coherence, 1000 * time, **PAPER)


@style.styled
def both_networks(
    behaviour: Behaviour,
    strong_recurrence: StrongRecurrence,
    reversal: Reversal,
    names: Mapping[str, str] = NAMES,
) -> Figure:
    figure, axes = style.mosaic("aabbcc;dddeee", height=6.2)
    accuracy, time, strong, by_time, by_strength = axes
    for reading, marks in NETWORK_LOOKS.items():
        levels = where(behaviour.levels, reading=reading)
        look: dict[str, Any] = marks | {"label": names[reading]}
        plots.psychometric(levels, ax=accuracy, **look)
        plots.chronometric(levels, errors=False, ax=time, **look)
        plots.psychometric(where(strong_recurrence.levels, reading=reading), ax=strong, **look)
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
            rows = rows.assign(place=scale * rows[column], n=rows["trials"])
            plots.psychometric(rows, x="place", ax=ax, label=names[reading], **look)
        null = where(table, reading="integrator")
        ax.plot(scale * null[column], 100 * null["share"], "x:", c=GREY, label="perfect integrator")
        ax.errorbar(scale * np.array(list(theirs)), list(theirs.values()), ms=4, **PAPER)
    right.sharey(left)
    left.set(xlabel="Time of the reversal (ms)", ylabel="First direction chosen (%)")
    right.set(xlabel="Coherence after the reversal (%)", ylabel="")


@style.styled
def both_memories(recurrence: Recurrence, names: Mapping[str, str] = NAMES) -> Figure:
    figure, (course, delay) = style.panels(1, 2, height=3.6, sharey=True)
    course.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
    groups = recurrence.trials.groupby(["reading", "role"], sort=False)
    for (_, trials), rate in zip(groups, recurrence.courses, strict=True):
        reading = trials["reading"].iloc[0]
        look = NETWORK_LOOKS[reading]
        weight = f"_$w_+$ = {trials['w_plus'].iloc[0]:g}"
        course.plot(recurrence.time, rate, color=look["color"], lw=1.2, label=weight)
        delay.plot(trials["w_plus"], trials["winner"], ls="", label=names[reading], **look)
    delay.errorbar(list(published.DELAY_RATES), list(published.DELAY_RATES.values()), **PAPER)
    course.set(xlabel="Time from motion onset (s)", ylabel="Pool 1's rate (Hz)")
    delay.set(xlabel="$w_+$")
    style.letter((course, delay), "Mean response", "Single trials, in the delay")
    style.shared_legend(figure)
    return figure


@style.styled
def distributions(guesses: Guesses, behaviour: Behaviour) -> Figure:
    figure, (inputs, times) = style.panels(1, 2, height=3.6)
    bins = np.histogram_bin_edges(guesses.trials["excess"], 20)
    for pool, (choice, colour) in enumerate(((1, BLUE), (-1, ORANGE)), 1):
        counts, _ = np.histogram(where(guesses.trials, choice=choice)["excess"], bins)
        inputs.stairs(counts, bins, color=colour, label=f"pool {pool} leads")
        height = len(guesses.trials) * (0.09 + 0.01 * pool)
        mean = published.EXCESS_MEANS[choice]
        theirs = {"color": colour, "lw": 1, "label": f"_published, pool {pool} leads"}
        inputs.errorbar(mean, height, None, published.EXCESS_SD, "D", **theirs)
    by_level = behaviour.histograms.groupby("coherence")
    for (level, rows), colour in zip(by_level, (GREY, INK), strict=True):
        times.stairs(rows["trials"], TIME_BINS, color=colour, label=f"{level:.1%} coherence")
    inputs.set(xlabel="Pool 1's extra input (spikes a cell)", ylabel="Trials")
    times.set(xlabel="Decision time (s)", ylabel="Trials")
    style.letter((inputs, times), "Did the input decide?", "When does it decide?")
    style.shared_legend(figure)
    return figure


@style.styled
def three_stimuli(stimuli: Stimuli, name: str = "our network") -> Figure:
    figure, axes = style.panels(1, 3, height=3.2, sharey=True)
    for ax, (stimulus, fit) in zip(axes, published.STIMULUS_FITS.items(), strict=True):
        published_curve(ax, *fit)
        levels = where(stimuli.levels, reading=stimulus)
        plots.psychometric(levels, ax=ax, ls="", label=name, **NETWORK_LOOKS["printed"])
        style.coherence_axis(ax, LEVELS)
        ax.tick_params("x", labelsize=8)
        ax.label_outer()
    style.letter(axes, *map(str.capitalize, published.STIMULUS_FITS))
    style.shared_legend(figure)
    return figure


@style.styled
def ramps(stimuli: Stimuli) -> Figure:
    figure, axes = style.panels(1, 4, height=3.6, sharey=True)
    for number, (ax, level) in enumerate(zip(axes, WEAK_LEVELS, strict=True)):
        at_level = stimuli.ramps[np.isclose(stimuli.ramps["coherence"], level)]
        for choice, outcome, colour in ((1, "correct", BLUE), (-1, "error", RED)):
            rows = where(at_level, choice=choice)
            end = published.RAMP_ENDS[choice][number]
            ax.plot(1, end, "D", color=colour, label=f"{outcome}: chosen pool, published")
            for pool, dashes in (("chosen", "-"), ("other", ":")):
                label = f"{outcome}: {pool} pool"
                ax.plot(rows["time"], rows[pool], dashes, color=colour, label=label)
        counted = where(stimuli.levels, reading="usual").iloc[number]
        errors = (1 - counted["accuracy"]) * counted["n"]
        ax.set(xlabel="Time (s)", title=f"{level:.1%}\nerrors: {errors:.0f} of {counted['n']}")
    axes[0].set(ylabel="Rate (Hz)")
    style.shared_legend(figure, columns=2)
    return figure


@style.styled
def by_duration(durations: Durations, names: Mapping[str, str] = NAMES) -> Figure:
    figure, axes = style.mosaic("ab;cc", height=6.4)
    *accuracies, thresholds = axes
    accuracies[1].sharey(accuracies[0])
    for ax, (reading, look) in zip(accuracies, NETWORK_LOOKS.items(), strict=True):
        _plot_durations(ax, where(durations.levels, reading=reading, delay=2))
        fits = determined(where(durations.weibull, reading=reading, delay=2))
        alpha = 100 * fits["alpha"].to_numpy()
        reach = np.abs(100 * fits[["alpha_low", "alpha_high"]].to_numpy().T - alpha)
        thresholds.errorbar(fits["duration"], alpha, reach, label=names[reading], **look)
    theirs = published.ALPHA_BY_DURATION
    thresholds.errorbar(list(theirs), list(theirs.values()), **PAPER)
    thresholds.set(xlabel="Duration of the motion (s)", ylabel="Threshold (%)", ylim=(0, None))
    titles = [names[reading].capitalize() for reading in NETWORK_LOOKS]
    style.letter(axes, *titles, "Thresholds")
    style.shared_legend(figure, columns=4)
    return figure


def _plot_durations(ax: Axes, levels: pd.DataFrame) -> None:
    colours = style.shades(len(published.CORRECT_BY_DURATION))
    for duration, colour in zip(published.CORRECT_BY_DURATION, colours, strict=True):
        rows = levels[np.isclose(levels["duration"], duration)]
        theirs = published.CORRECT_BY_DURATION[duration]
        name = f"_published, {duration} s"
        ax.plot(100 * rows["coherence"], theirs, "D:", color=colour, mfc="none", label=name)
        plots.psychometric(rows, ax=ax, color=colour, marker="o", label=f"{duration} s")


@style.styled
def reduction(behaviour: Behaviour, name: str = "our network") -> Figure:
    figure, (accuracy, time) = style.panels(1, 2, height=3.8)
    looks = {"printed": NETWORK_LOOKS["printed"] | {"label": name}} | _REDUCED
    for reading, look in looks.items():
        levels = where(behaviour.levels, reading=reading)
        plots.psychometric(levels, ax=accuracy, **look)
        plots.chronometric(levels, errors=False, ax=time, **look)
    style.letter((accuracy, time), "Accuracy", "Time of correct choices")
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
        ax.errorbar(labels, values, **PAPER)
        ax.set(xlabel="Pulse", ylabel=label)
    shift.axhline(published.MEAN_SHIFT, color=PUBLISHED, ls="--", label="_published mean")
    shift.set(xlabel="Pulse onset (ms)", ylabel="Shift (% coherence)")
    titles = ("Accuracy at 12.8%", "Time at 12.8%", "Psychometric shift")
    style.letter((accuracy, time, shift), *titles)
    style.shared_legend(figure)
    return figure
