"""The trained network's slow points, line attractor and selection vector."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import eig
from scipy.optimize import least_squares

from decisionbook.models.mante_rnn.parameters import Parameters
from decisionbook.models.sharma.task import FEATURES

OUTPUTS = np.linspace(-1, 1, 21)


def slow_points(p: Parameters, weights: dict[str, Any]) -> pd.DataFrame:
    """The slowest state at each output in each context, with the sensory inputs off.

    `drift` is the output's speed there, and `first` and `second` the two largest eigenvalues
    (all 1/s). The first's right eigenvector is the line attractor and its left eigenvector the
    selection vector; `motion` and `colour` are the output's speed along the line for a coherence
    of 1, which is the selection vector's product with each input.
    """
    w, rows = {name: np.asarray(value, float) for name, value in weights.items()}, []
    for index, context in enumerate(FEATURES):
        drive = w["bias"] + w["input"][2 + index]
        centre = np.zeros(p.units)
        for _ in range(round(10 * p.lead / p.tau)):
            centre += 0.1 * _velocity(w, centre, drive)
        for side in (OUTPUTS[OUTPUTS < 0][::-1], OUTPUTS[OUTPUTS >= 0]):
            x = centre
            for level in side:
                x = _slowest(w, x, drive, level)
                rows.append({"context": context, "output": level, **_linearise(p, w, x, drive)})
    return pd.DataFrame(rows).sort_values(["context", "output"], ignore_index=True)


def _velocity(w: dict[str, Any], x: np.ndarray, drive: np.ndarray) -> np.ndarray:
    return -x + np.tanh(x) @ w["recurrent"] + drive


def _jacobians(w: dict[str, Any], x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the velocity and of the output."""
    slope = 1 - np.tanh(x) ** 2
    return w["recurrent"].T * slope - np.eye(len(x)), w["output"] * slope


def _slowest(w: dict[str, Any], start: np.ndarray, drive: np.ndarray, level: float) -> np.ndarray:
    def residual(x: np.ndarray) -> np.ndarray:
        return np.append(
            _velocity(w, x, drive), np.tanh(x) @ w["output"] + w["output_bias"] - level
        )

    return least_squares(residual, start, lambda x: np.vstack(_jacobians(w, x)), method="lm").x


def _linearise(
    p: Parameters, w: dict[str, Any], x: np.ndarray, drive: np.ndarray
) -> dict[str, Any]:
    jacobian, readout = _jacobians(w, x)
    values, left, right = eig(jacobian / p.tau, left=True)
    first, second = np.argsort(-values.real)[:2]
    line, selection = right[:, first].real, left[:, first].real
    angle = np.degrees(np.arccos(min(abs(line @ selection), 1)))
    selection = selection * (readout @ line) / (selection @ line) / p.tau
    return {
        "drift": selection @ _velocity(w, x, drive),
        "first": values[first].real,
        "second": values[second].real,
        "angle": angle,
        **dict(zip(FEATURES, p.signal * w["input"][:2] @ selection, strict=True)),
    }
