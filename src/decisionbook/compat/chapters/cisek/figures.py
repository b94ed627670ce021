"""The figures that released notebooks call for, and that today's draws in sight."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook import plots
from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import GREY, OURS, PUBLISHED, RED
from decisionbook.chapters.cisek import published
from decisionbook.chapters.cisek.experiments import FRAME
from decisionbook.chapters.cisek.figures import many_ranges
from decisionbook.chapters.cisek.readings import PRINTED
from decisionbook.chapters.cisek.results import Examples, Trial, Walks
from decisionbook.models.cisek import reference
from decisionbook.models.cisek.parameters import LAYERS


@style.styled
def layers() -> Figure:
    figure, ax = style.panels(height=2.7)
    plots.diagram("cisek", ax=ax)
    return figure


@style.styled
def fig_s1() -> Figure:
    figure, (left, right) = style.panels(1, 2, height=3.2, width_ratios=[3, 2])
    away, activity = np.arange(-45, 46), np.linspace(0, 2, 201)
    for level, colour in zip((0, 1, 1.5, 2), style.shades(4), strict=True):
        influence = reference.lateral_kernel(PRINTED, away) * reference.f(np.array(level))
        left.plot(away, influence, color=colour, label=f"$Y$ = {level}")
    left.axhline(0, color=GREY, lw=0.8)
    left.set(xlabel="Distance (units of 4°)", ylabel="Influence, $K\\,f(Y)$")
    right.plot(activity, reference.f(activity), label="$f$, in PMd")
    right.plot(activity, reference.g(activity), "--", label="$g$, in PPC")
    right.set(xlabel="Output $Y$", ylabel="Lateral signal")
    left.legend(loc="upper right", ncols=1)
    right.legend()
    style.letter((left, right), "A PMd unit's influence", "Transfer functions")
    return figure


def _maps(trials: dict[str, Trial]) -> Figure:
    """Layers down the page, and a titled trial in each column."""
    figure, axes = style.panels(len(LAYERS), len(trials), height=7.6, sharex="col", sharey=True)
    for column, trial in zip(axes.T, trials.values(), strict=True):
        times = FRAME * (np.arange(len(trial.activity)) + 0.5)
        for layer, ax in enumerate(column):
            ceiling = PRINTED.beta_pfc if "PFC" in LAYERS[layer] else PRINTED.beta
            percent = 100 * trial.activity[:, layer].astype(float) / ceiling
            activity = xr.DataArray(percent, {"time": times}, ("time", "unit"))
            plots.activity_map(activity, ax=ax, clim=(0, 100)).label_outer()
            for time in trial.events:
                ax.axvline(time, color="white", lw=0.7, ls=":")
        column[-1].set(yticks=[30, 60])
    for ax, layer_name in zip(axes[:, 0], LAYERS, strict=True):
        ax.set_ylabel(f"{layer_name}\nunit")
    figure.colorbar(ax.images[-1], ax=axes, label="Activity (% of the printed β)", shrink=0.4)
    style.letter(axes[0], *trials)
    return figure


@style.styled
def two_targets(examples: Examples) -> Figure:
    trials = examples.trials
    return _maps({"As printed": trials["printed"], "Reconstruction": trials["two-target"]})


@style.styled
def other_tasks(examples: Examples) -> Figure:
    titles = {"one-target": "One target", "colour-first": "Colour first"}
    titles["weak cue"] = "An error" if examples.erred else "A weak cue: no error"
    return _maps({title: examples.trials[name] for name, title in titles.items()})


@style.styled
def path(walks: Walks) -> Figure:
    figure, axes = style.panels(5, 2, height=6.0, sharex=True)
    steps = walks.path["step"]
    dead_ends = steps[np.diff(walks.path["dead_ends"], prepend=0) > 0]
    for ax, (name, row) in zip(axes.flat, published.TABLE_S1.iterrows(), strict=True):
        ax.axhspan(row["low"], row["high"], color=PUBLISHED, alpha=0.18, lw=0, label="Table S1")
        ax.plot(steps, walks.path[name], color=OURS, lw=0.9, label="our walk")
        for step in dead_ends:
            ax.axvline(step, color=RED, lw=0.8, ls=":", label="dead-end")
        ax.set(ylabel=row["symbol"], yscale="log")
        _tick_ends(ax)
    for ax in axes[-1]:
        ax.set(xlabel="Simulation")
    style.shared_legend(figure)
    return figure


def _tick_ends(ax: Axes) -> None:
    """A short logarithmic axis may hold no power of ten, or one."""
    ticks = [float(f"{value:.1g}") for value in np.geomspace(*ax.get_ylim(), 7)[1::2]]
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.minorticks_off()


@style.styled
def ranges(walks: Walks) -> Figure:
    figure = many_ranges(walks)
    figure.axes[0].set_xlim(1e-3, 100)  # the released captions speak of this left edge
    return figure
