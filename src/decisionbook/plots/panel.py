"""The Axes and the keywords that every panel takes."""

from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.labels import with_formulas
from decisionbook.errors import InputError


def axes(ax: Axes | None) -> Axes:
    """The caller's Axes, or the current one. From now on, a PDF or an SVG file keeps its text.

    Matplotlib reads those settings only as it saves, so they cannot be set on the figure alone.
    """
    for name, value in style.EDITABLE_TEXT.items():
        if mpl.rcParams[name] == mpl.rcParamsDefault[name]:
            mpl.rcParams[name] = value
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.gca()
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one of Matplotlib's Axes, not {type(ax).__name__}")
    return ax


def check_keywords(given: Mapping[str, Any], artist: type[Artist], method: Callable) -> None:
    """Each must be a property of the `artist`, or an argument of the `method` that draws it."""
    arguments = set(signature(method).parameters) - {"x", "y", "yerr", "X"}  # the panel's to give
    for name in given:
        if not hasattr(artist, f"set_{name}") and name not in arguments:
            raise InputError(
                f"this panel takes no {name}=; give its own keywords, or those that style "
                f"Matplotlib's {method.__name__}"
            )


def named(style: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Without a label of the caller's, a series has this name in a figure's table, and in no legend."""
    return {"label": f"_{name}", **style}


def line_style(
    given: Mapping[str, Any], method: Callable = Axes.plot, **usual: Any
) -> dict[str, Any]:
    """The caller's keywords over the panel's own, whichever of their short names either uses."""
    check_keywords(given, Line2D, method)
    own = normalize_kwargs(dict(given), Line2D)
    if isinstance(own.get("label"), str):
        own["label"] = with_formulas(own["label"])
    return normalize_kwargs(usual, Line2D) | own
