"""What is measured on one network's choices."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.special import logit

from decisionbook.analysis.psychometrics import fit_logistic
from decisionbook.chapters.sharma import published
from decisionbook.errors import InputError
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import Parameters
from decisionbook.runtime.results import where


def errors(curves: np.ndarray) -> dict[str, float]:
    monkey, authors = published.psychometric("monkey_A"), published.psychometric("sharma_model")
    return {
        "error": float(task.error(curves, monkey)),
        "rmse": float(task.rmse(curves, monkey)),
        "error_motion": float(task.error(curves[:1], monkey[:1])),
        "error_colour": float(task.error(curves[1:], monkey[1:])),
        "error_authors": float(task.error(curves, authors)),
    }


def easy_errors(curves: np.ndarray) -> float:
    """The percentage of errors when the relevant feature is at its strongest."""
    relevant = curves[[0, 1], [0, 1]]
    return float(np.mean([relevant[:, 0], 100 - relevant[:, -1]]))


def irrelevant_slope(
    curves: np.ndarray, motion: tuple[float, ...], colour: tuple[float, ...]
) -> float:
    """Log odds against the irrelevant coherence, from curves so that published ones have it too."""
    odds = logit(np.clip(curves / 100, 1e-3, 1 - 1e-3))
    if np.isnan(odds).any():  # some level was never decided
        return np.nan
    return (np.polyfit(colour, odds[0, 1], 1)[0] + np.polyfit(motion, odds[1, 0], 1)[0]) / 2


def logistic_weights(trials: pd.DataFrame) -> dict[str, float]:
    """Each context's irrelevant slope as a share of its relevant one, and the last choice's weight."""
    weights = {}
    for context, other in (task.FEATURES, task.FEATURES[::-1]):
        slopes = _slopes(where(trials, context=context), task.FEATURES)
        weights[f"leak_{context}"] = abs(slopes[other]) / max(slopes[context], 1e-3)
    after = trials.assign(last=trials["choice"].astype(float).shift().fillna(0))
    return {**weights, "history": _slopes(after, ("coherence", "last"))["last"]}


def _slopes(trials: pd.DataFrame, predictors: tuple[str, ...]) -> dict[str, float]:
    if trials["choice"].notna().any():
        with suppress(InputError):  # a network that is stuck on one choice has no finite slopes
            return fit_logistic(trials, predictors).slopes
    return dict.fromkeys(predictors, np.nan)


def settling(p: Parameters) -> float:
    """The seconds into a delay after which the inputs count as off."""
    return max(0.1, 2 * max(p.input_synapses))


def decay_rate(p: Parameters, held: np.ndarray) -> float:
    """1/τ of x4 with the input off, from its values early and late in the delays."""
    if np.ptp(held[:, 0]) == 0:
        return np.nan
    kept = np.polyfit(*held.T.astype(float), 1)[0]  # type: ignore[call-overload]
    return -np.log(max(kept, 1e-3)) / max(p.delay - settling(p), p.dt)
