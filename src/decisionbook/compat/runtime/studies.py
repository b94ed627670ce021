"""For plans that pack their keys into text, as "heading | rest"."""

from collections.abc import Mapping
from typing import Any

from decisionbook.runtime.settings import FRESH_VARIABLE

__all__ = ["FRESH_VARIABLE", "headings", "under"]


def headings(table: Mapping[Any, list[Any]]) -> list[str]:
    return list(dict.fromkeys(str(key).partition(" | ")[0] for key in table))


def under(table: Mapping[Any, list[Any]], heading: str) -> dict[str, list[Any]]:
    start = f"{heading} | "
    named = {str(key): units for key, units in table.items()}
    return {name[len(start) :]: units for name, units in named.items() if name.startswith(start)}
