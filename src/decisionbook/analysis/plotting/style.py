"""The one look of every figure."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from functools import wraps
from io import BytesIO
from string import ascii_lowercase
from typing import Any, ParamSpec

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.transforms import Bbox

from decisionbook.analysis.plotting.ticks import Apart

# The colours and the plain axes follow seaborn's "colorblind" and "ticks". It is slow to import.
_COLOURS = (
    *("#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"),
    *("#ca9161", "#fbafe4", "#949494", "#ece133", "#56b4e9"),
)
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, YELLOW, SKY = _COLOURS
INK = "#222222"
_DARK_GREY = "0.15"
OURS, PUBLISHED, MONKEY = BLUE, GREEN, INK
WIDTH = 8.0  # inches, which the site shows at about their printed size
_MARGIN = 0.05  # inches

EDITABLE_TEXT: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}
_STYLE: dict[Any, Any] = {
    **dict.fromkeys(["text.color", "xtick.color", "ytick.color"], _DARK_GREY),
    **dict.fromkeys(["axes.labelcolor", "axes.edgecolor"], _DARK_GREY),
    **EDITABLE_TEXT,
    "font.sans-serif": ["DejaVu Sans"],  # ships with Matplotlib, so is the same everywhere
    "font.size": 9.5,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=_COLOURS),
    "grid.color": "0.8",
    "image.cmap": "viridis",
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "lines.solid_capstyle": "round",
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
}

Arguments = ParamSpec("Arguments")


class Plate(Figure):
    """A figure that keeps the book's style and shows itself in a notebook, without pyplot."""

    def draw(self, renderer: Any) -> None:
        with applied():
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return png(self)


def use() -> None:
    """Give pyplot's figures the book's style and width."""
    size = {"figure.figsize": (WIDTH, 3), "figure.constrained_layout.use": True}
    matplotlib.style.use(["default", _STYLE, size])


def applied() -> AbstractContextManager[None]:
    """The style starts from Matplotlib's defaults, so that a reader's matplotlibrc moves nothing."""
    return matplotlib.style.context(["default", _STYLE])


def png(figure: Figure) -> bytes:
    return picture(figure, "png", dpi=140, metadata={"Software": None})


def picture(figure: Figure, kind: str, **options: Any) -> bytes:
    """A file of the figure at its own size, or wider where a legend or a label lies beyond that."""
    file = BytesIO()
    with applied():
        figure.savefig(file, format=kind, **options)  # which also lays it out
        page = figure.bbox_inches
        drawn = figure.get_tightbbox()
        if not all(page.padded(_MARGIN / 2).contains(*corner) for corner in drawn.corners()):
            file = BytesIO()
            whole = Bbox.union([page, drawn.padded(_MARGIN)])
            figure.savefig(file, format=kind, bbox_inches=whole, **options)
    return file.getvalue()


def styled(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Mark a figure of the book. Its arguments are named after the experiments that it shows."""

    @wraps(draw)
    def with_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Figure:
        with applied():
            figure = draw(*args, **kwargs)
        figure.set_label(draw.__name__)
        return figure

    return with_style


def panels(rows: int = 1, columns: int = 1, *, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Plate(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def mosaic(layout: str, *, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """Panels of unequal size, such as "aa;bc", in the order of their letters."""
    figure = Plate(figsize=(WIDTH, height), layout="constrained")
    axes = figure.subplot_mosaic(layout, **options)
    return figure, [axes[name] for name in sorted(axes)]


def letter(axes: Iterable[Axes], *titles: str) -> None:
    """Give the `axes` their `titles`, each after a bold letter."""
    panels = axes.flat if isinstance(axes, np.ndarray) else axes
    for ax, mark, title in zip(panels, ascii_lowercase, titles, strict=False):
        ax.set_title(rf"$\bf{{{mark}}}$  {title}")


def shades(count: int) -> np.ndarray:
    """Colours for ordered levels, from dark to light."""
    return mpl.colormaps["viridis"](np.linspace(0, 0.85, count))


def strips(ax: Axes, table: pd.DataFrame, group: str, value: str, dots: str) -> None:
    """A row of `dots` for each group, from the top down, with a bar at its median."""
    import seaborn  # slow to import

    rows = table.groupby(group, sort=False)
    order = [name for name, _ in rows]
    seaborn.stripplot(
        table, x=value, y=group, order=order, jitter=False, orient="h", ax=ax, label=f"_{dots}"
    )
    for strip in ax.collections:
        x, y = np.asarray(strip.get_offsets()).T  # seaborn's own jitter has no seed
        spread = np.column_stack([x, y + np.linspace(-0.15, 0.15, len(y))])
        strip.set(offsets=spread, color=OURS, alpha=0.6)
    medians = rows[value].median()
    ax.plot(medians, range(len(order)), "|", color=INK, ms=13, mew=1.6, zorder=3, label="_median")
    ax.set(ylabel="", ylim=(len(order) - 0.5, -0.5))


def percent(fraction: float) -> str:
    return f"{round(100 * fraction, 6):g}%"


def coherence_axis(ax: Axes, levels: Iterable[float]) -> None:
    """A doubling scale in percent, with room for zero."""
    ticks = 100 * np.array(list(levels))
    least = ticks[ticks > 0].min()
    ax.set_xscale("symlog", base=2, linthresh=least, linscale=0.5)
    ax.xaxis.set(major_locator=Apart(ticks.tolist()), major_formatter="{x:.3g}")
    ax.minorticks_off()
    ax.set(xlabel="Coherence (%)", xlim=(-0.25 * least, 1.2 * ticks.max()))


def legend_entries(figure: Figure) -> tuple[list[Any], list[str]]:
    """The handles and labels of all panels, with each label once."""
    pairs = (zip(*ax.get_legend_handles_labels(), strict=True) for ax in figure.axes)
    entries = {label: handle for panel in pairs for handle, label in panel}
    return list(entries.values()), list(entries)


def shared_legend(figure: Figure, columns: int = 4) -> None:
    """Put one legend under a `figure`, in so many `columns`, with each label of its panels once."""
    figure.legend(*legend_entries(figure), loc="outside lower center", ncols=columns)
