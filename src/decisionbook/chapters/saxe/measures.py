"""What is measured on one trained network. The thresholds were fixed before any counting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.models.saxe import reference
from decisionbook.models.saxe.observer import Observer
from decisionbook.models.saxe.parameters import REWARDS, Parameters
from decisionbook.models.saxe.simulation import respond

CARRIES_MOTION = 0.1  # the gap in final activity between net rightward and leftward evidence
LOW, HIGH = 1 / 3, 2 / 3  # activity when the motion starts
OPPOSED = 20  # degrees from the negative diagonal
NEEDED = {"agreement": 0.99, "reward": 0.98, "both": 0.8, "reverse": 0.8, "opposed": 0.8}


class Examination(NamedTuple):
    curves: np.ndarray  # share of rightward choices: REWARDS × signed coherences
    units: pd.DataFrame
    scores: dict[str, float]


def examine(
    p: Parameters, w: reference.Weights, observer: Observer, trials: int, seed: int
) -> Examination:
    """Test on new trials, which are the same under every pair of rewards."""
    signed = np.repeat([*-observer.levels[::-1], *observer.levels], trials)
    runs = [respond(p, w, signed, np.tile(pair, (len(signed), 1)), seed) for pair in REWARDS]
    counts, o = runs[0][0], np.array([activity for _, activity in runs])
    right = reference.output(w, o[:, -1]) > 0
    rules = np.array([observer.rule(pair)[counts] for pair in REWARDS])
    # What a choice earns in expectation, given the samples; that spares the noise of the lottery.
    values = np.exp([observer.log_values(pair) for pair in REWARDS])[..., counts]
    chance = np.exp(observer.log_values((1, 1))).sum(axis=0)[counts]
    values /= np.where(chance > 0, chance, 1)  # a prior of 0 or 1 can rule a count out
    scores = {
        "agreement": np.mean(np.abs(right - rules) < 1),
        "reward": np.where(right, values[:, 0], values[:, 1]).sum() / values.max(axis=1).sum(),
        "rate": float(o.mean()),
    }
    units = classify(
        o[:, p.lead - 1].mean(axis=(0, 1)), o[:, -1].mean(axis=0), 2 * counts - p.samples
    )
    units = units.assign(**directions(w["input"]))
    return Examination(right.reshape(len(REWARDS), -1, trials).mean(axis=2), units, scores)


def directions(input_weights: np.ndarray) -> dict[str, np.ndarray]:
    """Each unit's weights from the two motion inputs, scaled to length 1 unless both are 0."""
    length = np.hypot(input_weights[:, 0], input_weights[:, 1])
    u1, u2 = input_weights[:, :2].T / np.where(length > 0, length, 1)
    return {"u1": u1, "u2": u2}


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


def having(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Whether each network has both kinds of unit, and whether it has reverse integrators."""
    reverse = table["reverse"] > 0
    return {"both": reverse & (table["integrator"] > 0), "reverse": reverse}


def shares(table: pd.DataFrame) -> dict[str, float]:
    """What the claims ask of a group of networks, from a row of scores and census for each."""
    return {
        "agreement": table["agreement"].mean(),
        "reward": table["reward"].mean(),
        **{kinds: present.mean() for kinds, present in having(table).items()},
        "opposed": table["opposed"].sum() / max(table["carrying"].sum(), 1),
    }
