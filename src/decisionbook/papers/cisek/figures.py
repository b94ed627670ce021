"""The chapter's figures."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.papers.cisek import model, published
from decisionbook.papers.cisek.experiments import FRAME, PRINTED, STEP_SIZES, TUNED_STEP
from decisionbook.papers.cisek.parameters import LAYERS, UNITS
from decisionbook.papers.cisek.random_walk import STEP_SIZE
from decisionbook.papers.cisek.task import TASKS
from decisionbook.report import diagram, style
from decisionbook.report.style import BLUE, GREEN, GREY, INK, ORANGE, OURS, PUBLISHED, PURPLE, RED
from decisionbook.runtime.results import Results


@style.styled
def layers() -> Figure:
    figure, ax = style.panels(height=2.7)
    diagram.canvas(ax, 16, 5.4)
    chain = [
        diagram.box(ax, (3.6 + 2.8 * n, 1.3), (1.8, 1.1), name, colour)
        for n, (name, colour) in enumerate(
            zip(("PPC", *LAYERS[3:]), (ORANGE, GREEN, GREEN, GREEN, PURPLE), strict=True)
        )
    ]
    for one, other in pairwise(chain):
        diagram.link(ax, one, other, both=True)
    red, blue = (
        diagram.box(ax, (x, 4.0), (2.0, 1.1), name, colour)
        for x, name, colour in ((3.3, "PFC red", RED), (6.7, "PFC blue", BLUE))
    )
    diagram.link(ax, red, blue, bend=-0.2, inhibits=True)
    diagram.link(ax, blue, red, bend=-0.2, inhibits=True)
    seen = diagram.box(ax, (0.9, 2.6), (1.6, 1.1), "vision", GREY)
    diagram.link(ax, seen, chain[0])
    diagram.link(ax, seen, red)
    diagram.link(ax, (9.2, 4.0), blue)
    diagram.note(ax, (9.9, 4.0), "vision")
    for source, x in ((red, 5.0), (blue, 5.0), ((13.4, 3.4), 13.4)):
        diagram.link(ax, source, (x, 1.85))
        diagram.note(ax, (x, 1.65), "×", size=12)
    diagram.note(ax, (13.4, 3.8), "GO")
    diagram.note(
        ax, (9.2, 0.25), "90 directions a layer, each with near excitation and far inhibition"
    )
    return figure


@style.styled
def fig_s1() -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.2, width_ratios=[3, 2])
    away, activity = np.arange(-45, 46), np.linspace(0, 2, 201)
    for level, colour in zip((0, 1, 1.5, 2), style.shades(4), strict=True):
        influence = model.lateral_kernel(PRINTED, away) * model.f(np.array(level))
        left.plot(away, influence, color=colour, label=f"$Y$ = {level}")
    left.axhline(0, color=GREY, lw=0.8)
    left.set(xlabel="Distance (units of 4°)", ylabel="Influence, $K\\,f(Y)$")
    right.plot(activity, model.f(activity), label="$f$, in PMd")
    right.plot(activity, model.g(activity), "--", label="$g$, in PPC")
    right.set(xlabel="Output $Y$", ylabel="Lateral signal")
    left.legend(loc="upper right", ncols=1)
    right.legend()
    style.letter((left, right), "A PMd unit's influence", "Transfer functions")
    return figure


def _maps(examples: Results, columns: dict[str, tuple[str, str]]) -> Figure:
    """Layers down the page, and a trial (its title and task) in each column."""
    figure, axes = style.panels(len(LAYERS), len(columns), height=7.6, sharex=True, sharey=True)
    for column, name in zip(axes.T, columns, strict=True):
        activity, task = examples[f"sample_{name}"].astype(float), TASKS[columns[name][1]]
        for layer, ax in enumerate(column):
            ceiling, extent = (
                4 if "PFC" in LAYERS[layer] else 2,
                (0, len(activity) * FRAME, 0, UNITS),
            )
            image = ax.imshow(
                100 * activity[:, layer].T / ceiling,
                origin="lower",
                aspect="auto",
                extent=extent,
                vmin=0,
                vmax=100,
            )
            for time in (task.targets[0].on, task.cue_on, task.go):
                ax.axvline(time, color="white", lw=0.7, ls=":")
        column[-1].set(xlabel="Time (s)", yticks=[30, 60])
    for ax, layer_name in zip(axes[:, 0], LAYERS, strict=True):
        ax.set_ylabel(f"{layer_name}\nunit")
    figure.colorbar(image, ax=axes, label="Activity (% of β)", shrink=0.4)
    style.letter(axes[0], *(title for title, _ in columns.values()))
    return figure


@style.styled
def two_targets(examples: Results) -> Figure:
    task = "two-target"
    return _maps(examples, {"printed": ("As printed", task), task: ("Reconstructed", task)})


@style.styled
def other_tasks(examples: Results) -> Figure:
    columns = {name: (name.replace("-", " ").capitalize(), name) for name in list(TASKS)[1:]}
    return _maps(examples, {**columns, "error": ("An error", "two-target")})


@style.styled
def chance(controls: Results) -> Figure:
    figure, ax = style.panels(height=3.0)
    table = controls["passes"]
    bars = (
        ("red", "Eq. 11, red cued", RED),
        ("blue", "Eq. 11, blue cued", BLUE),
        ("both", "strict", INK),
    )
    for shift, (column, label, colour) in enumerate(bars, -1):
        drawn = ax.bar(
            table.index + 0.27 * shift, 100 * table[column], 0.25, color=colour, label=label
        )
        ax.bar_label(drawn, fmt="%.0f", size=8)
    ax.set_xticks(table.index, table["reading"])
    ax.set(ylabel="Networks that pass (%)", ylim=(0, 110))
    ax.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure


@style.styled
def path(walks: Results) -> Figure:
    figure, axes = style.panels(5, 2, height=6.0, sharex=True)
    steps = 10 * np.arange(len(walks["each_path"][0]))
    for ax, values, row in zip(
        axes.flat, walks["each_path"][0].T, published.TABLE_S1.itertuples(), strict=True
    ):
        ax.axhspan(row.low, row.high, color=PUBLISHED, alpha=0.18, lw=0, label="Table S1")
        ax.plot(steps, values, color=OURS, lw=0.9, label="our first walk")
        for step in steps[np.diff(walks["each_dead_ends"][0], prepend=0) > 0]:
            ax.axvline(step, color=RED, lw=0.8, ls=":", label="dead-end")
        ax.set(ylabel=row.symbol, ylim=(0, None))
    for ax in axes[-1]:
        ax.set(xlabel="Simulation")
    style.shared_legend(figure)
    return figure


@style.styled
def ranges(walks: Results) -> Figure:
    figure, ax = style.panels(height=4.4)
    table, rows = published.TABLE_S1, np.arange(len(published.TABLE_S1))
    ax.hlines(
        rows - 0.28,
        table["low"] / table["start"],
        table["high"] / table["start"],
        PUBLISHED,
        lw=4,
        label="Table S1",
    )
    for reading, colour, top, label in (
        ("reconstructed", OURS, -0.14, "ours, Eq. 11"),
        ("strict", ORANGE, 0.16, "ours, strict"),
    ):
        for number, ends in enumerate(
            10 ** walks[f"each_ranges.{reading}"] / table["start"].to_numpy()
        ):
            ax.hlines(rows + top + 0.055 * number, *ends, colour, lw=0.9, label=label)
    ax.axvline(1, color=GREY, lw=0.8)
    ax.set_yticks(rows, table["symbol"])
    ax.set(xscale="log", xlim=(1e-3, 30), xlabel="Successful values, as multiples of the start")
    ax.yaxis.set_inverted(True)
    style.shared_legend(figure)
    return figure


@style.styled
def steps(step_sizes: Results, walks: Results) -> Figure:
    figure, axes = style.panels(1, 2, height=3.2)
    _draw_counts(axes[0], step_sizes, walks, "successes", published.SUCCESSES)
    _draw_counts(axes[1], step_sizes, walks, "dead_ends", published.DEAD_ENDS)
    style.letter(axes, "Successes", "Dead-ends")
    style.shared_legend(figure)
    return figure


def _draw_counts(ax: Axes, step_sizes: Results, walks: Results, column: str, theirs: int) -> None:
    counts = step_sizes[f"each_{column}"]
    ax.errorbar(
        STEP_SIZES,
        counts.mean(axis=0),
        counts.std(axis=0, ddof=1) / 2,
        color=GREY,
        label="short walks",
    )
    for reading, size in (("reconstructed", STEP_SIZE), ("wide", TUNED_STEP)):
        ax.plot(
            5 * [size],
            walks[f"each_{reading}"][column],
            "o",
            color=OURS,
            alpha=0.7,
            label="full walks",
        )
    ax.axhline(theirs, color=PUBLISHED, ls="--", label="published")
    ax.set(
        xscale="log", xlabel="Largest step (multiples of the start)", ylabel="In 10,000 simulations"
    )


@style.styled
def sobol(sensitivity: Results) -> Figure:
    figure, ax = style.panels(height=3.0)
    table = sensitivity["sobol"]
    for shift, column, label in ((-0.2, "first", "alone"), (0.2, "total", "with all interactions")):
        ax.bar(
            table.index + shift,
            table[column],
            0.38,
            yerr=1.96 * table[f"{column}_error"],
            label=label,
        )
    ax.set_xticks(table.index, [*published.TABLE_S1["symbol"], "chance"])
    ax.set(ylabel="Share of the score's variance")
    ax.legend()
    return figure
