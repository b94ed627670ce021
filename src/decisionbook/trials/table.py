"""Planning, assembling and writing trial tables."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.runtime.files import check_writable, replacing
from decisionbook.runtime.seeds import generator

Tables: TypeAlias = pd.DataFrame | Iterable[pd.DataFrame]  # whole, or in consecutive parts
MAX_TRIALS = 100_000_000  # for a model that writes its table as it goes
MAX_HELD_TRIALS = 2_000_000  # for any other, which then needs under 1 GB
_OUTCOMES = {"choice": (1, -1), "correct": (1, 0)}


def check_coherences(coherence: ArrayLike) -> np.ndarray:
    """One or more signed fractions, as a vector."""
    try:
        values = np.atleast_1d(np.asarray(coherence, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"coherence must be numbers such as 0.128, not {coherence!r}") from None
    if values.ndim != 1 or not values.size:
        raise InputError("coherence must be one number or a flat list of them")
    for value in values[~(np.abs(values) <= 1)]:
        mend = f"; for {value:g}% give {value / 100:g}" if abs(value) <= 100 else ""
        raise InputError(f"coherence must be a fraction from -1 to 1, not {value:g}{mend}")
    return values


def spread_evenly(trials: int, conditions: int) -> np.ndarray:
    """Each trial's condition, taking the conditions in turn."""
    check_count("trials", trials, most=MAX_HELD_TRIALS)
    return np.arange(trials) % conditions


def reward_lots(seed: int) -> np.random.Generator:
    return generator(seed, "rewarded side")


def trial_table(
    coherence: np.ndarray, choice: np.ndarray, seed: int | np.random.Generator, **more: ArrayLike
) -> pd.DataFrame:
    """A table from choices of +1, -1 and 0 (undecided).

    At zero coherence the correct side is drawn by lot, as the monkeys' reward was. The parts of
    one table share its `reward_lots`, in place of the seed.
    """
    rewarded = np.sign(coherence)
    neutral = rewarded == 0
    lots = seed if isinstance(seed, np.random.Generator) else reward_lots(seed)
    rewarded[neutral] = lots.choice([-1, 1], neutral.sum())
    return pd.DataFrame({"coherence": coherence, **outcomes(choice, rewarded), **more})


def with_final_choice(table: pd.DataFrame, final: np.ndarray) -> pd.DataFrame:
    """Where `final` is 0, as in a tie, the first choice stands. A trial without that has neither."""
    return table.assign(
        final_choice=table["choice"].where(table["choice"].isna() | (final == 0), final)
    )


def outcomes(choice: np.ndarray, rewarded: np.ndarray) -> dict[str, ArrayLike]:
    """The columns `choice` and `correct`, missing where the choice is 0."""
    columns = {"choice": choice, "correct": choice == rewarded}
    return {k: pd.arrays.IntegerArray(v.astype(np.int64), choice == 0) for k, v in columns.items()}


def decided(trials: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """The rows with an outcome, which is the last of `columns`. The others must be complete."""
    if not isinstance(trials, pd.DataFrame):
        raise InputError(f"expected a trial table (a DataFrame), not {type(trials).__name__}")
    for name in columns:
        if name not in trials:
            raise InputError(f"the table has no column {name!r}; it has {list(trials.columns)}")
    *predictors, outcome = columns
    rows = trials[trials[outcome].notna()]
    if not rows[outcome].astype(object).isin(_OUTCOMES[outcome]).all():
        raise InputError(f"{outcome} must be {' or '.join(map(str, _OUTCOMES[outcome]))}, or blank")
    for name in predictors:
        if not (pd.api.types.is_numeric_dtype(rows[name]) and np.isfinite(rows[name]).all()):
            raise InputError(f"{name} must be a number on every decided trial")
    return rows


def in_parts(table: Tables) -> Iterable[pd.DataFrame]:
    return [table] if isinstance(table, pd.DataFrame) else table


def write_table(table: Tables, path: Path) -> None:
    """Write a CSV file whole or not at all. Missing values are empty cells."""
    check_writable(path)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        for number, part in enumerate(in_parts(table)):
            if number == 0:
                file.write(_csv(part[:0], header=True))
            file.writelines(_lines(part))


def _lines(table: pd.DataFrame) -> Iterable[str]:
    """Simulated trials repeat, and to format a row takes as long as to simulate it."""
    if table.empty or not all(map(pd.api.types.is_numeric_dtype, table.dtypes)):
        return [_csv(table)]
    kinds = table.groupby(list(table), dropna=False, sort=False).ngroup().to_numpy()
    first = np.unique(kinds, return_index=True)[1]
    return np.array(_csv(table.iloc[first]).splitlines(keepends=True), object)[kinds]


def _csv(table: pd.DataFrame, header: bool = False) -> str:
    return table.to_csv(index=False, header=header, lineterminator="\n")


def as_spreadsheet_text(cell: Any) -> Any:
    """A spreadsheet would run a label that starts like a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky and pd.isna(pd.to_numeric(cell, errors="coerce")) else cell
