"""The measurement model and the optimal rule, by exact binomial sums."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, ndtr, xlogy
from scipy.stats import binom

from decisionbook.errors import InputError
from decisionbook.papers.saxe.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.runtime.parameters import resolve
from decisionbook.trials.table import check_coherences


def rightward_chance(p: Parameters, coherence: ArrayLike) -> np.ndarray:
    """Eq. 7: the probability that one sample is +1, at a signed coherence."""
    signal = p.drift * np.asarray(coherence, dtype=float) * np.sqrt(p.viewing_time)
    total = np.hypot(signal, p.diffusion * np.sqrt(p.samples))
    return 0.5 + 0.5 * signal / np.where(total > 0, total, 1)


def diffusion_curve(p: Parameters, coherence: np.ndarray) -> np.ndarray:
    """The share of rightward choices in the diffusion model that Eq. 7 is matched to."""
    return ndtr(p.drift * coherence * np.sqrt(p.viewing_time) / p.diffusion)


class Observer:
    """The rule that earns most when a trial's unsigned coherence is one of `levels`, at random.

    With one level this is the paper's Eq. 5. `rewards` are the drops for a correct choice of
    (right, left).

    >>> Observer(0.03).psychometric(-0.03, rewards=(2, 1)).round(6).tolist()
    [1.0]
    """

    def __init__(self, levels: ArrayLike, parameters: Parameters | str = DEFAULT_PRESET) -> None:
        self.parameters = resolve(parameters, PRESETS)
        self.levels = np.abs(check_coherences(levels))
        self._rightward = logsumexp(self._log_counts(self.levels), axis=0) - np.log(
            len(self.levels)
        )

    def rule(self, rewards: tuple[float, float] = (1, 1)) -> np.ndarray:
        """The probability of choosing right after 0, 1, ... T rightward samples; ½ on a tie."""
        right, left = self._log_values(rewards)
        return np.where(np.isclose(right, left, rtol=1e-13, atol=1e-12), 0.5, right > left)

    def psychometric(
        self, coherence: ArrayLike, rewards: tuple[float, float] = (1, 1)
    ) -> np.ndarray:
        """The probability of choosing right at each signed coherence."""
        return np.exp(self._log_counts(check_coherences(coherence))) @ self.rule(rewards)

    def expected_reward(self, rewards: tuple[float, float] = (1, 1)) -> float:
        """Drops a trial."""
        return float(np.exp(self._log_values(rewards).max(axis=0)).sum())

    def _log_counts(self, coherence: np.ndarray) -> np.ndarray:
        samples, chance = self.parameters.samples, rightward_chance(self.parameters, coherence)
        return binom.logpmf(np.arange(samples + 1), samples, chance[:, None])

    def _log_values(self, rewards: tuple[float, float]) -> np.ndarray:
        """For each choice and count: log(reward × probability of that answer and that count)."""
        drops = np.asarray(rewards, dtype=float)
        if drops.shape != (2,) or not (np.isfinite(drops) & (drops >= 0)).all():
            raise InputError(f"rewards must be (right, left), each 0 or more, not {rewards}")
        stakes = xlogy(1, drops * [self.parameters.prior, 1 - self.parameters.prior])
        return stakes[:, None] + [self._rightward, self._rightward[::-1]]
