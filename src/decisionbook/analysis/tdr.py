"""Targeted dimensionality reduction (Mante et al. 2013; Eqs 3-9 of Sharma et al. 2016)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import eigh
from scipy.ndimage import gaussian_filter1d

from decisionbook.analysis.condition_sums import ConditionSums
from decisionbook.errors import InputError, check_choice, check_count

_EDGES = {"mirrored": "reflect", "padded": "constant"}  # SciPy's names


@dataclass(frozen=True)
class TaskAxes:
    """A population's task axes, and each condition's path along them."""

    axes: pd.DataFrame  # neurons × variables, orthonormal; each points to its variable's high end
    raw_axes: pd.DataFrame  # unit vectors before orthogonalising
    conditions: pd.DataFrame  # the variables' values, a row a condition that occurred
    trials: np.ndarray  # in each condition
    projections: np.ndarray  # conditions × variables × time

    def trajectory(self, **values: Any) -> pd.DataFrame:
        """The path of some conditions along every axis, with a row a time bin and a column an axis.

        Each keyword picks a variable's value, or a list of its values. The conditions that match are
        averaged, each weighted by its trials. Units are those of the neurons' z-scores.
        """
        chosen = np.ones(len(self.conditions), bool)
        for name, value in values.items():
            check_choice("variable", name, self.conditions)
            chosen &= self.conditions[name].isin(np.atleast_1d(value)).to_numpy()
        if not self.trials[chosen].any():
            raise InputError(f"no trial has {values}")
        mean = np.average(self.projections[chosen], axis=0, weights=self.trials[chosen])
        return pd.DataFrame(mean.T, columns=self.axes.columns)


def targeted_dimensionality_reduction(
    responses: ArrayLike | ConditionSums,
    trials: pd.DataFrame | None = None,
    variables: Sequence[str] = ("choice", "motion", "colour", "context"),
    *,
    components: int = 12,
    smoothing: float = 0.0,
    edges: str = "mirrored",
) -> TaskAxes:
    """Find an axis for each task variable in a population's activity.

    `responses` is trials × neurons × time, in any unit, or a recording's variable. `trials` has a
    row for each of those trials, and `variables` names its columns.

    A `ConditionSums` may stand for the first three arguments. Variables are numbers, or have two
    labels, which count as -1 and +1 in alphabetical order. Their order is that of the
    orthogonalisation. `smoothing` is a Gaussian's SD in time bins, and `components` the number of
    principal components that are kept. `edges` says what smoothing takes to lie before the first bin
    and after the last: the responses "mirrored", or "padded" with zeros, which bends the paths' ends.
    """
    if isinstance(responses, ConditionSums):
        return find_axes(*responses.means(), components, smoothing, edges)
    sums = ConditionSums(variables)
    sums.add(responses, trials)
    return find_axes(*sums.means(), components, smoothing, edges)


def find_axes(
    conditions: pd.DataFrame,
    counts: np.ndarray,
    means: np.ndarray,
    components: int = 12,
    smoothing: float = 0.0,
    edges: str = "mirrored",
) -> TaskAxes:
    """The same, from the three parts of `ConditionSums.means`."""
    check_count("components", components, least=conditions.shape[1])
    if not 0 <= smoothing < np.inf:
        raise InputError(f"smoothing must be 0 or more time bins, not {smoothing}")
    check_choice("edges", edges, _EDGES)
    design = _design(conditions)
    smooth = gaussian_filter1d(means, smoothing, mode=_EDGES[edges]) if smoothing else means
    scores = _z_scores(smooth, counts > 0)
    basis = _principal_components(scores, components)
    weights = _regress(design, counts, scores).swapaxes(0, 1)
    denoised = basis @ (basis.T @ weights)  # Eq. 6
    peaks = np.linalg.norm(denoised, axis=1).argmax(axis=1)
    raw = denoised[np.arange(len(peaks)), :, peaks].T  # Eq. 7
    if np.linalg.matrix_rank(raw, tol=1e-9) < len(peaks):
        raise InputError("the responses vary along fewer directions than there are variables")
    q, r = np.linalg.qr(raw)  # Eq. 8
    axes = q * np.sign(np.diag(r))
    return TaskAxes(
        axes=pd.DataFrame(axes, columns=conditions.columns),
        raw_axes=pd.DataFrame(raw / np.linalg.norm(raw, axis=0), columns=conditions.columns),
        conditions=conditions,
        trials=counts.max(axis=1),
        projections=axes.T @ scores,  # Eq. 9
    )


def _design(conditions: pd.DataFrame) -> np.ndarray:
    columns = []
    for name, column in conditions.items():
        if not pd.api.types.is_numeric_dtype(column):
            if column.nunique() > 2:
                raise InputError(f"{name} has more than two labels; code it as numbers")
            column = 2 * (column == column.max()) - 1
        columns.append(column.to_numpy(float))
    design = np.column_stack([*columns, np.ones(len(conditions))])
    if not np.isfinite(design).all() or np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(f"{', '.join(conditions)} must be finite and vary, each independently")
    return design


def _z_scores(means: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """A silent or steady neuron scores 0, as does any neuron in a condition that it missed."""
    weight = seen / np.maximum(seen.sum(axis=0), 1) / means.shape[2]
    centre = np.einsum("cn,cnt->n", weight, means)
    scores = means - centre[:, None]
    scores *= seen[..., None]
    spread = np.sqrt(np.einsum("cn,cnt,cnt->n", weight, scores, scores))
    scores /= np.where(spread > 1e-9 * np.abs(centre), spread, np.inf)[:, None]
    return scores


def _principal_components(scores: np.ndarray, count: int) -> np.ndarray:
    """Eq. 3's vectors, as neurons × components."""
    neurons = scores.shape[1]
    flat = scores.swapaxes(0, 1).reshape(neurons, -1)
    return eigh(flat @ flat.T, subset_by_index=(max(neurons - count, 0), neurons - 1))[1]


def _regress(design: np.ndarray, counts: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Eq. 5, as neurons × variables × time. Means weighted by trials give the trials' own fit."""
    weighted = counts.T[:, None, :] * design.T
    return (np.linalg.pinv(weighted @ design) @ weighted @ scores.swapaxes(0, 1))[:, :-1]
