"""Models and the likelihood for choices at the end of each trial's own sequence of samples."""

from math import ceil

import numpy as np
import pandas as pd
from scipy.special import exprel, ndtr

from decisionbook.fitting import sequence_kernel
from decisionbook.fitting.circuit import Circuit
from decisionbook.fitting.model import Decisions, Free, Model, Noise, Values
from decisionbook.trials.samples import GAP, Sequences, sequences_of

_MOST_BLOCKS = 16


class SequenceLikelihood:
    """As `Likelihood`, with a level for each distinct sequence."""

    def __init__(self, trials: pd.DataFrame) -> None:
        found = sequences_of(trials)
        rows = np.nan_to_num(np.hstack([found.evidence, found.onsets]), nan=np.inf)
        _, first, self.level = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        self.levels = Sequences(found.evidence[first], found.onsets[first], found.duration)
        self.at_level = np.bincount(self.level)
        self._cells, self.cell_of_trial, self.counts = np.unique(
            2 * self.level + (trials["choice"] > 0), return_inverse=True, return_counts=True
        )

    def of_choices(self, probabilities: np.ndarray) -> np.ndarray:
        return np.maximum(probabilities.ravel()[self._cells], 1e-12)


def _size(seen: Sequences) -> float:
    """Samples come in any unit, so the limits of a search follow their size."""
    return float(np.sqrt(np.nanmean(seen.evidence**2)))


def _per(free: Free, size: float) -> Free:
    return free._replace(low=free.low / size, start=free.start / size, high=free.high / size)


def _at_end(chances: np.ndarray) -> Decisions:
    """From sequences × (choice -1, choice +1)."""
    return Decisions(np.zeros(1), chances[..., None])


class Integrator(Model):
    """Evidence and unit noise enter during samples. A leak acts at all times, and there is no bound."""

    bias = Free(-5, 0, 5, "", "shift towards choice +1, in SDs of the noise", step=1)

    def __init__(self, seen: Sequences, leaky: bool) -> None:
        drift = Free(0.005, 2, 500, "1/s", "drift for a unit of evidence")
        rate = 1 / np.median(seen.ends)
        self.title = "leaky or amplifying integrator" if leaky else "perfect integrator"
        self.shape, self.timing = {"drift": _per(drift, _size(seen))}, {}
        if leaky:
            meaning = "pull back to the middle; if negative, it amplifies"
            self.shape["leak"] = Free(-30 * rate, 0, 30 * rate, "1/s", meaning, step=2 * rate)

    def solve(self, values: Values, evidence: Sequences, noise: Noise) -> Decisions:
        leak, duration = values.get("leak", 0), evidence.duration
        logs = -leak * (evidence.ends[:, None] - duration - evidence.onsets)
        left = np.exp(logs - np.nanmax(logs, axis=1, keepdims=True))  # of each sample, at the end
        mean = np.nansum(left * evidence.evidence, axis=1) * duration * exprel(-leak * duration)
        variance = np.nansum(left**2, axis=1) * duration * exprel(-2 * leak * duration)
        z = values["drift"] * mean / np.sqrt(variance) + values.get("bias", 0)
        return _at_end(ndtr(np.outer(z, [-1, 1])))


class SequenceCircuit(Model):
    """The more active pool as the last sample ends. Its noise never stops."""

    title, simulated, ridge, products = Circuit.title, True, Circuit.ridge, Circuit.products

    def __init__(self, seen: Sequences) -> None:
        size, usual = _size(seen), Circuit(1, urgency=False).shape
        gain = Free(0.001, 0.2, 30, "", "effect of a unit of evidence on the stimulus rate")
        self.shape, self.timing = usual | {"coherence_gain": _per(gain, size)}, {}
        self.shape["sigma"] = usual["sigma"]._replace(low=0.0005)
        self.bias = Free(
            -3 * size, 0, 3 * size, "", "evidence for choice +1 in every sample", step=size
        )
        regimes = [{"mu0": 30, "sigma": 0.02}, {"mu0": 12, "sigma": 0.02}]
        if (np.diff(seen.onsets) > (1 + GAP) * seen.duration).any():
            meaning = "input to both pools between samples"
            self.shape["gap_input"] = Free(0, 0, 40, "Hz", meaning, step=5, may_vanish=True)
            # Near 10 Hz the resting state is about to lose its stability, and forgets most slowly.
            regimes.append({"mu0": 10, "sigma": 0.003, "gap_input": 10})
        self.starts = [
            [
                each | {"coherence_gain": k * each["sigma"] / each["mu0"] / size}
                for k in (70, 200, 600)
            ]
            for each in regimes
        ]

    def solve(self, values: Values, evidence: Sequences, noise: Noise) -> Decisions:
        contrast = values["coherence_gain"] * (
            np.nan_to_num(evidence.evidence) + values.get("bias", 0)
        )
        rates = np.full((*contrast.shape, 2, 2), float(values.get("gap_input", 0)))
        rates[:, :, 0] = values["mu0"] * (1 + contrast[..., None] * [1, -1])
        blocks = min(ceil(2 * noise.effort), _MOST_BLOCKS)
        plus, margins = sequence_kernel.chances(
            rates.reshape(len(rates), -1, 2), _edges(evidence), values["sigma"], blocks, noise.seed
        )
        # No count of paths shows that a choice is impossible.
        least = 0.1 / (blocks * sequence_kernel.BLOCK)
        chances = np.column_stack([1 - plus, plus]).clip(least, 1 - least)
        return _at_end(chances)._replace(margins=margins)


def _edges(sequences: Sequences) -> np.ndarray:
    """Each sample's start and end, and the trial's. A sample lasts until the next, if that is soon."""
    starts = np.fmin(sequences.onsets, sequences.ends[:, None])
    following = np.column_stack([starts[:, 1:], sequences.ends])
    ends = np.where(
        following - starts > (1 + GAP) * sequences.duration, starts + sequences.duration, following
    )
    return np.column_stack(
        [np.stack([starts, ends], axis=-1).reshape(len(starts), -1), sequences.ends]
    )
