"""Choices and their times against the evidence."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.container import ErrorbarContainer
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from decisionbook.analysis.plotting.labels import heading, literal
from decisionbook.analysis.plotting.style import GREY, coherence_axis
from decisionbook.analysis.plotting.ticks import slant_if_crowded
from decisionbook.errors import InputError
from decisionbook.plots import bands, estimates
from decisionbook.plots.hues import by_hue, levels_of
from decisionbook.plots.panel import axes, line_style, named
from decisionbook.plots.tables import coherences_in, table_of, with_numbers

_MOST_TICKS = 10


class _Across(NamedTuple):
    """The horizontal axis."""

    level: pd.Series  # each row's place on it
    column: str | None = None  # none for coherence in percent
    words: Sequence[str] = ()  # for the places 0, 1 and on, if it has no numbers


class _Series(NamedTuple):
    """What is drawn in one colour and style."""

    points: pd.DataFrame | None  # of trials
    curves: list[pd.Series]  # of models


def psychometric(
    data: Any,
    *,
    x: str | None = None,
    hue: str | None = None,
    hue_order: Sequence[Any] | None = None,
    palette: Any = None,
    legend: bool = True,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw accuracy against unsigned coherence, with Wilson's 95% intervals.

    `data` is a trial table, a recording, or a table like that of `summarise`. A fit is drawn as a
    curve over its trials, and a list of fits or of trial tables as their median and range.

    With `x`, a column such as "coherence" or "motion", it draws the percentage of choices that are
    +1 against that column instead. A column `share`, or else `p_plus`, then stands for the choices.
    `x` may hold numbers, words or the bins of `pandas.cut`. With `hue` there is a curve for each of
    that column's values, and a `legend`. `style` goes to `Axes.errorbar`.
    """
    table = bands.stacked(data, x or "coherence", *filter(None, [hue]))
    hue = hue or bands.usual_hue(table)
    across = _across(table, x)
    of_trials = estimates.choices if x else estimates.accuracy
    of_model = bands.percentage("choice" if x else "correct")
    series = [
        (_series(rows, across, of_trials, of_model), own)
        for rows, own in by_hue(table, hue, _marks(style), hue_order, palette)
    ]
    ax = axes(ax)
    for each, own in series:
        _draw_series(ax, each, own, across.words)
    _name_across(ax, across)
    ax.set(ylabel="Choices of +1 (%)" if x else "Correct (%)")
    if hue and legend:
        ax.legend()
    return ax


def chronometric(
    data: Any,
    *,
    x: str | None = None,
    hue: str | None = None,
    hue_order: Sequence[Any] | None = None,
    palette: Any = None,
    legend: bool = True,
    errors: bool = True,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the mean reaction time of correct trials against unsigned coherence, with 95% intervals.

    `data` is a trial table, a recording, or a table like that of `summarise`. A fit is drawn as a
    curve over its trials, and a list of fits or of trial tables as their median and range.

    With `x`, a column such as "coherence", times are drawn against its signed values instead. With
    `errors`, their means are drawn too, dashed and open, wherever there are ten. With `hue` there is
    a curve for each of that column's values, and a `legend`. `style` goes to `Axes.errorbar`.
    """
    table = bands.stacked(data, x or "coherence", *filter(None, [hue]))
    hue = hue or bands.usual_hue(table)
    across = _across(table, x)
    outcomes = ["correct", "error"] if errors and estimates.has_error_times(table) else ["correct"]
    means = [(partial(estimates.times, outcome=each), bands.mean_time(each)) for each in outcomes]
    series = [
        ([_series(rows, across, *mean) for mean in means], own)
        for rows, own in by_hue(table, hue, _marks(style), hue_order, palette)
    ]
    ax = axes(ax)
    for (of_correct, *of_errors), own in series:
        colour = _draw_series(ax, of_correct, own, across.words)
        for each in of_errors:
            _draw_series(ax, each, _for_errors(own, colour), across.words)
    _name_across(ax, across)
    ax.set(ylabel="Reaction time (ms)")
    if hue and legend:
        ax.legend()
    return ax


def weights(
    data: Any,
    *,
    hue: str | None = None,
    hue_order: Sequence[Any] | None = None,
    palette: Any = None,
    legend: bool = True,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw how much each sample of a changing stimulus counts for the choice, with 95% intervals.

    `data` is a trial table with samples, what `describe` returns for one, or a table with the columns
    `sample`, `weight` and `standard_error`. A weight is in log odds of choice +1 for a unit of
    evidence; one that the trials do not fix is left out. With `hue` there is a curve for each of
    that column's values, and a `legend`. `style` goes to `Axes.errorbar`.
    """
    if isinstance(data, Mapping) and "levels" in data:
        if "temporal_weights" not in data:
            raise InputError("the trials that were described have no samples, and so no weights")
        data = data["temporal_weights"]
    if isinstance(data, list):
        data = pd.DataFrame(data)
    groups = by_hue(table_of(data, *filter(None, [hue])), hue, _marks(style), hue_order, palette)
    curves = [(estimates.temporal_weights(rows), own) for rows, own in groups]
    ax = axes(ax)
    for points, own in curves:
        _draw(ax, points, own)
    ax.axhline(0, color=GREY, lw=0.8, zorder=1, label="_no weight")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="Sample", ylabel="Weight (log odds)")
    if hue and legend:
        ax.legend()
    return ax


def _marks(style: Mapping[str, Any]) -> dict[str, Any]:
    return line_style(style, Axes.errorbar, marker="o", elinewidth=1)


def _for_errors(style: dict[str, Any], colour: Any) -> dict[str, Any]:
    # The underscore keeps the label out of a legend.
    label = f"_{style['label'].lstrip('_')}, errors" if style.get("label") else "_errors"
    open_marks = {"linestyle": "--", "markerfacecolor": "white"}
    return open_marks | style | ({} if colour is None else {"color": colour}) | {"label": label}


def _series(
    rows: pd.DataFrame,
    across: _Across,
    of_trials: Callable[[pd.DataFrame, pd.Series], pd.DataFrame],
    of_model: bands.Estimate,
) -> _Series:
    trials = bands.trials_in(rows)
    points = of_trials(trials, across.level[trials.index]) if len(trials) else None
    return _Series(points, bands.curves_in(rows, across.level, of_model))


def _draw_series(ax: Axes, series: _Series, style: dict[str, Any], words: Sequence[str]) -> Any:
    """Returns its colour. Under a model's curve, the trials are not joined."""
    colour = None
    if series.curves:
        line = {name: value for name, value in style.items() if hasattr(Line2D, f"set_{name}")}
        curves = [_placed(ax, curve, words) for curve in series.curves]
        colour = bands.draw(ax, curves, line | {"marker": ""})
        name = f"_{str(style.get('label') or 'fitted').lstrip('_')}, trials"
        style = style | {"color": colour, "linestyle": "none", "label": name}
    if series.points is None:
        return colour
    drawn = _draw(ax, _placed(ax, series.points, words), style)
    return drawn[0].get_color() if drawn[0] else colour


def _placed(ax: Axes, values: Any, words: Sequence[str]) -> Any:
    """Words go on Matplotlib's axis of categories, where a later call finds the same places."""
    if not words:
        return values
    ax.xaxis.update_units(words)
    places = np.asarray(ax.xaxis.convert_units(words))
    return values.set_axis(places[values.index.astype(int)]).sort_index()


def _draw(ax: Axes, points: pd.DataFrame, style: dict[str, Any]) -> ErrorbarContainer:
    reach = np.abs([points["y"] - points["low"], points["high"] - points["y"]])
    look = named(style, "trials")
    return ax.errorbar(points.index.to_numpy(), points["y"].to_numpy(), reach, **look)


def _across(table: pd.DataFrame, x: str | None) -> _Across:
    if x is None:
        coherence = coherences_in(table)
        counted = table["correct"].notna() if "correct" in table else True
        if (coherence.isna() & counted).any():
            raise InputError("coherence must be a number on every decided trial; drop the others")
        return _Across(100 * (coherence if estimates.is_summary(table) else coherence.abs()))
    levels = pd.Index(levels_of(table[x]), tupleize_cols=False)
    if isinstance(levels, pd.DatetimeIndex):
        return _Across(table[x], x)
    if levels.dtype.kind in "iuf":
        return _Across(with_numbers(table, x)[x].round(12), x)
    places = pd.Series(levels.get_indexer(table[x])).where(table[x].notna())
    if isinstance(levels, pd.IntervalIndex) and np.isfinite(levels.mid).all():
        return _Across(places.map(dict(enumerate(levels.mid))), x)
    return _Across(places, x, [literal(level) for level in levels])


def _name_across(ax: Axes, across: _Across) -> None:
    if across.column:
        ax.set(xlabel=heading(across.column))
        if across.words:
            slant_if_crowded(ax)
        return
    # Few levels get a doubling scale with a tick at each, including those of earlier calls.
    curves = [each[0] for each in ax.containers if isinstance(each, ErrorbarContainer) and each[0]]
    drawn = np.concatenate(
        [[], *(np.asarray(line.get_xydata())[:, 0] for line in curves or ax.lines)]
    )
    ticks = np.unique((drawn / 100).round(9))
    if 1 < len(ticks) <= _MOST_TICKS and ticks[0] >= 0:
        coherence_axis(ax, ticks)
    else:
        ax.set_xscale("linear")
        ax.autoscale(axis="x")
    ax.set(xlabel="Coherence (%)")
