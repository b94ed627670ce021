"""Several groups' fits as one table, for a spreadsheet."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from decisionbook.errors import InputError
from decisionbook.fitting.likelihood import LAPSE
from decisionbook.fitting.summary import Summary
from decisionbook.trials.table import as_spreadsheet_text


def fit_table(
    fits: Mapping[tuple[str, ...], Summary | InputError], by: Sequence[str]
) -> pd.DataFrame:
    """A row a group. Its key holds its values in the columns `by`."""
    results = pd.DataFrame([_row(each) for each in fits.values()])
    if "lapse" in results:  # which only some groups may have shown
        results["lapse"] = results["lapse"].fillna(LAPSE).where(results["model"].notna())
    words = results.reindex(columns=["warnings", "error"])
    results = pd.concat([results.drop(columns=list(words), errors="ignore"), words], axis=1)
    groups = pd.DataFrame(list(fits), columns=[_apart(name, [*results], by) for name in by])
    table = pd.concat([groups, results], axis=1)
    return table.map(as_spreadsheet_text).rename(columns=as_spreadsheet_text)


def _apart(name: str, results: Sequence[str], by: Sequence[str]) -> str:
    """A name for a column of groups that no column of results has."""
    return _apart(f"by_{name}", [*results, *by], by) if name in results else name


def _row(fit: Summary | InputError) -> dict[str, Any]:
    if isinstance(fit, InputError):
        return {"error": str(fit)}
    row: dict[str, Any] = {"model": fit.model}
    estimates = {name: (value, *fit.intervals[name]) for name, value in fit.parameters.items()}
    for name, (value, low, high) in (estimates | fit.derived).items():
        row |= {name: value, f"{name}_low": low, f"{name}_high": high}
    scores = {name: getattr(fit, name) for name in ("nll_per_trial", "test_nll_per_trial", "bic")}
    row |= {f"{name}_is": words for name, words in fit.at_limit.items()}
    if fit.committed is not None:
        scores["committed"] = fit.committed
    return row | fit.implied | scores | {"warnings": " ".join(fit.warnings)}
