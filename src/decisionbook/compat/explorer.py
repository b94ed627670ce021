"""The live phase plane of a book copied from cd55dc2, which looks up precomputed frames."""

import json
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from decisionbook.analysis.phase_plane import resample
from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.runtime.cache import cached

PRESET_NAMES = ("wong2006", "ayers2008")
COHERENCES = range(0, 101, 5)  # %
RATES = range(0, 71, 5)  # Hz


def setup(app: Any) -> dict[str, bool]:
    app.connect("build-finished", _write_frames)
    return {"parallel_read_safe": True}


def _write_frames(app: Any, error: Exception | None) -> None:
    if error is None and "book/explorer" in app.env.found_docs:
        script = f"const PHASE_PLANE_FRAMES = {frames()['json']};\n"
        Path(app.outdir, "_static", "explorer-frames.js").write_text(script)


@cached
def frames() -> dict[str, str]:
    """JSON, with a frame under "preset coherence mu0"."""
    found = {
        f"{name} {coherence} {mu0}": _frame(PhasePlane(name, coherence=coherence / 100, mu0=mu0))
        for name, coherence, mu0 in product(PRESET_NAMES, COHERENCES, RATES)
    }
    return {"json": json.dumps(found, separators=(",", ":"))}


def _frame(plane: PhasePlane) -> dict[str, Any]:
    return {
        "nullclines": [_path(curve) for curve in plane.nullclines()],
        "points": [[round(p.s1, 4), round(p.s2, 4), p.kind] for p in plane.fixed_points()],
    }


def _path(curve: np.ndarray) -> str:
    """An SVG path, in thousandths."""
    pieces = np.split(curve, np.flatnonzero(np.isnan(curve[:, 0])))
    even = (resample(piece[~np.isnan(piece[:, 0])], 70) for piece in pieces)
    return "".join(
        "M" + " ".join(f"{value:z.0f}" for value in 1000 * piece.ravel()) for piece in even
    )
