"""The numbers that a figure plots, read back from its panels."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, StepPatch
from matplotlib.quiver import Quiver

_KEPT = 48  # values of each series, in a figure's digest


class Drawn(NamedTuple):
    """The values of a figure, each with the range of the axis or colour scale that it is on."""

    values: np.ndarray
    spans: np.ndarray

    def as_text(self) -> str:
        return b64encode(zlib.compress(np.array(self, "<f4").tobytes())).decode()

    @classmethod
    def from_text(cls, text: str) -> "Drawn":
        return cls(*np.frombuffer(zlib.decompress(b64decode(text)), "<f4").reshape(2, -1))

    def shift_from(self, published: "Drawn") -> float:
        """The largest movement, as a share of its panel's range; 1 if values came or went."""
        if self.values.shape != published.values.shape:
            return 1.0
        with np.errstate(invalid="ignore"):
            shifts = np.abs(self.values - published.values) / published.spans
        absent = ~np.isfinite(self.values) & ~np.isfinite(published.values)
        return float(np.where(absent, 0, np.nan_to_num(shifts, nan=1, posinf=1)).max(initial=0))


def series(figure: Figure) -> list[tuple[np.ndarray, float]]:
    """The values of each line, image and so on along each axis, with that axis's range."""
    panels = (ax for ax in figure.axes if ax.axison and ax.get_label() != "<colorbar>")
    return [each for ax in panels for each in _series(ax)]  # diagrams have no axes


def digest(figure: Figure) -> Drawn:
    """Of a long series, it keeps some values, and the mean and SD of all."""
    found = [(_sample(values), span) for values, span in series(figure)]
    return Drawn(
        np.concatenate([[], *(values for values, _ in found)]),
        np.concatenate([[], *(np.full(len(values), span) for values, span in found)]),
    )


def _sample(values: np.ndarray) -> np.ndarray:
    finite = values[np.isfinite(values)]
    if len(finite) <= _KEPT:
        return finite
    kept = finite[np.arange(_KEPT) * (len(finite) - 1) // (_KEPT - 1)]
    return np.append(kept, [finite.mean(), finite.std()])


def _series(ax: Axes) -> Iterator[tuple[np.ndarray, float]]:
    for points in _points(ax):
        for axis, values in zip(
            (ax.xaxis, ax.yaxis), _floats(points).reshape(-1, 2).T, strict=True
        ):
            scale = axis.get_transform()  # so that a logarithmic axis is judged as it is seen
            low, high = scale.transform(np.array(axis.get_view_interval()))
            with np.errstate(all="ignore"):
                yield scale.transform(values), abs(high - low)
    for image in ax.images:
        pixels = _floats(image.get_array())
        yield pixels.ravel(), np.ptp(image.get_clim()) if pixels.ndim == 2 else 1.0
    for arrows in (each for each in ax.collections if isinstance(each, Quiver)):
        parts = _floats([arrows.U, arrows.V]).ravel()
        yield parts, 2 * np.abs(parts).max() or 1.0


def _points(ax: Axes) -> Iterator[Any]:
    yield from (line.get_xydata() for line in ax.lines)
    for collection in ax.collections:
        if isinstance(collection, PathCollection | Quiver):
            yield collection.get_offsets()
        else:
            yield np.concatenate([np.empty((0, 2)), *(p.vertices for p in collection.get_paths())])
    for patch in ax.patches:
        if isinstance(patch, Rectangle):
            yield patch.get_bbox().get_points()
        elif isinstance(patch, StepPatch):
            yield patch.get_path().vertices


def _floats(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values, float), np.nan)
