"""The key of a study's results, and the table that it keys."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd


class Filling(NamedTuple):
    """Another way to fill something that a paper leaves open."""

    gap: str  # reads after "turns on"
    value: str

    def __str__(self) -> str:
        return f"{self.gap}: {self.value}"


@dataclass(frozen=True)
class Variant:
    """Which model was run, and how. A plain name stands for `Variant(name)`."""

    reading: str  # such as "printed", the reconstruction or a null; or whatever else a study varies
    protocol: Hashable = None  # what was done with it, where a study does several things
    filling: Filling | None = None  # None for the chapter's own

    def __str__(self) -> str:
        """For messages. Nothing reads it back."""
        parts = (self.filling, self.protocol, self.reading)
        return " | ".join(str(part) for part in parts if part is not None)


def as_variant(key: Variant | str) -> Variant:
    return key if isinstance(key, Variant) else Variant(key)


class Table(Mapping[Variant, list[Any]]):
    """By variant, what each of its units gave: a number, an array, a table or a dict of those.

    Asking for anything that it lacks is an error, since a null without results would seem to fail.
    """

    def __init__(self, results: Mapping[Variant, list[Any]]) -> None:
        self._results = dict(results)

    def __getitem__(self, key: Variant | str) -> list[Any]:
        try:
            return self._results[as_variant(key)]
        except KeyError:
            raise self._lacks(key) from None

    def __iter__(self) -> Iterator[Variant]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def fillings(self) -> list[Filling]:
        return list(dict.fromkeys(variant.filling for variant in self if variant.filling))

    def select(self, **fields: Hashable) -> "Table":
        """The variants whose fields have these values."""
        chosen = {
            variant: units
            for variant, units in self.items()
            if all(getattr(variant, name) == value for name, value in fields.items())
        }
        if not chosen:
            raise self._lacks(fields)
        return Table(chosen)

    def by_reading(self, **fields: Hashable) -> dict[str, list[Any]]:
        """Of the variants whose other fields have these values, which must leave one a reading."""
        chosen = self.select(**fields)
        readings = {variant.reading: units for variant, units in chosen.items()}
        if len(readings) < len(chosen):
            raise KeyError(f"a reading has several variants, so choose among {_listed(chosen)}")
        return readings

    def rows(self, part: str = "", reading: str = "reading", number: str = "") -> pd.DataFrame:
        """The units' tables, or that `part` of each, as one.

        `reading` and `number` name the columns that say whose each row is.
        """
        tables = []
        for name, units in self.by_reading().items():
            for index, unit in enumerate(units):
                labels = {reading: name, number: index} if number else {reading: name}
                tables.append((unit[part] if part else unit).assign(**labels))
        return pd.concat(tables)

    def _lacks(self, wanted: object) -> KeyError:
        return KeyError(f"no results for {wanted}; there are {_listed(self)}")


def _listed(variants: Iterable[Variant]) -> str:
    return "; ".join(map(str, variants)) or "none"
