"""How much each sample of a changing stimulus counts for the choice, by logistic regression."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

_PULL = 1e-4  # towards zero, so that choices which the samples explain in full have an optimum
_UNKNOWN = 20  # a standard error, in log odds for a typical sample


class Regression(NamedTuple):
    """Weights are in log odds of choice +1 for a unit of evidence."""

    weights: np.ndarray
    covariance: np.ndarray
    known: np.ndarray  # whether the trials fix each weight
    bias: float

    def table(self) -> pd.DataFrame:
        found = {"weight": self.weights, "standard_error": np.sqrt(np.diag(self.covariance))}
        known = {name: np.where(self.known, values, np.nan) for name, values in found.items()}
        return pd.DataFrame({"sample": 1 + np.arange(len(self.weights)), **known})


def regress(evidence: np.ndarray, plus: np.ndarray) -> Regression:
    """`evidence` is trials × samples, with NaN for none. `plus` is each choice, or its probability."""
    size = np.sqrt(np.nanmean(evidence**2)) or 1
    terms = np.column_stack([np.nan_to_num(evidence) / size, np.ones(len(evidence))])
    # With more samples than trials, the weights lie in the smaller space that the trials span.
    wide = terms.shape[1] > len(terms)
    basis = np.linalg.qr(terms.T)[0] if wide else np.eye(terms.shape[1])
    found, curvature = _newton(terms @ basis if wide else terms, plus)
    covariance = np.linalg.inv(curvature)
    if wide:
        found = basis @ found
        beyond = np.eye(len(found)) - basis @ basis.T
        covariance = basis @ covariance @ basis.T + beyond / _PULL
    covariance = covariance[:-1, :-1]
    known = np.diag(covariance) < _UNKNOWN**2
    return Regression(found[:-1] / size, covariance / size**2, known, float(found[-1]))


def _newton(terms: np.ndarray, plus: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best weights, and the curvature of the cost there."""
    found = np.zeros(terms.shape[1])
    for _ in range(100):
        due = expit(terms @ found)
        curvature = (terms.T * due * (1 - due)) @ terms + _PULL * np.eye(len(found))
        step = np.linalg.solve(curvature, terms.T @ (plus - due) - _PULL * found)
        found += step
        if np.abs(step).max() < 1e-10:
            break
    return found, curvature


def as_records(table: pd.DataFrame) -> list[dict[str, float | None]]:
    """For JSON, where what is not known is None."""
    return table.astype(object).where(table.notna(), None).to_dict("records")
