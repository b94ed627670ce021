"""The figures that released notebooks call for, and that today's draws in sight."""

from typing import Any

from matplotlib.figure import Figure

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    BLUE,
    GREY,
    MONKEY,
    ORANGE,
    PURPLE,
)
from decisionbook.chapters.wang import published
from decisionbook.chapters.wang.figures import (
    NETWORK_LOOKS,
    PAPER,
    REVERSAL_TITLES,
    plot_reversals,
    published_curve,
    published_times,
)
from decisionbook.chapters.wang.readings import NETWORKS
from decisionbook.chapters.wang.results import (
    Behaviour,
    Paths,
    Planes,
    Recurrence,
    Reversal,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang.published import monkey_behaviour
from decisionbook.runtime.results import where

_MODELS: dict[str, dict[str, Any]] = {
    "printed": NETWORK_LOOKS["printed"] | {"label": "network, as printed"},
    "stronger": NETWORK_LOOKS["stronger"] | {"label": "network, reconstructed"},
    "ayers2008": {"color": ORANGE, "ls": "--", "label": "reduced, 2008 values"},
    "wong2006": {"color": PURPLE, "ls": "-.", "label": "reduced, 2006 values"},
}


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
    right.errorbar(*zip(*published.DELAY_RATES.items(), strict=True), **PAPER)
    right.set(xlabel="$w_+$")
    style.letter((left, right), "Mean response", "Single trials, in the delay")
    style.shared_legend(figure, columns=4)
    return figure


@style.styled
def comparison(behaviour: Behaviour) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=4.2)
    rows = [(where(behaviour.levels, reading=name), look) for name, look in _MODELS.items()]
    monkeys = {"color": MONKEY, "marker": "s", "ls": "", "label": "monkeys"}
    for levels, look in [*rows, (monkey_behaviour(), monkeys)]:
        plots.psychometric(levels, ax=left, **look)
        plots.chronometric(levels, ax=right, errors=False, **look)
    published_curve(left, published.ALPHA)
    published_times(right, label="Wang 2002")
    right.set(ylabel="Time on correct trials (ms)")
    style.letter((left, right), "Accuracy", "Decision time (monkeys: reaction time)")
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def too_strong(behaviour: Behaviour, strong_recurrence: StrongRecurrence) -> Figure:
    figure, axes = style.panels(1, 2, height=3.4, sharey=True)
    panels = (behaviour.levels, published.ALPHA), (strong_recurrence.levels, published.STRONG_ALPHA)
    for ax, (levels, alpha) in zip(axes, panels, strict=True):
        for name in NETWORKS:
            plots.psychometric(where(levels, reading=name), ax=ax, **_MODELS[name])
        published_curve(ax, alpha, label="published threshold")
        ax.label_outer()
    style.letter(axes, "$w_+$ = 1.7", "$w_+$ = 1.8")
    style.shared_legend(figure)
    return figure


@style.styled
def reversed_motion(reversal: Reversal) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.6, sharey=True)
    plot_reversals(left, right, reversal, {name: _MODELS[name]["label"] for name in NETWORKS})
    style.letter((left, right), *REVERSAL_TITLES)
    style.shared_legend(figure)
    return figure


@style.styled
def on_the_plane(planes: Planes, paths: Paths) -> Figure:
    figure, axes = style.panels(1, 2, height=4.5)
    for ax, plane in zip(axes, (planes.ayers2008, planes.wong2006), strict=True):
        plots.phase_plane(plane, ax=ax)
        plots.trajectories(paths.gating, ax=ax, color=BLUE, marker="", label="spiking trials")
    style.letter(axes, "The plane of the 2008 values", "The plane of the 2006 values")
    style.shared_legend(figure)
    return figure
