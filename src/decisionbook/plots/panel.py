"""What every panel shares."""

from collections.abc import Iterator, Mapping
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from decisionbook.analysis.plotting import style
from decisionbook.errors import InputError, check_choice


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


def line_style(given: Mapping[str, Any], **usual: Any) -> dict[str, Any]:
    """The caller's keywords over the panel's own, whichever of their short names either uses."""
    return normalize_kwargs(usual, Line2D) | normalize_kwargs(dict(given), Line2D)


def table_of(data: Any, *needed: str) -> pd.DataFrame:
    """A table as it is, or a recording's labels of its trials."""
    if hasattr(data, "coords"):
        labels = {
            name: each.values for name, each in data.coords.items() if each.dims == ("trial",)
        }
        data = pd.DataFrame(labels)
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"expected a table (a DataFrame) or a recording, not {type(data).__name__}"
        )
    for name in needed:
        check_choice("column", name, map(str, data))
    return data


def by_hue(table: pd.DataFrame, hue: str | None, given: Mapping[str, Any]) -> Iterator[Any]:
    """Each group of rows with its line's keywords. Numbers get shades in their order."""
    if hue is None:
        yield table, line_style(given)
        return
    groups = table_of(table, hue).groupby(hue, sort=pd.api.types.is_numeric_dtype(table[hue]))
    is_graded = pd.api.types.is_numeric_dtype(table[hue]) and groups.ngroups > 2
    for (value, rows), shade in zip(groups, style.shades(groups.ngroups), strict=True):
        own = line_style(given, **({"color": shade} if is_graded else {}))
        name = f"{hue} {value:g}" if pd.api.types.is_numeric_dtype(table[hue]) else str(value)
        yield rows, own | {"label": f"{given['label']}, {name}" if "label" in given else name}
