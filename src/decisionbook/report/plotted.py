"""All that a figure plots, as one tidy table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryLocator
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.dates import DateLocator, num2date
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, StepPatch
from matplotlib.quiver import Quiver
from matplotlib.ticker import FixedLocator

from decisionbook.analysis.plotting.labels import as_typed
from decisionbook.report.figure_files import COLUMNS, WORDS
from decisionbook.report.panels import Panel, one_line, panels_of


class _Series(NamedTuple):
    artist: Any  # whose label names it
    kind: str
    columns: dict[str, Any]


def plotted_table(figure: Figure) -> pd.DataFrame:
    """A row for each point, with the names of its panel, its series and its axes.

    The manual's page on the command line has the columns. A diagram gives no rows.
    """
    tables = [rows for panel in panels_of(figure) for rows in _tables_of(panel)]
    table = pd.concat([pd.DataFrame(columns=COLUMNS, dtype=float), *tables], ignore_index=True)
    if "curve" in table and table["curve"].max() == 1:
        del table["curve"]
    words_last = sorted(table, key=lambda column: column in WORDS)
    return table[words_last].astype({"panel": str, "series": str})


def _tables_of(panel: Panel) -> Iterator[pd.DataFrame]:
    ax, numbers, curves = panel.ax, count(1), Counter[str]()
    words = {"title": panel.title, "x_label": panel.x_label, "y_label": panel.y_label}
    for artist, kind, columns in _series(ax):
        rows = _without_gaps(pd.DataFrame(columns, dtype=float), ax, artist)
        if rows.empty:
            continue
        name = _label(artist) or f"{kind} {next(numbers)}"
        rows = rows.assign(curve=curves[name] + _pieces(rows, artist))
        curves[name] = rows["curve"].max()
        if "value" in rows:
            rows = rows.assign(value_label=_scale_of(artist, ax))
        yield _with_names(rows, ax).assign(panel=panel.name, series=name, **words)


def _pieces(rows: pd.DataFrame, artist: Any) -> Any:
    """A line that is broken by gaps is several curves, which count from 1."""
    if isinstance(artist, Line2D) and artist.get_linestyle() != "None":
        return (rows.index.to_series().diff() != 1).cumsum()
    return 1


def _scale_of(artist: Any, ax: Axes) -> str:
    """The label of its own colour bar, or of the figure's only one."""
    bars = [each for each in ax.figure.axes if each.get_label() == "<colorbar>"]
    if artist.colorbar:
        bars = [artist.colorbar.ax]
    return one_line(bars[0].get_ylabel() or bars[0].get_xlabel()) if len(bars) == 1 else ""


def _with_names(rows: pd.DataFrame, ax: Axes) -> pd.DataFrame:
    for column, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        places = rows[column].to_numpy()
        if len(places) and np.isfinite(places).all() and (names := _names_at(places, axis)):
            rows = rows.assign(**{f"{column}_name": names})
    return rows


def _names_at(places: np.ndarray, axis: Axis) -> list[str]:
    """The label of each place's tick, if all have one and the labels are not just their numbers."""
    locator = axis.get_major_locator()
    if isinstance(locator, DateLocator):
        return [date.isoformat(" ").removesuffix("+00:00") for date in num2date(places)]
    if not isinstance(locator, FixedLocator | StrCategoryLocator) or not len(locator()):
        return []
    ticks = np.asarray(locator(), float)
    given = axis.get_major_formatter().format_ticks(list(ticks))  # perhaps as numbers
    labels = [one_line(str(label)) for label in given]
    numbers = pd.to_numeric([label.replace("−", "-") for label in labels], errors="coerce")
    if np.allclose(numbers, ticks, rtol=0.01) or not any(labels) or "\\mathdefault" in labels[0]:
        return []
    # Categories lie one apart, and their bars or dots may stand a little to the side.
    reach = 0.5 if (np.abs(np.diff(ticks)) == 1).all() else 1e-9
    distances = np.abs(places[:, None] - ticks)
    if (distances.min(axis=1) > reach).any():
        return []
    return [labels[nearest] for nearest in distances.argmin(axis=1)]


def _series(ax: Axes) -> Iterator[_Series]:
    contained = {part for container in ax.containers for part in container.get_children()}
    for container in ax.containers:
        if isinstance(container, ErrorbarContainer):
            yield _Series(container, "line", _with_error_bars(container))
        elif isinstance(container, BarContainer):
            yield _Series(container, "bars", _bars(container))
    for line in (line for line in ax.lines if line not in contained):
        yield _Series(line, "line", _line(line, ax))
    for collection in (each for each in ax.collections if each not in contained):
        yield _collection(collection)
    for image in ax.images:
        if np.asarray(image.get_array()).ndim == 2:  # one of colours alone is shading
            yield _Series(image, "image", _pixels(image))
    for patch in ax.patches:
        if isinstance(patch, Polygon | StepPatch) and patch.get_data_transform() is ax.transData:
            yield _Series(patch, "outline", _points(patch.get_path().vertices))


def _points(points: Any) -> dict[str, Any]:
    x, y = np.ma.filled(np.ma.asarray(points, float), np.nan).reshape(-1, 2).T
    return {"x": x, "y": y}


def _line(line: Line2D, ax: Axes) -> dict[str, Any]:
    """A rule across the panel has only one coordinate."""
    points = _points(line.get_xydata())
    if line.get_transform() is ax.get_yaxis_transform("grid"):
        return {"x": [np.nan], "y": points["y"][:1]}
    if line.get_transform() is ax.get_xaxis_transform("grid"):
        return {"x": points["x"][:1], "y": [np.nan]}
    return points


def _without_gaps(rows: pd.DataFrame, ax: Axes, artist: Any) -> pd.DataFrame:
    is_rule = isinstance(artist, Line2D) and artist.get_transform() is not ax.transData
    return rows.dropna(subset=["x", "y"], how="all" if is_rule else "any")


def _with_error_bars(container: ErrorbarContainer) -> dict[str, Any]:
    line, _, bars = container.lines
    ends = np.empty((0, 2, 2))
    if bars:
        paths = (path.vertices for path in bars[-1].get_paths())
        ends = np.array([*paths]).reshape(-1, 2, 2)
    points = _points(ends.mean(axis=1) if line is None else line.get_xydata())
    if len(ends) != len(points["x"]) or not len(ends):
        return points
    along = 1 if container.has_yerr else 0
    return points | {"low": ends[:, 0, along], "high": ends[:, 1, along]}


def _bars(container: BarContainer) -> dict[str, Any]:
    boxes = [bar.get_bbox() for bar in container]
    if container.orientation == "horizontal":
        return _points([(box.x1, box.intervaly.mean()) for box in boxes])
    return _points([(box.intervalx.mean(), box.y1) for box in boxes])


def _collection(collection: Collection) -> _Series:
    if isinstance(collection, Quiver):
        arrows = {"dx": collection.U, "dy": collection.V}
        return _Series(collection, "arrows", _points(collection.get_offsets()) | arrows)
    values = collection.get_array()
    coloured = (
        {} if values is None else {"value": np.ma.filled(values.astype(float), np.nan).ravel()}
    )
    if isinstance(collection, PathCollection):
        return _Series(collection, "points", _points(collection.get_offsets()) | coloured)
    if isinstance(collection, QuadMesh):
        corners = np.asarray(collection.get_coordinates())
        return _Series(
            collection, "image", _points((corners[1:, 1:] + corners[:-1, :-1]) / 2) | coloured
        )
    vertices = [np.empty((0, 2)), *(path.vertices for path in collection.get_paths())]
    return _Series(collection, "outline", _points(np.concatenate(vertices)))


def _pixels(image: AxesImage) -> dict[str, Any]:
    values = np.ma.filled(np.ma.asarray(image.get_array(), float), np.nan)
    left, right, bottom, top = image.get_extent()
    first, last = (bottom, top) if image.origin == "lower" else (top, bottom)
    across = np.linspace(left, right, 2 * values.shape[1] + 1)[1::2]
    down = np.linspace(first, last, 2 * values.shape[0] + 1)[1::2]
    x, y = np.meshgrid(across, down)
    return {"x": x.ravel(), "y": y.ravel(), "value": values.ravel()}


def _label(artist: Any) -> str:
    """Even one that an underscore hides from the legend, unless Matplotlib made it up."""
    label = str(artist.get_label() or "")
    if re.fullmatch(r"_(child\d+|container\d+|nolegend_)?", label):
        return ""
    return as_typed(label.removeprefix("_"))
