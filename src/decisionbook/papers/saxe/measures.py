"""What is measured on one trained network. The thresholds were fixed before any counting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.papers.saxe import model
from decisionbook.papers.saxe.observer import Observer
from decisionbook.papers.saxe.parameters import REWARDS, Parameters
from decisionbook.papers.saxe.simulation import respond

CARRIES_MOTION = 0.1  # the gap in final activity between net rightward and leftward evidence
LOW, HIGH = 1 / 3, 2 / 3  # activity when the motion starts
OPPOSED = 20  # degrees from the negative diagonal


class Examination(NamedTuple):
    curves: np.ndarray  # share of rightward choices: REWARDS × signed coherences
    courses: np.ndarray  # mean activity: REWARDS × signed coherences × steps × units
    units: pd.DataFrame
    scores: dict[str, float]


def examine(
    p: Parameters, w: model.Weights, observer: Observer, trials: int, seed: int
) -> Examination:
    """Test on new trials, which are the same under every pair of rewards."""
    signed = np.repeat([*-observer.levels[::-1], *observer.levels], trials)
    runs = [respond(p, w, signed, np.tile(pair, (len(signed), 1)), seed) for pair in REWARDS]
    counts, o = runs[0][0], np.array([activity for _, activity in runs])
    right = model.output(w, o[:, -1]) > 0
    rules = np.array([observer.rule(pair)[counts] for pair in REWARDS])
    # What a choice earns in expectation, given the samples; that spares the noise of the lottery.
    values = np.exp([observer._log_values(pair) for pair in REWARDS])[..., counts]
    values /= np.exp(observer._log_values((1, 1))).sum(axis=0)[counts]
    scores = {
        "agreement": np.mean(np.abs(right - rules) < 1),
        "reward": np.where(right, values[:, 0], values[:, 1]).sum() / values.max(axis=1).sum(),
        "rate": float(o.mean()),
    }
    courses = o.reshape(*o.shape[:2], -1, trials, p.hidden).mean(axis=3).swapaxes(1, 2)
    units = classify(
        o[:, p.lead - 1].mean(axis=(0, 1)), o[:, -1].mean(axis=0), 2 * counts - p.samples
    )
    units["u1"], units["u2"] = (
        w["input"][:, :2] / np.linalg.norm(w["input"][:, :2], axis=1)[:, None]
    ).T
    return Examination(right.reshape(len(REWARDS), -1, trials).mean(axis=2), courses, units, scores)


def classify(start: np.ndarray, final: np.ndarray, evidence: np.ndarray) -> pd.DataFrame:
    """An integrator starts low and its larger move is up; a reverse integrator, high and down."""
    moves = np.array([final[side * evidence > 0].mean(axis=0) - start for side in (1, -1)])
    gap, rises = np.abs(moves[0] - moves[1]), moves.sum(axis=0) > 0
    kinds = {
        "none": gap < CARRIES_MOTION,
        "integrator": (start < LOW) & rises,
        "reverse": (start > HIGH) & ~rises,
    }
    return pd.DataFrame({"kind": np.select(list(kinds.values()), list(kinds), "other"), "gap": gap})


def census(units: pd.DataFrame) -> dict[str, int]:
    carrying = units[units["kind"] != "none"]
    opposed = np.abs(carrying["u1"] - carrying["u2"]) / np.sqrt(2) >= np.cos(np.radians(OPPOSED))
    counts = {kind: int((units["kind"] == kind).sum()) for kind in ("integrator", "reverse")}
    return {**counts, "carrying": len(carrying), "opposed": int(opposed.sum())}
