"""The distributions of reaction times."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from decisionbook.analysis.plotting.style import GREY
from decisionbook.errors import InputError, check_count
from decisionbook.plots import bands, tables
from decisionbook.plots.hues import by_hue
from decisionbook.plots.panel import axes, line_style

_SHOWN = 0.995  # of the times; the slowest would squeeze all the others
_FINER = 3  # times, than the trials' bins, a model's curve is
_SIDES = {"correct": 1, "errors": -1}


def times(
    data: Any,
    *,
    hue: str | None = None,
    hue_order: Sequence[Any] | None = None,
    palette: Any = None,
    legend: bool = True,
    bins: int = 30,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the distributions of reaction times: of correct choices upwards, and of errors downwards.

    `data` is a trial table or a recording, which is drawn in so many `bins`; a fit, whose curves go
    over its trials; or a list of fits or tables, whose range is a band. The two areas are the shares
    of correct choices and of errors. With `hue` there is a pair for each of that column's values,
    and a `legend`. `style` goes to `Axes.plot`.
    """
    check_count("bins", bins, least=2, most=1000)
    table = bands.stacked(data, *filter(None, [hue]))
    hue = hue or bands.usual_hue(table)
    table = table[tables.outcomes_in(table, "correct").notna()]
    table = table.assign(rt=tables.times_in(table)).dropna(subset="rt")
    if table.empty:
        raise InputError("none of these trials has a reaction time")
    trials = bands.trials_in(table)
    last = 1.05 * (trials if len(trials) else table)["rt"].quantile(_SHOWN)
    edges = np.linspace(0, last, bins + 1)
    groups = by_hue(table, hue, line_style(style), hue_order, palette)
    ax = axes(ax)
    for rows, own in groups:
        for outcome in _SIDES:
            colour = _draw_outcome(ax, rows, outcome, edges, own)
            name = str(own.get("label", "")).lstrip("_")
            own = own | {"color": colour, "label": f"_{name}, errors" if name else "_errors"}
    ax.axhline(0, color=GREY, lw=0.8, label="_zero")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    ax.set(xlabel="Reaction time (s)", ylabel="Density (1/s)\nerrors down, correct up")
    if hue and legend:
        ax.legend()
    return ax


def _draw_outcome(
    ax: Axes, rows: pd.DataFrame, outcome: str, edges: np.ndarray, style: dict[str, Any]
) -> Any:
    fine = np.linspace(0, edges[-1], _FINER * (len(edges) - 1) + 1)
    curves = bands.curves_in(rows, rows["rt"], partial(_density, outcome, fine))
    trials = bands.trials_in(rows)
    own = trials["rt"][trials["correct"] == (outcome == "correct")]
    heights = _SIDES[outcome] * np.histogram(own, edges)[0] / max(len(trials), 1) / edges[1]
    if not curves:
        steps = np.append(heights, heights[-1])
        look: Any = {"drawstyle": "steps-post", "label": "_correct"} | style
        return ax.plot(edges, steps, **look)[0].get_color()
    colour = bands.draw(ax, curves, style)
    if len(trials):
        name = f"_trials, {outcome}"
        ax.stairs(heights, edges, fill=True, color=colour, alpha=0.25, lw=0, label=name)
    return colour


def _density(outcome: str, edges: np.ndarray, rows: pd.DataFrame, rt: pd.Series) -> pd.Series:
    """From the cumulative distribution, since a model's times lie on a grid of their own."""
    shares = bands.counts_in(rows) / bands.counts_in(rows).sum()
    at_time = shares.where(rows["correct"] == (outcome == "correct"), 0).groupby(rt).sum()
    below = np.interp(edges, at_time.index, at_time.cumsum() - at_time / 2)
    return pd.Series(_SIDES[outcome] * np.diff(below) / edges[1], edges[1:] - edges[1] / 2)
