"""Bringing coherence to fractions and time to seconds, or refusing where that would be a guess.

A unit is inferred from all rows that were given, and not only from those that are kept.
"""

from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.trials import columns
from decisionbook.trials.cells import NINES, Column
from decisionbook.trials.log import Log
from decisionbook.trials.meaning.roles import Roles

COHERENCE_UNITS = {"fraction": 1, "percent": 100, "permille": 1000, "scaled": None}
TIME_UNITS = {"s": 1, "ms": 1000}
_UNDO = {"ln": "exp({})", "db": "10**({} / 20)"}
_EITHER = '--coherence-unit "percent" or --coherence-unit "fraction"'


class Levels(NamedTuple):
    """Each row's coherence; the same for all rows given; and the file's value that became 1."""

    values: pd.Series
    everywhere: pd.Series
    scale: float


def coherence(column: Column, roles: Roles, log: Log) -> Levels:
    values = column.numbers()
    everywhere = _without_codes(values, roles.everywhere(column, "coherence").numbers(strict=False))
    _check_not_logarithms(column.name, everywhere, log)
    unit = roles.request.coherence_unit or _coherence_unit(column, everywhere.abs(), roles)
    check_choice("coherence unit", unit, COHERENCE_UNITS)
    scale = COHERENCE_UNITS[unit] or everywhere.abs().max() or 1
    if (largest := values.abs().max()) > scale:
        raise InputError(
            f"column {column.name!r} reaches {largest:g}, too much for the unit {unit}; name a code "
            'with --missing, or give --coherence-unit "scaled" (which makes the largest 1)'
        )
    signed = "signed" if (everywhere < 0).any() else "unsigned"
    log.note(f"Coherence is column {column.name!r}: {signed}, unit {unit}.")
    log.mends["recentre"] = (
        f"if the level {scale / 2:g} is neutral, sign it with "
        f'--derive "coherence=2 * ({columns.in_expression(column.name)} - {scale / 2:g})"'
    )
    return Levels((values / scale).round(9), everywhere / scale, scale)


def time_unit(column: Column, values: pd.Series, roles: Roles, log: Log) -> int:
    """How many of the column's `values` make a second."""
    unit = roles.request.rt_unit or _stated(column, TIME_UNITS)
    if unit is None and len(roles.others):
        everywhere = roles.everywhere(column, "rt").numbers(grouped=True, strict=False)
        with suppress(InputError):  # the rows that are left out may be in another unit
            unit = _time_unit(column.name, _without_codes(values, everywhere))
    unit = unit or _time_unit(column.name, values)
    check_choice("rt unit", unit, TIME_UNITS)
    log.note(f"Reaction time is column {column.name!r}, in {unit}.")
    return TIME_UNITS[unit]


def _without_codes(kept: pd.Series, everywhere: pd.Series) -> pd.Series:
    """To leave out a value such as 999, or a -1 that has no +1, says that it is a code."""
    codes = everywhere.abs().isin(NINES) | ((everywhere == -1) & ~(everywhere == 1).any())
    return everywhere.mask(codes & ~everywhere.isin(kept))


def _stated(column: Column, known: dict[str, int] | dict[str, int | None]) -> str | None:
    stated = (column.unit(), columns.named_unit(column.name))
    return next((unit for unit in stated if unit in known), None)


def _check_not_logarithms(name: str, values: pd.Series, log: Log) -> None:
    """Levels that are all negative, or that are called logarithms and are mostly of one sign."""
    words = {*columns.words(name), *columns.words(name.lower())}
    negative = values.max() <= 0 and values[values < 0].nunique() > 1
    called = words & {"log", "log10", "ln"} and not words & {
        "ratio",
        "odds",
        "likelihood",
        "signed",
    }
    if negative or (called and not 0.3 < (values.dropna() < 0).mean() < 0.7):
        formula = next((each for word, each in _UNDO.items() if word in words), "10**{}")
        log.refuse(
            f"the levels in column {name!r} look like logarithms, whose sign is no side; if so, "
            f'give --derive "coherence={formula.format(columns.in_expression(name))}"'
        )


def _coherence_unit(column: Column, sizes: pd.Series, roles: Roles) -> str:
    """`sizes` are the unsigned levels of all rows given."""
    if column.name in roles.request.shown_as_percent:
        return "fraction"
    largest = sizes.max()
    fact = f"column {column.name!r} reaches {largest:g}"
    if unit := _stated(column, COHERENCE_UNITS):
        if unit == "percent" and 0 < largest <= 1 and not column.unit():
            raise InputError(
                f"{fact}, as fractions do, though its name says percent; give {_EITHER}"
            )
        return unit
    if not largest > 1:
        return "fraction"
    if not 10 < largest <= 100:
        raise InputError(
            f"{fact}, so it is no fraction and maybe no percentage; give --coherence-unit "
            '"scaled" (which makes the largest 1), or "percent" or "permille"'
        )
    if largest > 20 and 0 < sizes[sizes < largest].max() <= 1:
        raise InputError(
            f"column {column.name!r} holds {largest:g} among fractions; if that is a code give "
            f'--missing {largest:g}, or else --coherence-unit "percent"'
        )
    kept = column.numbers().abs()
    if kept.max() <= 1 and kept[kept > 0].nunique() > 1 and not roles.request.mentions(column.name):
        raise InputError(f"{fact}, but only {kept.max():g} on these rows; give {_EITHER}")
    return "percent"


def _time_unit(name: str, values: pd.Series) -> str:
    values = values[~values.isin(NINES)]
    typical = values[values > 0].median()
    if 20 <= typical < 100 or typical > 60_000:
        raise InputError(
            f'times in column {name!r} are typically {typical:g}; give --rt-unit "s" or --rt-unit "ms"'
        )
    ratio = values / typical
    if ((ratio > 100) | ratio.between(0, 0.005, "neither")).mean() > 0.1:
        raise InputError(
            f"column {name!r} seems to mix s and ms; read the parts apart with --by, "
            "or name a code with --missing"
        )
    return "ms" if typical >= 100 else "s"
