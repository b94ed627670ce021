"""The figures that released notebooks call for, and that today's draws in sight."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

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
)
from decisionbook.analysis.psychometrics import weibull
from decisionbook.chapters.wong_wang import published
from decisionbook.chapters.wong_wang.experiments import SHOWN_LEVELS
from decisionbook.chapters.wong_wang.measures import EPOCH, MEMORY_TASK
from decisionbook.chapters.wong_wang.readings import AMPA
from decisionbook.chapters.wong_wang.results import (
    Behaviour,
    Bifurcations,
    MainText,
    Memory,
    Paths,
    Planes,
    Ramps,
)
from decisionbook.runtime.results import where
from decisionbook.trials.tasks import LEVELS

_READINGS = {"printed": "printed values", "wong2006": "2006 appendix"}


@style.styled
def fig1() -> Figure:
    figure, axes = style.panels(1, 3, height=3.0, width_ratios=[5, 7, 6])
    for ax, name in zip(axes, ("motion", "wang", "wong-wang"), strict=True):
        plots.diagram(name, ax=ax)
    style.letter(axes, "The task", "2,000 spiking neurons", "Two variables")
    return figure


def _say_if_undecided(ax: Axes, values: ArrayLike, levels: Sequence[float]) -> None:
    """`values` has one for each level, which is NaN if no trial there was decided."""
    missing = [
        style.percent(c) for c, absent in zip(levels, np.isnan(values), strict=True) if absent
    ]
    if missing:
        which = "any coherence" if len(missing) == len(levels) else ", ".join(missing)
        ax.text(
            0.03, 0.93, f"The circuit never decides at {which}", transform=ax.transAxes, color=RED
        )


@style.styled
def fig2(behaviour: Behaviour) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=4.3)
    smooth = np.linspace(0, max(LEVELS), 500)
    for alpha, beta, dashes, label in (
        (published.FULL_ALPHA, published.FULL_BETA, "-", "published: spiking network"),
        (published.REDUCED_ALPHA, published.REDUCED_BETA, ":", "published: reduced model"),
    ):
        curve = weibull(smooth, alpha, beta)
        left.plot(100 * smooth, 100 * curve, color=PUBLISHED, ls=dashes, label=label)
    for reading, colour, marker in (("printed", OURS, "o"), ("wong2006", ORANGE, "^")):
        fit = where(behaviour.weibull, reading=reading).iloc[0]
        left.plot(100 * smooth, 100 * weibull(smooth, fit["alpha"], fit["beta"]), color=colour)
        levels = where(behaviour.levels, reading=reading)
        _draw_levels(left, right, levels, _READINGS[reading], color=colour, marker=marker)
    _draw_levels(left, right, published.monkey_behaviour(), "monkeys", color=MONKEY, marker="s")
    _say_if_undecided(left, where(behaviour.levels, reading="printed")["accuracy"], LEVELS)
    right.errorbar([], [], color=GREY, ls="--", marker="o", mfc="white", label="error trials")
    style.letter((left, right), "Accuracy", "Reaction time")
    style.shared_legend(figure, columns=3)
    return figure


def _draw_levels(left: Axes, right: Axes, levels: pd.DataFrame, label: str, **look: Any) -> None:
    plots.psychometric(levels, ax=left, ls="", **look)
    plots.chronometric(levels, ax=right, label=label, **look)


@style.styled
def fig3(ramps: Ramps) -> Figure:
    figure, (single, onset, decision) = style.mosaic("aa;bc", height=5.6)
    time, colours = 1000 * ramps.time, style.shades(len(SHOWN_LEVELS))
    for i, (level, colour) in enumerate(zip(SHOWN_LEVELS, colours, strict=True)):
        single.plot(time, ramps.rates[i, ..., 0].T, color=colour, lw=1.1)
        single.plot(time, ramps.rates[i, ..., 1].T, color=colour, lw=0.8, ls=":")
        onset.plot(time, ramps.from_onset[i], color=colour, label=style.percent(level))
        decision.plot(-time, ramps.to_decision[i], color=colour)
    for ax in (single, onset, decision):
        ax.axhline(ramps.threshold, color=GREY, ls="--", lw=1, label="threshold")
        ax.set(ylabel="Model's rate (Hz)", xlabel="Time from motion onset (ms)", ylim=(0, 18))
    decision.set(xlabel="Time from decision or saccade (ms)")
    _say_if_undecided(single, ramps.from_onset[:, 0], SHOWN_LEVELS)
    _overlay_lip(onset, "onset", colours)
    _overlay_lip(decision, "saccade", colours)
    style.letter(
        (single, onset, decision), "Single trials", "Means, from onset", "Means, to the end"
    )
    style.shared_legend(figure, columns=5)
    return figure


def _overlay_lip(ax: Axes, aligned_to: str, colours: np.ndarray) -> None:
    twin = ax.twinx()
    for level, colour in zip(SHOWN_LEVELS, colours, strict=True):
        rows = where(published.monkey_rates(), aligned_to=aligned_to, coherence=level)
        twin.plot(1000 * rows["time"], rows["rate"], "s-", color=colour, ms=3.5, lw=0.5)
    twin.plot([], [], "s-", color=MONKEY, ms=3.5, lw=0.5, label="monkeys' LIP (right axis)")
    twin.set(ylabel="LIP rate (Hz)", ylim=(25, 75))
    twin.spines["right"].set_visible(True)


@style.styled
def fig4(planes: Planes) -> Figure:
    figure, ax = style.panels(height=4.4)
    plots.phase_plane(planes.rest, ax=ax)
    ax.set_title("No stimulus")
    ax.legend(*style.legend_entries(figure), loc="center left", bbox_to_anchor=(1.03, 0.5))
    return figure


@style.styled
def fig5(planes: Planes, paths: Paths) -> Figure:
    figure, axes = style.panels(1, 2, height=4.5)
    trials = ((BLUE, "pool 1 wins (correct)"), (PURPLE, "pool 2 wins (error)"))
    for ax, plane, pair in zip(
        axes, (planes.zero, planes.weak), (paths.zero, paths.weak), strict=True
    ):
        plots.phase_plane(plane, ax=ax)
        for path, (colour, label) in zip(pair, trials, strict=True):
            plots.trajectories(path, ax=ax, color=colour, markevery=10, ms=6, label=label)
    style.letter(axes, "0% coherence", "6.4% coherence")
    style.shared_legend(figure)
    return figure


@style.styled
def fig6(planes: Planes) -> Figure:
    figure, axes = style.panels(2, 2, height=7.8)
    shown = (planes.strong, planes.full, planes.strong2006, planes.full2006)
    for ax, plane in zip(axes.flat, shown, strict=True):
        plots.phase_plane(plane, ax=ax)
    style.letter(axes.flat, *(f"{c}, {r}" for r in _READINGS.values() for c in ("51.2%", "100%")))
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def bifurcation_diagrams(bifurcations: Bifurcations) -> Figure:
    figure, axes = style.panels(2, 2, height=5.6, sharey=True)
    for (left, right), found in zip(
        axes, (bifurcations.printed, bifurcations.wong2006), strict=True
    ):
        plots.bifurcation(found.coherence.assign(value=100 * found.coherence["value"]), ax=left)
        plots.bifurcation(found.mu0, ax=right)
        left.axvline(70, color=PUBLISHED, lw=1.2, label="the report's 70%")
        right.axvline(30, color=GREY, lw=1, ls=":", label="the task's 30 Hz")
        left.set(xlabel="Coherence (%)", ylabel="$S_1$ at the fixed point")
        right.set(xlabel=r"$\mu_0$ at zero coherence (Hz)", ylabel="")
    style.letter(axes.flat, *(name.capitalize() for name in _READINGS.values() for _ in range(2)))
    style.shared_legend(figure)
    return figure


@style.styled
def fig7(memory: Memory) -> Figure:
    figure, (course, *by_epoch) = style.mosaic("aa;bc", height=6.0)
    course.axvspan(0, MEMORY_TASK.duration, color=GREY, alpha=0.15, lw=0)
    _draw_pools(course, memory.time, memory.rates, LEVELS)
    course.set(xlabel="Time from motion onset (s)", ylabel="Rate (Hz)")
    _say_if_undecided(course, memory.rates[:, 0, 0], LEVELS)
    course.legend(title="Coherence", ncols=3, loc="center right")
    for ax, reading in zip(by_epoch, _READINGS, strict=True):
        _draw_epochs(ax, where(memory.epochs, reading=reading))
    by_epoch[1].legend(ncols=2, loc="upper left")
    titles = (f"By epoch, {name}" for name in _READINGS.values())
    style.letter((course, *by_epoch), "Delayed response", *titles)
    return figure


def _draw_pools(ax: Axes, time: np.ndarray, rates: np.ndarray, levels: Sequence[float]) -> None:
    """`rates` are levels × time × pools."""
    for level, pools, colour in zip(levels, rates, style.shades(len(levels)), strict=True):
        table = pd.DataFrame({"time": time, "winner": pools[:, 0], "loser": pools[:, 1]})
        plots.traces(table, y="winner", ax=ax, color=colour, label=style.percent(level))
        plots.traces(table, y="loser", ax=ax, color=colour, ls=":", lw=1)


def _draw_epochs(ax: Axes, epochs: pd.DataFrame) -> None:
    for start, marker in zip((0, 0.5, 1, 2.5), "os^v", strict=True):
        rates = where(epochs, epoch=start).groupby("coherence")[["winner", "loser"]].mean()
        label = f"{start:g}-{start + EPOCH:g} s"
        (line,) = ax.plot(100 * rates.index, rates["winner"], marker=marker, label=label)
        ax.plot(
            100 * rates.index,
            rates["loser"],
            ":",
            marker=marker,
            color=line.get_color(),
            mfc="white",
        )
    ax.set(xlabel="Coherence (%)", ylabel="Rate (Hz)", ylim=(-2, 58))


@style.styled
def main_planes(main_text: MainText) -> Figure:
    figure, axes = style.panels(2, 2, height=7.8)
    for ax, plane in zip(axes.flat, main_text.planes.values(), strict=True):
        plots.phase_plane(plane, ax=ax)
    style.letter(axes.flat, *main_text.planes)
    style.shared_legend(figure, columns=3)
    return figure


@style.styled
def main_model(main_text: MainText, behaviour: Behaviour) -> Figure:
    figure, (branches, left, right) = style.mosaic("aa;bc", height=6.0)
    plots.bifurcation(main_text.branches, ax=branches)
    for mu0 in published.PITCHFORKS:
        branches.axvline(mu0, color=PUBLISHED, lw=1.2, label="published")
    branches.set(xlabel=r"$\mu_0$ at zero coherence (Hz)", ylabel="$S_1$ at the fixed point")
    smooth = np.linspace(0, max(LEVELS), 500)
    curve = weibull(smooth, published.REDUCED_ALPHA, published.REDUCED_BETA)
    left.plot(100 * smooth, 100 * curve, color=PUBLISHED)
    coherence, time = np.array(list(published.REDUCED_TIMES.items())).T
    right.plot(100 * coherence, 1000 * time, "D-", color=PUBLISHED)
    _draw_levels(
        left, right, where(behaviour.levels, reading=AMPA), "our trials", color=OURS, marker="o"
    )
    style.letter((branches, left, right), "Bifurcations", "Accuracy", "Reaction time")
    style.shared_legend(figure)
    return figure
