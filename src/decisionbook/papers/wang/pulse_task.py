"""The motion-pulse experiment of Wong et al. (2007), on the reduced model.

Time 0 is when the motion reaches the circuit, 225 ms after the dots start.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.analysis.psychometrics import fit_logistic
from decisionbook.papers.wong_wang.parameters import PRESETS
from decisionbook.papers.wong_wang.simulation import simulate
from decisionbook.trials.tasks import ReactionTime

CIRCUIT = PRESETS["wong2007"]
ONSETS = (0.1, 0.15, 0.211, 0.287, 0.392)  # s after the dots start
PULSE, PULSE_LENGTH = 0.11, 0.1
LATENCY, MOTOR, ADAPTATION = 0.225, 0.075, 0.04  # s
_TASK = ReactionTime(timeout=3, lead=LATENCY + 0.3)  # the targets come on at the start


class Targets(NamedTuple):
    """The input that both pools get from the choice targets."""

    falls_after: float  # s from the dots' start
    residual: float  # Hz

    def __call__(self, time: np.ndarray) -> np.ndarray:
        since = time + LATENCY - self.falls_after
        before = 50 + 100 * np.exp(-(time - time[0]) / ADAPTATION)
        after = self.residual + (50 - self.residual) * np.exp(-np.maximum(since, 0) / ADAPTATION)
        return np.where(since < 0, before, after)


READINGS = {
    "printed": Targets(0.0, 6.0),
    "later": Targets(0.125, 6.0),  # as the paper's Fig. 2 draws it
    "tuned": Targets(0.125, 2.7),  # the residual that gives the published saddle's time constants
}


def run(
    targets: Targets, sign: int, onset: float, coherence: ArrayLike, trials: int, seed: int
) -> pd.DataFrame:
    def stimulus(time: np.ndarray, level: float) -> np.ndarray:
        pulse = sign * PULSE * ((onset <= time) & (time < onset + PULSE_LENGTH))
        return targets(time) + CIRCUIT.input_rates(level + pulse) * (time >= 0)

    table = simulate(
        CIRCUIT, trials=trials, coherence=coherence, task=_TASK, stimulus=stimulus, seed=seed
    )
    return table[~(table["rt"] - MOTOR < onset)]  # as in the paper: not if chosen before the pulse


def effect(targets: Targets, sign: int, trials: int, seed: int) -> tuple[float, float]:
    """Percent correct and correct trials' mean time (ms) at 12.8%, with the earliest pulse."""
    table = run(targets, sign, ONSETS[0], 0.128, trials, seed)
    return 100 * table["correct"].mean(), 1000 * table["rt"][table["correct"] == 1].mean()


def shift(targets: Targets, onset: float, trials: int, seed: int) -> float:
    """How far a pulse moves the psychometric function, in % coherence."""
    levels = (-0.128, -0.064, -0.032, 0, 0.032, 0.064, 0.128)
    tables = (
        run(targets, sign, onset, levels, trials, seed).assign(pulse=sign) for sign in (1, -1)
    )
    slopes = fit_logistic(pd.concat(tables, ignore_index=True), ("coherence", "pulse")).slopes
    return 100 * slopes["pulse"] / slopes["coherence"]
