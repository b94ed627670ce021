"""Drawing one phase plane from the numbers of `portraits.portrait`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from decisionbook.analysis.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, RED
from decisionbook.analysis.portraits import EXTENT, Portrait


def draw_plane(ax: Axes, plane: Portrait) -> None:
    points = plane.points
    _shade_basins(ax, plane.basins, (points["s1"] - points["s2"]).to_numpy())
    _draw_flow(ax, plane.flow)
    ax.plot(*plane.nullcline1.T, color=GREEN, label="d$S_1$/d$t$ = 0")
    ax.plot(*plane.nullcline2.T, color=RED, label="d$S_2$/d$t$ = 0")
    for stable, unstable in plane.manifolds:
        ax.plot(*stable.T, color=INK, lw=1, label="stable manifold")
        ax.plot(*unstable.T, color=INK, lw=1, ls=":", label="unstable manifold")
    for kind, rows in points.groupby("kind"):
        face = INK if kind == "attractor" else "white"
        ax.plot(rows["s1"], rows["s2"], "o", ms=7, mfc=face, mec=INK, zorder=5, label=kind)
    limits = (-0.02, EXTENT)
    ax.set(xlim=limits, ylim=limits, xlabel="$S_1$", ylabel="$S_2$", aspect="equal")
    ax.set(xticks=np.linspace(0, EXTENT, 5), yticks=np.linspace(0, EXTENT, 5))


def _shade_basins(ax: Axes, basins: np.ndarray, leads: np.ndarray) -> None:
    colours = [BLUE if lead > 1e-3 else ORANGE if lead < -1e-3 else "white" for lead in leads]
    palette = np.array([to_rgba(colour, 0.13) for colour in [*colours, "white"]])
    extent = (0, EXTENT, 0, EXTENT)
    ax.imshow(palette[basins.astype(int)], origin="lower", extent=extent, interpolation="bilinear")


def _draw_flow(ax: Axes, flow: np.ndarray) -> None:
    axis = np.linspace(0, EXTENT, len(flow))
    heading = flow / np.maximum(np.linalg.norm(flow, axis=-1, keepdims=True), 1e-12)
    arrows: dict[str, Any] = {"pivot": "mid", "scale": 32, "width": 0.003, "headwidth": 4.5}
    ax.quiver(axis, axis, heading[..., 0], heading[..., 1], color=GREY, **arrows)
