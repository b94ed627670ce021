"""Nodes and arrows for the diagrams of the models."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Patch

from decisionbook.analysis.plotting.style import INK

Point = tuple[float, float]


def canvas(ax: Axes, width: float, height: float) -> None:
    ax.set(xlim=(0, width), ylim=(0, height), aspect="equal", anchor="N")
    ax.set_axis_off()


def node(ax: Axes, at: Point, label: str, colour: str, radius: float = 0.8) -> Patch:
    return _labelled(ax, Circle(at, radius), at, label, colour)


def box(ax: Axes, at: Point, size: Point, label: str, colour: str) -> Patch:
    corner = (at[0] - size[0] / 2, at[1] - size[1] / 2)
    shape = FancyBboxPatch(corner, *size, boxstyle="round,pad=0,rounding_size=0.15")
    return _labelled(ax, shape, at, label, colour)


def _labelled(ax: Axes, shape: Patch, at: Point, label: str, colour: str) -> Patch:
    shape.set(facecolor=to_rgba(colour, 0.22), edgecolor=colour, linewidth=1.4)
    ax.add_patch(shape)
    note(ax, at, label)
    return shape


def note(ax: Axes, at: Point, text: str, **style: Any) -> None:
    ax.text(*at, text, **{"ha": "center", "va": "center", "size": 9, **style})


def link(
    ax: Axes,
    source: Patch | Point,
    target: Patch | Point,
    *,
    bend: float = 0,
    inhibits: bool = False,
    both: bool = False,
) -> None:
    """An arrow between shapes or points. Inhibition ends in a bar."""
    head = "|-|,widthA=0,widthB=0.35" if inhibits else "<|-|>" if both else "-|>"
    arrow = FancyArrowPatch(
        _centre(source),
        _centre(target),
        patchA=source if isinstance(source, Patch) else None,
        patchB=target if isinstance(target, Patch) else None,
        arrowstyle=head,
        connectionstyle=f"arc3,rad={bend}",
        mutation_scale=11,
        color=INK,
        linewidth=1.1,
    )
    ax.add_patch(arrow)


def loop(ax: Axes, shape: Any) -> None:
    """A round node's connection to itself, above it."""
    (x, y), radius = shape.center, shape.radius
    link(
        ax, (x - 0.5 * radius, y + 0.85 * radius), (x + 0.5 * radius, y + 0.85 * radius), bend=-1.5
    )


def _centre(end: Patch | Point) -> Point:
    if isinstance(end, Circle):
        return end.center[0], end.center[1]
    if isinstance(end, FancyBboxPatch):
        return end.get_x() + end.get_width() / 2, end.get_y() + end.get_height() / 2
    assert isinstance(end, tuple)
    return end
