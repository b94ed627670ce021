"""The figures that released notebooks call for, and that today's draws in sight."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Wedge

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    GREY,
    OURS,
    PUBLISHED,
)
from decisionbook.chapters.saxe import measures
from decisionbook.chapters.saxe.experiments import LONGER, MIXED_TESTS, SMOOTH
from decisionbook.chapters.saxe.figures import PAIRS, draw_curves, every_seed, label_choices
from decisionbook.chapters.saxe.readings import RECONSTRUCTED, noisy
from decisionbook.chapters.saxe.results import Mixed, Networks, Optimum
from decisionbook.report.claims import PRINTED


@style.styled
def fig1(optimum: Optimum) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.2)
    left.plot(optimum.whole, 100 * optimum.diffusion, color=PUBLISHED, label="diffusion")
    left.plot(optimum.whole[::10], 100 * optimum.binomial[::10], "o", color=OURS, label="binomial")
    label_choices(left)
    left.set_xticks([-1, -0.5, 0, 0.5, 1])
    left.legend()
    plots.diagram(optimum.parameters, ax=right)
    style.letter((left, right), f"Equal rewards, $T$ = {optimum.parameters.samples}", "The network")
    return figure


@style.styled
def fig2(networks: Networks) -> Figure:
    figure, axes = style.panels(1, 2, height=3.6, sharey=True)
    for ax, unit in zip(axes, networks.units, strict=True):
        for (leftward, rightward), pair in zip(unit, PAIRS, strict=True):
            ax.plot(rightward, **pair)
            ax.plot(leftward, ls="--", color=pair["color"])
        ax.axvspan(networks.parameters.lead - 0.5, unit.shape[-1] - 1, color=GREY, alpha=0.12, lw=0)
        ax.set(xlabel="Time step", ylim=(0, 1))
        if np.isnan(unit).all():
            ax.text(0.5, 0.5, "No unit of this kind", ha="center", transform=ax.transAxes)
    axes[0].set(ylabel="Mean activity (share of maximum)")
    style.letter(axes, "An integrator", "A reverse integrator")
    style.shared_legend(figure)
    return figure


fig3 = every_seed


@style.styled
def fig4(networks: Networks) -> Figure:
    figure, axes = style.panels(1, 3, height=3.1, sharey=True)
    names = (PRINTED, noisy(PRINTED), RECONSTRUCTED)
    for ax, name in zip(axes, names, strict=True):
        u1, u2, gap = networks.weights[name].T
        for centre in (135, 315):
            ends = centre - measures.OPPOSED, centre + measures.OPPOSED
            ax.add_patch(Wedge((0, 0), 1.1, *ends, color=PUBLISHED, alpha=0.2, lw=0))
        carries = gap >= measures.CARRIES_MOTION
        ax.plot(
            [0 * u1[carries], u1[carries]],
            [0 * u2[carries], u2[carries]],
            color=OURS,
            alpha=0.12,
            lw=1,
        )
        ax.plot(u1[~carries], u2[~carries], ".", color=GREY, ms=3)
        ax.set(xlabel="Weight from $u_1$", aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.15, 1.15))
    axes[0].set(ylabel="Weight from $u_2$")
    style.letter(axes, *map(str.capitalize, names))
    return figure


@style.styled
def remedies(optimum: Optimum, mixed: Mixed) -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.6)
    for curve, samples, colour in zip(
        optimum.longer, LONGER, style.shades(len(LONGER)), strict=True
    ):
        left.plot(SMOOTH, 100 * curve, color=colour, lw=1.2, label=f"$T$ = {samples:,}")
    label_choices(left)
    draw_curves(right, optimum.mixed, MIXED_TESTS, mixed.curves)
    left.legend(loc="lower right")
    figure.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    style.letter((left, right), "More samples (right 2, left 1)", "Mixed coherences")
    return figure
