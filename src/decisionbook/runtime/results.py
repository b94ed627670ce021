"""What an experiment returns: a small class whose parts say what they are, and how they are checked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, dataclass_transform

import pandas as pd

from decisionbook.runtime.rules import SIMULATED, Rule
from decisionbook.runtime.run import Run


def part(meaning: str, rule: Rule = SIMULATED) -> Any:
    """A field of a `Result`: a number, text, an array, a table, a `Result`, or a dict of those.

    `meaning` gives its axes or columns, and units. An inner `Result` keeps its own rules.
    """
    return field(metadata={"meaning": meaning, "rule": rule})


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(part,))
class Result:
    """A subclass is a frozen dataclass of `part`s."""

    # Set on a result that `check` should hand on as published, to the experiments that take it.
    amplifies_rounding: ClassVar[bool] = False
    classes: ClassVar[dict[str, type["Result"]]] = {}

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, eq=False)(cls)
        Result.classes[cls.kind()] = cls

    @classmethod
    def kind(cls) -> str:
        return f"{cls.__module__}.{cls.__qualname__}"

    @property
    def run(self) -> Run:
        """The run with which the experiment was called."""
        return self.__dict__.get("_arguments", {}).get("run", Run())

    @property
    def parameters(self) -> Any:
        """Its argument `parameters`, if it has one."""
        return self.__dict__.get("_arguments", {}).get("parameters")

    def remember(self, arguments: Mapping[str, Any]) -> None:
        self.__dict__["_arguments"] = arguments

    def __getstate__(self) -> dict[str, Any]:
        return self.as_dict()  # without the arguments, which each call brings

    def as_dict(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # type: ignore[arg-type]


class Leaf(NamedTuple):
    """An array, number, text or table inside a result."""

    name: str
    value: Any
    rule: Rule


def leaves(value: Any, name: str = "", rule: Rule = SIMULATED) -> Iterator[Leaf]:
    if isinstance(value, Result):
        for each in fields(value):  # type: ignore[arg-type]
            inner = f"{name}.{each.name}" if name else each.name
            yield from leaves(getattr(value, each.name), inner, each.metadata["rule"])
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from leaves(item, f"{name}[{key}]" if name else str(key), rule)
    else:
        yield Leaf(name, value, rule)


def where(table: pd.DataFrame, **values: Any) -> pd.DataFrame:
    """The rows that have these values.

    A name that no row has is an error: a misspelt null would seem to fail every test.
    """
    for column, value in values.items():
        if isinstance(value, str) and not (table[column] == value).any():
            known = ", ".join(map(str, table[column].unique()))
            raise LookupError(f"no results for the {column} {value!r}; there are {known}")
    return table[(table[list(values)] == pd.Series(values)).all(axis=1)]
