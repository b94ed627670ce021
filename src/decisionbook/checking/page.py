"""The report of a check: one HTML file that needs nothing else."""

import io
from base64 import b64encode
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment
from matplotlib.image import imread, imsave

from decisionbook.runtime.files import replacing

_TEMPLATE = Path(__file__).with_name("page.html")
_TITLES = ("As published", "Now", "The difference: blue is gone, orange is new")
_GONE, _NEW = np.array([0.0, 0.45, 0.7]), np.array([0.84, 0.37, 0.0])


def write_page(comparisons: Sequence[Any], changes: Mapping[str, Any], path: Path) -> None:
    template = Environment(autoescape=True).from_string(_TEMPLATE.read_text(encoding="utf-8"))
    page = template.render(
        comparisons=comparisons,
        changes=changes,
        moved=[(each, _panels(*each.pictures)) for each in comparisons if each.moved],
    )
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def _panels(*pictures: bytes) -> dict[str, str]:
    if pictures and all(pictures):
        pictures += (difference(*pictures),)
    titled = zip(_TITLES, pictures, strict=False)
    return {title: b64encode(png).decode() for title, png in titled if png}


def difference(published: bytes, now: bytes) -> bytes:
    """What both have is pale; ink that only one has is in colour."""
    inks = [1 - imread(io.BytesIO(png))[..., :3].mean(axis=2) for png in (published, now)]
    size = np.max([ink.shape for ink in inks], axis=0)
    old, new = (np.pad(ink, [(0, n) for n in size - ink.shape])[..., None] for ink in inks)
    strength = np.minimum(3 * np.abs(new - old), 1)
    pixels = (1 - strength) * (1 - 0.3 * old) + strength * np.where(new > old, _NEW, _GONE)
    image = io.BytesIO()
    imsave(image, pixels.clip(0, 1), format="png")
    return image.getvalue()
