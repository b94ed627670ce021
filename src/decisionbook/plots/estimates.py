"""What a panel of behaviour draws: at each level, a value `y` with its 95% interval."""

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import Z95, wilson
from decisionbook.analysis.temporal_weights import regress
from decisionbook.errors import InputError
from decisionbook.plots import tables
from decisionbook.trials.samples import is_sampled, sequences_of

FEWEST_ERRORS = 10  # a mean of fewer error trials is mostly noise


def is_summary(table: pd.DataFrame) -> bool:
    """Whether it has a row a level, as from `summarise`, and not a row a trial."""
    has_trials = "correct" in table and tables.is_binary(table["correct"])
    return not has_trials and ("accuracy" in table or "rt_correct" in table)


def accuracy(rows: pd.DataFrame, level: pd.Series) -> pd.DataFrame:
    """In percent."""
    if not is_summary(rows):
        return 100 * _proportions(tables.outcomes_in(rows, "correct"), level)
    found = pd.DataFrame({"y": tables.shares_in(rows, "accuracy")})
    for end in ("low", "high"):
        column = f"accuracy_{end}"
        found[end] = tables.shares_in(rows, column) if column in rows else found["y"]
    return 100 * _one_a_level(found, level)


def choices(rows: pd.DataFrame, level: pd.Series) -> pd.DataFrame:
    """The percentage that are +1."""
    column = next((name for name in ("share", "p_plus") if name in rows), None)
    if column is None:
        return 100 * _proportions(tables.outcomes_in(rows, "choice"), level)
    shares = tables.shares_in(rows, column)
    if level.is_unique and "n" in rows:
        count = pd.Series(tables.array_of(rows["n"], "column 'n'"), rows.index)
        return 100 * _one_a_level(_with_wilson(shares, count), level)
    if tables.is_binary(shares) and not level.is_unique:  # a row a trial
        return 100 * _proportions(shares, level)
    return 100 * _means(shares, level).clip(0, 1)


def times(rows: pd.DataFrame, level: pd.Series, outcome: str = "correct") -> pd.DataFrame:
    """In ms, for the `outcome` "correct" or "error"."""
    if is_summary(rows):
        return 1000 * _summarised_times(rows, level, outcome)
    chosen = tables.outcomes_in(rows, "correct") == (outcome == "correct")
    seconds = tables.times_in(rows[chosen]).reindex(rows.index)
    found = 1000 * _means(seconds, level)
    return found[seconds.groupby(level).count() >= FEWEST_ERRORS] if outcome == "error" else found


def has_error_times(table: pd.DataFrame) -> bool:
    return not is_summary(table) or {"rt_error", "n", "accuracy"} <= set(table)


def _summarised_times(rows: pd.DataFrame, level: pd.Series, outcome: str) -> pd.DataFrame:
    column = f"rt_{outcome}"
    if column not in rows:
        raise InputError(
            f"this summary has no reaction times, which would be the column {column!r}"
        )
    error = tables.seconds_in(rows, f"{column}_sem") if f"{column}_sem" in rows else 0
    found = _with_normal(tables.seconds_in(rows, column), error)
    if outcome == "error":
        errors = (1 - tables.shares_in(rows, "accuracy")) * (rows["n"] - rows.get("undecided", 0))
        found = found[errors.round() >= FEWEST_ERRORS]
    return _one_a_level(found, level)


def temporal_weights(rows: pd.DataFrame) -> pd.DataFrame:
    """From trials with samples, or from a table of the weights themselves."""
    if is_sampled(rows):
        rows = _regressed(rows)
    elif "weight" not in rows:
        raise InputError(
            "temporal weights need the columns sample_1 and on, and sample_duration; "
            "read the trials with read_trials(..., samples=, sample_duration=)"
        )
    rows = tables.with_numbers(rows, "sample", "weight", "standard_error")
    if rows["weight"].isna().all():
        raise InputError("these trials fix no sample's weight; use more trials, or fewer samples")
    return _one_a_level(_with_normal(rows["weight"], rows["standard_error"]), rows["sample"])


def _regressed(trials: pd.DataFrame) -> pd.DataFrame:
    plus = tables.outcomes_in(trials, "choice").dropna()
    if plus.empty:
        raise InputError("none of these trials has a choice, so they have no weights")
    return regress(sequences_of(trials.loc[plus.index]).evidence, plus.to_numpy()).table()


def _proportions(outcomes: pd.Series, level: pd.Series) -> pd.DataFrame:
    groups = outcomes.groupby(level)
    return _with_wilson(groups.mean(), groups.count())


def _means(values: pd.Series, level: pd.Series) -> pd.DataFrame:
    groups = values.groupby(level)
    return _with_normal(groups.mean(), groups.sem().fillna(0))


def _with_wilson(share: pd.Series, count: pd.Series) -> pd.DataFrame:
    low, high = wilson(share, count)
    return pd.DataFrame({"y": share, "low": low, "high": high})


def _with_normal(mean: pd.Series, error: pd.Series | float) -> pd.DataFrame:
    reach = Z95 * np.abs(error)
    return pd.DataFrame({"y": mean, "low": mean - reach, "high": mean + reach})


def _one_a_level(found: pd.DataFrame, level: pd.Series) -> pd.DataFrame:
    if not level.dropna().is_unique:
        raise InputError(
            "this summary has several rows at one level; name the column that tells them apart "
            "as hue=, or give a trial table, whose column 'correct' is 1 or 0"
        )
    return found.groupby(level).first()
