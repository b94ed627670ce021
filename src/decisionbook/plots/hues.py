"""A line and a colour for each value of a column, as in seaborn."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from decisionbook.analysis.plotting.labels import literal
from decisionbook.analysis.plotting.style import shades
from decisionbook.errors import InputError
from decisionbook.plots.tables import table_of

Group = tuple[pd.DataFrame, dict[str, Any]]  # some rows, and the keywords of their line


def by_hue(
    table: pd.DataFrame,
    hue: str | None,
    style: dict[str, Any],
    order: Sequence[Any] | None = None,
    palette: Any = None,
) -> list[Group]:
    """Numbers and categories come in their own order, and words in that of the table."""
    if hue is None:
        if order is not None or palette is not None:
            raise InputError("hue_order and palette need a column as hue=")
        return [(table, style)]
    if palette is not None and "color" in style:
        raise InputError("give a palette or a color, and not both")
    table = table_of(table, hue)
    is_number = table[hue].dtype.kind in "iuf"
    parts = _parts(table, hue, order)
    looks = _looks(list(parts), is_number, palette, style)
    groups = []
    for rows, look in zip(parts.values(), looks, strict=True):
        # A bare number or truth value would mean nothing in a legend.
        name = literal(rows[hue].iloc[0])
        if pd.api.types.is_numeric_dtype(table[hue]):
            name = f"{literal(hue)} {name}"
        label = f"{style['label']}, {name}" if style.get("label") else name
        groups.append((rows, look | style | {"label": label}))
    return groups


def levels_of(values: pd.Series) -> list[Any]:
    levels = values.dropna().drop_duplicates()
    is_words = values.dtype.kind == "O" and not isinstance(values.dtype, pd.CategoricalDtype)
    if levels.empty:
        raise InputError(f"column {values.name!r} is blank on every row")
    return list(levels if is_words else levels.sort_values())


def _parts(table: pd.DataFrame, hue: str, order: Sequence[Any] | None) -> dict[Any, pd.DataFrame]:
    levels = levels_of(table[hue])
    chosen = levels if order is None else list(order)
    if not chosen or any(level not in levels for level in chosen):
        raise InputError(f"hue_order must list values of {hue!r}, such as {levels[:5]}")
    places = pd.Index(levels, tupleize_cols=False).get_indexer(table[hue])
    return {level: table[places == levels.index(level)] for level in chosen}


def _looks(
    levels: list[Any], is_number: bool, palette: Any, style: dict[str, Any]
) -> list[dict[str, Any]]:
    """Each call starts the palette again, unless a label asks to tell the calls apart."""
    if palette is None and is_number and len(levels) > 2:
        return [{"color": shade} for shade in shades(len(levels))]
    if palette is None and (style.get("label") or "color" in style):
        return [{} for _ in levels]
    return [{"color": colour} for colour in _colours(levels, palette)]


def _colours(levels: list[Any], palette: Any) -> list[Any]:
    import seaborn  # slow to import

    if isinstance(palette, Mapping):
        for level in (level for level in levels if level not in palette):
            raise InputError(f"the palette has no colour for {level!r}; add one")
        palette = [palette[level] for level in levels]
    elif palette is None and len(levels) > len(seaborn.color_palette()):
        palette = "husl"  # the usual colours would repeat
    try:
        return seaborn.color_palette(palette, len(levels))
    except (TypeError, ValueError) as error:
        raise InputError(f"palette must be one of seaborn's, or some colours: {error}") from None
