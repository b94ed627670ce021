"""The chapter's figures."""

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import sem

from decisionbook.analysis.psychometrics import weibull
from decisionbook.papers.wang import measures, published, pulse_task
from decisionbook.papers.wang.experiments import (
    PRINTED,
    RASTER_CELLS,
    REDUCED,
    TUNED_WEIGHT,
    WEIGHTS,
)
from decisionbook.papers.wang.parameters import POOLS
from decisionbook.papers.wong_wang.figures import draw_spiking_network
from decisionbook.papers.wong_wang.plane_panel import draw_plane
from decisionbook.papers.wong_wang.published import monkey_behaviour
from decisionbook.report import diagram, style
from decisionbook.report.behaviour_panels import plot_accuracy, plot_times
from decisionbook.report.style import BLUE, GREY, MONKEY, ORANGE, OURS, PUBLISHED, PURPLE, RED, SKY
from decisionbook.runtime.results import Results
from decisionbook.trials.tasks import LEVELS

_MODELS = {
    "printed": {"color": OURS, "marker": "o", "label": "spiking"},
    "tuned": {
        "color": SKY,
        "marker": "o",
        "mfc": "white",
        "label": f"spiking, $w_+$ = {TUNED_WEIGHT}",
    },
    "ayers2008": {"color": ORANGE, "ls": "--", "label": "reduced, 2008 values"},
    "wong2006": {"color": PURPLE, "ls": "-.", "label": "reduced, 2006 values"},
}
_TARGETS = {"printed": "as printed", "later": "falls later", "tuned": "falls later, to 2.7 Hz"}


@style.styled
def one_trial(brian_trial: Results) -> Figure:
    figure, (network, raster, rates) = style.mosaic("ab;ac", height=4.8, width_ratios=[2, 3])
    diagram.canvas(network, 7, 6.6)
    draw_spiking_network(network)
    for number, (name, colour) in enumerate(zip(POOLS, (BLUE, ORANGE, GREY, RED), strict=True)):
        cells, milliseconds = np.nonzero(brian_trial["sample_raster"][number])
        raster.plot(
            milliseconds / 1000 - PRINTED.settle,
            cells + number * RASTER_CELLS,
            ".",
            ms=1,
            color=colour,
        )
        rates.plot(
            brian_trial["time"],
            brian_trial["sample_rates"][:, number],
            color=colour,
            lw=1.2,
            label=name,
        )
    for ax, label in ((raster, f"Cell ({RASTER_CELLS} of each pool)"), (rates, "Rate (Hz)")):
        ax.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
        ax.set(ylabel=label)
    rates.set(xlabel="Time from stimulus onset (s)")
    style.letter((network, raster, rates), "The network", "Spikes", "Rates")
    style.shared_legend(figure)
    return figure


@style.styled
def weights(recurrence: Results) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.4, sharey=True, width_ratios=[3, 2])
    courses = recurrence["each_course"].mean(axis=0)
    time = 0.05 * np.arange(1, courses.shape[1] + 1) - PRINTED.settle
    for weight, course, colour in zip(WEIGHTS, courses, style.shades(len(WEIGHTS)), strict=True):
        left.plot(time, course[:, 0], color=colour, label=f"$w_+$ = {weight}")
    left.axvspan(0, 1, color=GREY, alpha=0.13, lw=0)
    left.set(xlabel="Time from stimulus onset (s)", ylabel="Pool 1's rate (Hz)")
    right.plot(WEIGHTS, recurrence["each_delay"][..., 0].T, "o", color=OURS, alpha=0.4, mew=0)
    right.plot(
        list(published.DELAY_RATES),
        list(published.DELAY_RATES.values()),
        "D",
        color=PUBLISHED,
        label="published",
    )
    right.set(xlabel="$w_+$")
    style.letter((left, right), "Mean response", "Single trials, in the delay")
    style.shared_legend(figure, columns=7)
    return figure


@style.styled
def comparison(behaviour: Results) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=4.2)
    rows = [(measures.levels(behaviour, name), look) for name, look in _MODELS.items()]
    for levels, look in [
        *rows,
        (monkey_behaviour(), {"color": MONKEY, "marker": "s", "ls": "", "label": "monkeys"}),
    ]:
        plot_accuracy(left, levels, **look)
        plot_times(right, levels, "correct", **look)
    smooth = np.linspace(0, max(LEVELS), 500)
    left.plot(100 * smooth, 100 * weibull(smooth, published.ALPHA, published.BETA), color=PUBLISHED)
    coherence, time = np.array(list(published.DECISION_TIMES.items())).T
    right.errorbar(100 * coherence, 1000 * time, color=PUBLISHED, fmt="D", label="Wang 2002")
    left.set(ylabel="Correct (%)")
    right.set(ylabel="Time on correct trials (ms)", ylim=(0, None))
    for ax in (left, right):
        style.coherence_axis(ax, LEVELS)
    style.letter((left, right), "Accuracy", "Decision time (monkeys: reaction time)")
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def on_the_plane(planes: Results, paths: Results) -> Figure:
    figure, axes = style.panels(1, 2, height=4.5)
    for ax, name in zip(axes, REDUCED, strict=True):
        draw_plane(ax, planes, name)
        for path in paths["each_path"]:
            ax.plot(*path.T, color=BLUE, lw=0.8, label="spiking trials")
    style.letter(axes, "The plane of the 2008 values", "The plane of the 2006 values")
    style.shared_legend(figure)
    return figure


@style.styled
def pulse_effects(pulses: Results) -> Figure:
    figure, (accuracy, time, shift) = style.panels(1, 3, height=3.6)
    order, signs = [2, 0, 1], ["against", "none", "with"]
    theirs = np.array(list(published.PULSE_EFFECTS.values()))[order]
    for (name, label), colour in zip(_TARGETS.items(), (RED, ORANGE, OURS), strict=True):
        effects, shifts = pulses[f"each_effect.{name}"][:, order], pulses[f"each_shift.{name}"]
        for column, ax in enumerate((accuracy, time)):
            ax.errorbar(
                signs,
                effects[..., column].mean(axis=0),
                sem(effects[..., column]),
                color=colour,
                marker="o",
                label=label,
            )
        shift.errorbar(
            1000 * np.array(pulse_task.ONSETS),
            shifts.mean(axis=0),
            sem(shifts),
            color=colour,
            marker="o",
        )
    for ax, values, label in zip(
        (accuracy, time), theirs.T, ("Correct (%)", "Reaction time (ms)"), strict=True
    ):
        ax.errorbar(signs, values, fmt="D", color=PUBLISHED, zorder=3, label="published")
        ax.set(xlabel="Pulse", ylabel=label)
    shift.axhline(published.MEAN_SHIFT, color=PUBLISHED, ls="--")
    shift.set(xlabel="Pulse onset (ms)", ylabel="Shift (% coherence)")
    style.letter(
        (accuracy, time, shift), "Accuracy at 12.8%", "Time at 12.8%", "Psychometric shift"
    )
    style.shared_legend(figure)
    return figure
