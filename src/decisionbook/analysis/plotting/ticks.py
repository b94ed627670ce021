"""Tick labels that do not run together."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator

_SPACE = 0.25  # between two labels, in units of the font's size


class Apart(FixedLocator):
    """Leaves out each tick whose label would run into the one before, at the size that is drawn."""

    def __call__(self) -> Any:
        axis: Any = self.axis
        size = axis.majorTicks[0].label1.get_size() * axis.figure.dpi / 72
        kept, taken = [], -np.inf
        for tick in super().__call__():
            middle = axis.axes.get_xaxis_transform().transform((tick, 0))[0]
            half = _width(f"{tick:.3g}") * size / 2
            if middle - half >= taken + _SPACE * size:
                kept.append(tick)
                taken = middle + half
        return kept


def _width(label: str) -> float:
    """In units of the font's size."""
    return text_to_path.get_text_width_height_descent(label, FontProperties(size=1), False)[0]


def slant_if_crowded(ax: Axes) -> None:
    """For an axis of words, none of which may be left out."""
    labels = ax.get_xticklabels()
    widest = max((_width(each.get_text()) + _SPACE) * float(each.get_fontsize()) for each in labels)
    if widest * len(labels) > 72 * ax.bbox.width / ax.figure.dpi:
        ax.tick_params(axis="x", labelrotation=60)
        for each in labels:
            each.set(horizontalalignment="right", rotation_mode="anchor")
