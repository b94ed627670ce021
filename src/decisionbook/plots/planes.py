"""A phase plane, and its fixed points along a parameter."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from decisionbook.analysis.plotting.labels import literal
from decisionbook.analysis.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, RED
from decisionbook.analysis.portraits import Portrait, extent, fixed_point_table, portrait
from decisionbook.errors import InputError, check_choice
from decisionbook.plots.panel import axes, line_style
from decisionbook.plots.tables import table_of, with_numbers

_KINDS = ("attractor", "saddle", "repeller")
_QUANTITIES = {"s1": "$S_1$", "s2": "$S_2$", "rate": "Rate (Hz)"}


def phase_plane(plane: Any, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw the flow, nullclines, fixed points, manifolds and basins of `plane`, a `PhasePlane`.

    `style` goes to the nullclines' `Axes.plot`. To add trials, see `trajectories`.
    """
    if not isinstance(plane, Portrait):
        plane = portrait(_checked(plane))
    ax, points = axes(ax), plane.points
    end = extent(points)
    _shade_basins(ax, plane.basins, (points["s1"] - points["s2"]).to_numpy(), end)
    _draw_flow(ax, plane.flow, end)
    ax.plot(*plane.nullcline1.T, **line_style(style, color=GREEN, label="d$S_1$/d$t$ = 0"))
    ax.plot(*plane.nullcline2.T, **line_style(style, color=RED, label="d$S_2$/d$t$ = 0"))
    for stable, unstable in plane.manifolds:
        ax.plot(*stable.T, color=INK, lw=1, label="stable manifold")
        ax.plot(*unstable.T, color=INK, lw=1, ls=":", label="unstable manifold")
    for kind, rows in points.groupby("kind"):
        face = INK if kind == "attractor" else "white"
        ax.plot(rows["s1"], rows["s2"], "o", ms=7, mfc=face, mec=INK, zorder=5, label=kind)
    limits = (-0.02, end)
    ax.set(xlim=limits, ylim=limits, xlabel="$S_1$", ylabel="$S_2$", aspect="equal")
    ticks = np.arange(0, end + 0.1, 0.2)
    ax.set(xticks=ticks, yticks=ticks)
    return ax


def bifurcation(planes: Any, *, y: str = "s1", ax: Axes | None = None, **style: Any) -> Axes:
    """Draw fixed points against a parameter: attractors in blue, and the others in red.

    `planes` maps each of the parameter's values to its `PhasePlane`. Or it is a table with the
    columns `value`, `kind` ("attractor", "saddle" or "repeller") and `y`, whose points are joined
    if it has a column `branch` too.
    `y` is "s1", "s2" or "rate", the higher pool's. `style` goes to `Axes.plot`.
    """
    if isinstance(planes, Mapping) and planes:
        planes = pd.concat(
            fixed_point_table(_checked(p)).assign(value=v) for v, p in planes.items()
        )
    table = with_numbers(table_of(planes, "kind"), "value", y)
    for kind in table["kind"].unique():
        check_choice("kind of fixed point", kind, _KINDS)
    ax = axes(ax)
    joined = "branch" in table
    for (*_, kind), rows in table.groupby(["branch", "kind"] if joined else ["kind"]):
        colour, dashes, face = (BLUE, "-", BLUE) if kind == "attractor" else (RED, "--", "none")
        marks = {"ls": dashes} if joined else {"ls": "", "marker": "o", "ms": 3, "mfc": face}
        ax.plot(rows["value"], rows[y], **line_style(style, color=colour, label=kind, **marks))
    ax.set(ylabel=f"{_QUANTITIES.get(y, literal(y))} at the fixed point")
    return ax


def _checked(plane: Any) -> Any:
    if not hasattr(plane, "fixed_points"):
        raise InputError(f"expected a PhasePlane, not {type(plane).__name__}")
    return plane


def _shade_basins(ax: Axes, basins: np.ndarray, leads: np.ndarray, end: float) -> None:
    colours = [BLUE if lead > 1e-3 else ORANGE if lead < -1e-3 else "white" for lead in leads]
    palette = np.array([to_rgba(colour, 0.13) for colour in [*colours, "white"]])
    square = (0, end, 0, end)
    ax.imshow(palette[basins.astype(int)], origin="lower", extent=square, interpolation="bilinear")


def _draw_flow(ax: Axes, flow: np.ndarray, end: float) -> None:
    axis = np.linspace(0, end, len(flow))
    heading = flow / np.maximum(np.linalg.norm(flow, axis=-1, keepdims=True), 1e-12)
    arrows: dict[str, Any] = {"pivot": "mid", "scale": 32, "width": 0.003, "headwidth": 4.5}
    ax.quiver(axis, axis, heading[..., 0], heading[..., 1], color=GREY, label="_flow", **arrows)
