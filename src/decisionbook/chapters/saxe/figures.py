"""The figures of the notebook of verdicts. `name` is that of the model in the printed one's place."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import BLUE, INK, ORANGE, PURPLE
from decisionbook.chapters.saxe import prose
from decisionbook.chapters.saxe.experiments import SMOOTH
from decisionbook.chapters.saxe.readings import noisy
from decisionbook.chapters.saxe.results import Networks, Optimum
from decisionbook.models.saxe.parameters import REWARDS
from decisionbook.models.saxe.simulation import COHERENCES
from decisionbook.report.claims import PRINTED

PAIRS: tuple[dict[str, Any], ...] = tuple(
    {"color": colour, "label": f"right {right}, left {left}"}
    for (right, left), colour in zip(REWARDS, (INK, BLUE, ORANGE, PURPLE), strict=True)
)


def label_choices(ax: Axes) -> None:
    ax.set(xlabel="Signed coherence", ylabel="Rightward choices (%)", ylim=(-3, 103))


def draw_curves(ax: Axes, exact: np.ndarray, coherences: Any, trained: np.ndarray) -> None:
    """The exact optimum as lines, and the networks' mean and range as points."""
    for line, points, pair, marker in zip(
        exact, 100 * trained.swapaxes(0, 1), PAIRS, "o^vx", strict=True
    ):
        look = {"color": pair["color"], "lw": 1}
        dashes = ":" if marker == "x" else "-"
        ax.plot(SMOOTH, 100 * line, dashes, label=f"_{pair['label']}, optimum", **look)
        ends = points.min(axis=0), points.max(axis=0)
        ax.vlines(coherences, *ends, label=f"_{pair['label']}, range", **look)
        ax.plot(coherences, points.mean(axis=0), marker, **pair)
    label_choices(ax)


@style.styled
def every_seed(optimum: Optimum, networks: Networks) -> Figure:
    figure, axes = style.panels(1, 2, height=3.8)
    for ax, name in zip(axes, (PRINTED, noisy(PRINTED)), strict=True):
        draw_curves(ax, optimum.known, COHERENCES, networks.curves[name])
    style.letter(axes, "Noiseless", "Noisy")
    style.shared_legend(figure)
    return figure


@style.styled
def census(networks: Networks, name: str = prose.PRINTED_NAME) -> Figure:
    figure, axes = style.panels(1, 3, height=3.0, sharey=True)
    names = prose.names(name)
    table = networks.networks.set_index("reading").loc[list(names)].rename(names).reset_index()
    table["reward"] *= 100
    labels = {
        "integrator": "Integrators",
        "reverse": "Reverse integrators",
        "reward": "Reward (% of optimal)",
    }
    for ax, (column, label) in zip(axes, labels.items(), strict=True):
        style.strips(ax, table, "reading", column, "networks")
        ax.set(xlabel=label)
    for counts in axes[:2]:
        counts.locator_params(axis="x", integer=True)
    return figure
