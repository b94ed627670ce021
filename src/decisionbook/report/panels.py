"""What a figure calls its panels and their axes, and a description of it in those words."""

import re
from collections.abc import Iterator
from itertools import groupby
from string import ascii_lowercase
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.analysis.plotting.labels import as_typed

_LETTER = re.compile(r"\$\\bf\{(\w+)\}\$")


class Panel(NamedTuple):
    ax: Axes
    name: str  # its letter
    title: str
    x_label: str
    y_label: str


def panels_of(figure: Figure) -> Iterator[Panel]:
    """In a grid that shares its axes, a panel takes the words that the grid gives once."""
    letters: dict[Axes, str] = {}
    for ax in (ax for ax in figure.axes if ax.axison and ax.get_label() != "<colorbar>"):
        place = ax.get_subplotspec()
        twin = next((each for each in letters if place and each.get_subplotspec() == place), None)
        column, row = _sharing(ax, "x"), _sharing(ax, "y")
        title = _first(map(_title, column))
        if twin:
            name = f"{letters[twin]}, second axis"
        else:
            letter = _LETTER.match(title)
            name = letters[ax] = letter[1] if letter else _letter(len(letters))
        yield Panel(
            ax,
            name,
            one_line(_LETTER.sub("", title)),
            one_line(_first(each.get_xlabel() for each in column) or figure.get_supxlabel()),
            one_line(_first(each.get_ylabel() for each in row) or figure.get_supylabel()),
        )


def one_line(label: str) -> str:
    return " ".join(as_typed(label).split())


def _sharing(ax: Axes, axis: str) -> list[Axes]:
    """Itself, and then those of its column or its row that have the same axis."""
    shared = ax.get_shared_x_axes() if axis == "x" else ax.get_shared_y_axes()
    alike = (each for each in ax.figure.axes if shared.joined(ax, each))
    return [ax, *(each for each in alike if _span(each, axis) == _span(ax, axis))]


def _span(ax: Axes, axis: str) -> Any:
    place = ax.get_subplotspec()
    return place and (place.colspan if axis == "x" else place.rowspan)


def _title(ax: Axes) -> str:
    return ax.get_title("left") or ax.get_title()


def _first(texts: Iterator[str]) -> str:
    return next(filter(None, texts), "")


def _letter(number: int) -> str:
    turns, place = divmod(number, len(ascii_lowercase))
    return ascii_lowercase[place] * (turns + 1)


def in_words(figure: Figure) -> str:
    """For a reader who cannot see it. It says only what is drawn, so no edit can make it false."""
    panels = list(panels_of(figure))
    sentences = []
    for (across, up), alike in groupby(panels, lambda each: (each.x_label, each.y_label)):
        titles = "; ".join(dict.fromkeys(each.title for each in alike if each.title))
        axes = " against ".join(filter(None, [up, across]))
        sentences.append(": ".join(filter(None, [axes, titles])))
    labels = (label for each in panels for label in each.ax.get_legend_handles_labels()[1])
    if series := "; ".join(dict.fromkeys(map(one_line, labels))):
        sentences.append(f"It shows: {series}")
    return " ".join(f"{each}." for each in dict.fromkeys(sentences) if each)
