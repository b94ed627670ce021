"""The motion-pulse experiment of Wong et al. (2007), on the reduced model and on its null.

Time 0 is when the motion reaches the circuit, 225 ms after the dots start.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import logit

from decisionbook.analysis.psychometrics import fit_logistic
from decisionbook.chapters.wang.published import SADDLE_TIMES
from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.models.wong_wang.parameters import PRESETS
from decisionbook.models.wong_wang.simulation import simulate
from decisionbook.runtime.seeds import generator
from decisionbook.runtime.variants import Filling
from decisionbook.trials.table import trial_table
from decisionbook.trials.tasks import ReactionTime

CIRCUIT = PRESETS["wong2007"]
ONSETS = (0.1, 0.15, 0.211, 0.287, 0.392)  # s after the dots start
SIGNS = (0, 1, -1)  # no pulse, one with the motion, and one against it
COHERENCE, PULSE, PULSE_LENGTH = 0.128, 0.11, 0.1
LATENCY, MOTOR, ADAPTATION = 0.225, 0.075, 0.04  # s
# The targets come on at the start of the lead.
_TASK = ReactionTime(timeout=3, lead=LATENCY + 0.3, stimulus_in_lead=True)
_STEP = 0.002  # s, of the diffusion

Pulse = Callable[[np.ndarray], np.ndarray]  # from time to the added coherence


class Targets(NamedTuple):
    """A reading of the paper: the input that both pools get from the targets, and the read-out."""

    falls_after: float  # s from the dots' start
    residual: float  # Hz
    window: float = CIRCUIT.window  # s

    def __call__(self, time: np.ndarray) -> np.ndarray:
        since = time + LATENCY - self.falls_after
        before = 50 + 100 * np.exp(-(time - time[0]) / ADAPTATION)
        after = self.residual + (50 - self.residual) * np.exp(-np.maximum(since, 0) / ADAPTATION)
        return np.where(since < 0, before, after)

    def trials(self, pulse: Pulse, coherence: ArrayLike, trials: int, seed: int) -> pd.DataFrame:
        def stimulus(time: np.ndarray, level: float) -> np.ndarray:
            return self(time) + CIRCUIT.input_rates(level + pulse(time)) * (time >= 0)

        p = CIRCUIT.replace(window=self.window)
        return simulate(
            p, trials=trials, coherence=coherence, task=_TASK, stimulus=stimulus, seed=seed
        )


class Diffusion(NamedTuple):
    """The null: evidence summed between fixed bounds, set to behave as given without a pulse."""

    accuracy: float  # at COHERENCE
    reaction_time: float  # s

    def trials(self, pulse: Pulse, coherence: ArrayLike, trials: int, seed: int) -> pd.DataFrame:
        product = logit(self.accuracy) / 2  # of drift and bound, with noise of variance 1 a second
        bound = np.sqrt((self.reaction_time - LATENCY - MOTOR) * product / np.tanh(product))
        gain = product / bound / COHERENCE
        bound -= 0.5826 * np.sqrt(_STEP)  # by which steps overshoot it, on average
        rng, levels = generator(seed, "diffusion"), np.resize(coherence, trials)
        total, time = np.zeros(trials), np.zeros(trials)
        for step in count():
            if not (running := np.flatnonzero(np.abs(total) < bound)).size:
                break
            drift = gain * (levels[running] + pulse(np.array(step * _STEP)))
            total[running] += drift * _STEP + np.sqrt(_STEP) * rng.standard_normal(len(running))
            time[running] += _STEP
        return trial_table(levels, np.sign(total), seed, rt=time + LATENCY + MOTOR)


# The reconstruction. The fall is as the paper's Fig. 2 draws it, the residual is the one that
# `best_residual` finds from the saddle at zero coherence, and the window is that of Wong & Wang (2006).
LATE_TARGETS = "late targets"
_RECONSTRUCTION = Targets(falls_after=0.125, residual=2.7)
READINGS = {
    "printed": Targets(falls_after=0.0, residual=6.0, window=0.0),
    LATE_TARGETS: _RECONSTRUCTION,
    "no window": _RECONSTRUCTION._replace(window=0.0),
    "6 Hz left": _RECONSTRUCTION._replace(residual=6.0),
    "fall at 100 ms": _RECONSTRUCTION._replace(falls_after=0.1),
    "fall at 150 ms": _RECONSTRUCTION._replace(falls_after=0.15),
}
# What the paper leaves open, and the reading that fills it otherwise in the reconstruction.
FILLINGS = {
    Filling("the fall of the targets' input", "100 ms"): "fall at 100 ms",
    Filling("the fall of the targets' input", "150 ms"): "fall at 150 ms",
    Filling("the read-out in 2007", "unsmoothed"): "no window",
}


def run(
    targets: Targets | Diffusion,
    sign: int,
    onset: float,
    coherence: ArrayLike,
    trials: int,
    seed: int,
) -> pd.DataFrame:
    def pulse(time: np.ndarray) -> np.ndarray:
        return sign * PULSE * ((onset <= time) & (time < onset + PULSE_LENGTH))

    table = targets.trials(pulse, coherence, trials, seed)
    return table[~(table["rt"] - MOTOR < onset)]  # as in the paper: not if chosen before the pulse


def effect(targets: Targets | Diffusion, sign: int, trials: int, seed: int) -> tuple[float, float]:
    """Percent correct and correct trials' mean time (ms) at 12.8%, with the earliest pulse."""
    table = run(targets, sign, ONSETS[0], COHERENCE, trials, seed)
    return 100 * table["correct"].mean(), 1000 * table["rt"][table["correct"] == 1].mean()


def shift(targets: Targets | Diffusion, onset: float, trials: int, seed: int) -> float:
    """How far a pulse moves the psychometric function, in % coherence."""
    levels = (-0.128, -0.064, -0.032, 0, 0.032, 0.064, 0.128)
    tables = (
        run(targets, sign, onset, levels, trials, seed).assign(pulse=sign) for sign in (1, -1)
    )
    slopes = fit_logistic(pd.concat(tables, ignore_index=True), ("coherence", "pulse")).slopes
    return 100 * slopes["pulse"] / slopes["coherence"]


def saddle_times(residual: float, coherence: float = 0.0) -> np.ndarray:
    """The saddle's stable and unstable time constants (s), under the motion and the targets."""
    # The targets drive both pools alike, as the background does.
    circuit = CIRCUIT.replace(i0=CIRCUIT.i0 + CIRCUIT.j_ext * residual)
    points = PhasePlane(circuit, coherence=coherence).fixed_points()
    saddle = next(point for point in points if point.kind == "saddle")
    return 1 / np.abs(np.sort(np.real(saddle.eigenvalues)))


def best_residual() -> float:
    """The targets' input in Hz that comes nearest to the published saddle at zero coherence."""

    def miss(residual: float) -> float:
        return np.sum(np.log(saddle_times(residual) / SADDLE_TIMES) ** 2)

    return minimize_scalar(miss, bounds=(0, 10)).x
