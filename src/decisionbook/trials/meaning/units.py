"""Bringing coherence to fractions and time to seconds, or refusing where that would be a guess."""

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.trials.cells import Column
from decisionbook.trials.columns import named_unit
from decisionbook.trials.log import Log

COHERENCE_UNITS = {"fraction": 1, "percent": 100, "permille": 1000, "scaled": None}
TIME_UNITS = {"s": 1, "ms": 1000}


def _stated(column: Column, known: dict[str, int] | dict[str, int | None]) -> str | None:
    return next((unit for unit in (column.unit(), named_unit(column.name)) if unit in known), None)


def coherence(column: Column, unit: str | None, log: Log) -> pd.Series:
    values = column.numbers()
    largest, unit = values.abs().max(), unit or _stated(column, COHERENCE_UNITS)
    if (unit is None and 1 < largest <= 10) or (unit is None and largest > 100):
        raise InputError(
            f"column {column.name!r} reaches {largest:g}, so it is no fraction and maybe no percentage; "
            "give --coherence-unit percent, permille, or scaled (which makes the largest 1)"
        )
    if unit is None and largest > 20 and 0 < values.abs()[values.abs() < largest].max() <= 1:
        raise InputError(
            f"column {column.name!r} holds {largest:g} among fractions; name a code with --missing, "
            "or give --coherence-unit percent"
        )
    unit = unit or ("percent" if largest > 1 else "fraction")
    check_choice("coherence unit", unit, COHERENCE_UNITS)
    values /= COHERENCE_UNITS[unit] or largest or 1
    if values.abs().max() > 1:
        raise InputError(
            f"column {column.name!r} reaches {largest:g}, too much for --coherence-unit {unit}"
        )
    signed = "signed" if (values < 0).any() else "unsigned"
    log.note(f"Coherence is column {column.name!r}: {signed}, unit {unit}.")
    return values.round(9)


def time_unit(column: Column, values: pd.Series, unit: str | None, log: Log) -> int:
    """How many of the column's `values` make a second."""
    typical, unit = values[values > 0].median(), unit or _stated(column, TIME_UNITS)
    if unit is None:
        if 20 <= typical < 100 or typical > 60_000:
            raise InputError(
                f"times in column {column.name!r} are typically {typical:g}; give --rt-unit s or ms"
            )
        unit = "ms" if typical >= 100 else "s"
        if (
            (values / typical > 100) | (values / typical).between(0, 0.005, "neither")
        ).mean() > 0.1:
            raise InputError(
                f"column {column.name!r} seems to mix s and ms; "
                "mend it, name a code with --missing, or give --rt-unit"
            )
    check_choice("rt unit", unit, TIME_UNITS)
    log.note(f"Reaction time is column {column.name!r}, in {unit}.")
    return TIME_UNITS[unit]
