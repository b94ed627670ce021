"""The panels from which the papers' figures are made, for our data and for yours.

Each takes its data first, draws on `ax` (by default pyplot's current Axes), hands any other keyword
to Matplotlib, and returns the Axes. None simulates. Data that a panel cannot draw rightly are refused.
"""

from decisionbook.plots.activity import activity_map, raster, traces
from decisionbook.plots.behaviour import chronometric, psychometric, weights
from decisionbook.plots.diagrams import diagram
from decisionbook.plots.distributions import times
from decisionbook.plots.paths import trajectories
from decisionbook.plots.planes import bifurcation, phase_plane
from decisionbook.plots.walks import ranges

__all__ = [
    "activity_map",
    "bifurcation",
    "chronometric",
    "diagram",
    "phase_plane",
    "psychometric",
    "ranges",
    "raster",
    "times",
    "traces",
    "trajectories",
    "weights",
]
