"""A drawing of each model."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from decisionbook.analysis.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED
from decisionbook.errors import check_choice
from decisionbook.models import model_named
from decisionbook.plots import shapes
from decisionbook.plots.panel import axes, check_keywords
from decisionbook.runtime.parameters import ParameterSet


def diagram(model: str | ParameterSet, *, ax: Axes | None = None, **properties: Any) -> Axes:
    """Draw a model's populations and connections. Arrows excite, and bars inhibit.

    `model` is a model's name or its `Parameters`; "motion" draws the task of the first two models.
    `properties`, such as `title`, go to `Axes.set`.
    """
    name = model if not isinstance(model, ParameterSet) else _folder_of(model)
    check_choice("diagram", str(name), _DIAGRAMS)
    check_keywords(properties, Axes, Axes.set)
    draw, width, height = _DIAGRAMS[name]
    ax = axes(ax)
    shapes.canvas(ax, width, height)
    draw(ax, model_named(name).preset() if model == name != "motion" else model)
    ax.set(**properties)
    return ax


def _folder_of(model: ParameterSet) -> str:
    return type(model).__module__.split(".")[-2].replace("_", "-")


def _motion_task(ax: Axes, _p: Any) -> None:
    shapes.node(ax, (2.5, 3.7), "", GREY, radius=2.3)
    dot = np.arange(30)
    x, y = 2.5, 3.7
    places = 1.85 * np.sqrt((dot + 0.5) / len(dot)) * np.exp(2.39996j * dot)  # a sunflower
    coherent = dot % 3 == 0
    headings = np.where(coherent, 1, np.exp(1j * dot**2))
    colours = [BLUE if moves_right else INK for moves_right in coherent]
    ax.scatter(x + places.real, y + places.imag, 9, colours)
    arrows = (x + places.real, y + places.imag, headings.real, headings.imag)
    ax.quiver(*arrows, color=colours, scale=12, width=0.007)
    shapes.note(ax, (2.5, 0.6), "A share $c$ of the dots moves\none way. Which way?")


def _wang(ax: Axes, _p: Any) -> None:
    one = shapes.node(ax, (1.4, 4.7), "pool 1", BLUE)
    two = shapes.node(ax, (5.6, 4.7), "pool 2", ORANGE)
    inhibitory = shapes.node(ax, (3.5, 3.0), "inhib.", RED, radius=0.7)
    rest = shapes.box(ax, (3.5, 0.7), (3.2, 0.9), "non-selective", GREY)
    shapes.link(ax, one, two, both=True, bend=-0.15)
    for pool in (one, two, rest):
        shapes.link(ax, pool, inhibitory, bend=0.25)
        shapes.link(ax, inhibitory, pool, bend=0.25, inhibits=True)
    for pool, x, label in ((one, 1.0, "$I_1$"), (two, 6.0, "$I_2$")):
        shapes.loop(ax, pool)
        shapes.link(ax, (x, 2.6), pool)
        shapes.note(ax, (x, 2.2), label)


def _wong_wang(ax: Axes, _p: Any) -> None:
    one = shapes.node(ax, (1.2, 3.9), "$S_1$", BLUE)
    two = shapes.node(ax, (4.8, 3.9), "$S_2$", ORANGE)
    shapes.link(ax, one, two, bend=-0.25, inhibits=True)
    shapes.link(ax, two, one, bend=-0.25, inhibits=True)
    shapes.note(ax, (3, 3.9), r"$J_\mathrm{cross}$")
    for pool, x, label in ((one, 1.2, "$I_1$ + noise"), (two, 4.8, "$I_2$ + noise")):
        shapes.loop(ax, pool)
        shapes.note(ax, (x, 5.6), r"$J_\mathrm{self}$")
        shapes.link(ax, (x, 2.0), pool)
        shapes.note(ax, (x, 1.6), label)


def _sharma(ax: Axes, p: Any) -> None:
    pfc = shapes.node(
        ax, (7.5, 2.1), f"pfc\n{p.neurons:,} neurons\n$x_1, x_2, x_3, x_4$", GREEN, radius=1.5
    )
    for row, (name, colour) in enumerate((("context", ORANGE), ("motion", INK), ("colour", BLUE))):
        source = shapes.box(ax, (2, 3.6 - 1.5 * row), (2.8, 0.9), f"{name}, $x_{row + 1}$", colour)
        shapes.link(ax, source, pfc)
    shapes.link(
        ax,
        pfc,
        shapes.node(ax, (13, 2.1), f"choice\n{p.choice_neurons:,} neurons", PURPLE, radius=1.1),
    )
    shapes.loop(ax, pfc)
    shapes.note(
        ax,
        (10.9, 4.2),
        r"keep $\cdot\, x_4$ + gain $\cdot\, f(x)$" + f"\nthrough {1000 * p.tau:g} ms",
    )
    shapes.note(ax, (10.5, 2.45), "$x_4$")


def _cisek(ax: Axes, _p: Any) -> None:
    chain = [
        shapes.box(ax, (3.6 + 2.8 * n, 1.3), (1.8, 1.1), name, colour)
        for n, (name, colour) in enumerate(
            zip(
                ("PPC", "PMd1", "PMd2", "PMd3", "M1"),
                (ORANGE, GREEN, GREEN, GREEN, PURPLE),
                strict=True,
            )
        )
    ]
    for one, other in pairwise(chain):
        shapes.link(ax, one, other, both=True)
    red, blue = (
        shapes.box(ax, (x, 4.0), (2.0, 1.1), name, colour)
        for x, name, colour in ((3.3, "PFC red", RED), (6.7, "PFC blue", BLUE))
    )
    shapes.link(ax, red, blue, bend=-0.2, inhibits=True)
    shapes.link(ax, blue, red, bend=-0.2, inhibits=True)
    seen = shapes.box(ax, (0.9, 2.6), (1.6, 1.1), "vision", GREY)
    shapes.link(ax, seen, chain[0])
    shapes.link(ax, seen, red)
    shapes.link(ax, (9.2, 4.0), blue)
    shapes.note(ax, (9.9, 4.0), "vision")
    for source, x in ((red, 5.0), (blue, 5.0), ((13.4, 3.4), 13.4)):
        shapes.link(ax, source, (x, 1.85))
        shapes.note(ax, (x, 1.65), "×", size=12)
    shapes.note(ax, (13.4, 3.8), "GO")
    shapes.note(
        ax, (9.2, 0.25), "90 directions a layer, each with near excitation and far inhibition"
    )


def _saxe(ax: Axes, p: Any) -> None:
    hidden = shapes.node(ax, (4.9, 3.2), f"{p.hidden} hidden\nunits", GREEN, radius=1.2)
    for row, label in enumerate(("$x = +1$", "$x = -1$", "$r_+$", "$r_-$", "1")):
        shapes.link(ax, shapes.box(ax, (1.1, 5.6 - 1.2 * row), (1.9, 0.9), label, GREY), hidden)
    shapes.link(ax, hidden, shapes.node(ax, (8.2, 3.2), r"$\hat y$", PURPLE, radius=0.6))
    shapes.loop(ax, hidden)
    for at, label in (((3.0, 5.4), "$W^u$"), ((4.9, 5.6), "$W^r$"), ((6.9, 3.6), "$W^y$")):
        shapes.note(ax, at, label)


def _mante_rnn(ax: Axes, p: Any) -> None:
    hidden = shapes.node(ax, (5.6, 3.0), f"{p.units} tanh\nunits", GREEN, radius=1.2)
    for row, label in enumerate(("motion", "colour", "motion cue", "colour cue")):
        shapes.link(ax, shapes.box(ax, (1.5, 5.1 - 1.4 * row), (2.7, 0.9), label, GREY), hidden)
    shapes.link(ax, hidden, shapes.node(ax, (8.9, 3.0), "choice", PURPLE))
    shapes.loop(ax, hidden)


# Each with the width and the height of its canvas.
_DIAGRAMS: dict[str, tuple[Callable[[Axes, Any], None], float, float]] = {
    "motion": (_motion_task, 5, 6.6),
    "wong-wang": (_wong_wang, 6, 6.6),
    "wang": (_wang, 7, 6.6),
    "sharma": (_sharma, 16, 5.2),
    "mante-rnn": (_mante_rnn, 10, 6),
    "cisek": (_cisek, 16, 5.4),
    "saxe": (_saxe, 9, 6.8),
}
