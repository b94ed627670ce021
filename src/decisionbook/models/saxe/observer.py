"""The measurement model and the optimal rule, by exact binomial sums."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, ndtr, xlogy
from scipy.stats import binom

from decisionbook.errors import InputError
from decisionbook.models.saxe.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.runtime.parameters import resolve
from decisionbook.trials.table import check_coherences


def rightward_chance(p: Parameters, coherence: ArrayLike) -> np.ndarray:
    """Eq. 7: the probability that one sample is +1, at a signed coherence."""
    signal = p.drift * np.asarray(coherence, dtype=float) * np.sqrt(p.viewing_time)
    total = np.hypot(signal, p.diffusion * np.sqrt(p.samples))
    return 0.5 + 0.5 * signal / np.where(total > 0, total, 1)


def diffusion_curve(p: Parameters, coherence: np.ndarray) -> np.ndarray:
    """The share of rightward choices in the diffusion model that Eq. 7 is matched to."""
    signal = p.drift * coherence * np.sqrt(p.viewing_time)
    return ndtr(signal / p.diffusion) if p.diffusion else np.heaviside(signal, 0.5)


class Observer:
    """The rule that earns most when a trial's unsigned coherence is one of `levels`, at random.

    `levels` is one coherence or several, each from 0 to 1. With one, this is the paper's Eq. 5.
    `parameters` is a preset's name or a `Parameters`. Every method takes `rewards`, the drops of
    juice for a correct choice of (right, left), and is exact: nothing is simulated.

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
        """The probability of choosing right after 0, 1, ... T rightward samples; ½ on a tie.

        >>> Observer(0.24).rule(rewards=(2, 1)).tolist().index(1.0)
        7
        """
        right, left = self.log_values(rewards)
        return np.where(np.isclose(right, left, rtol=1e-13, atol=1e-12), 0.5, right > left)

    def psychometric(
        self, coherence: ArrayLike, rewards: tuple[float, float] = (1, 1)
    ) -> np.ndarray:
        """The probability of choosing right at each signed coherence, from -1 to 1, given `rewards`.

        >>> Observer(0.24).psychometric([-0.24, 0.24]).round(1).tolist()
        [0.3, 0.7]
        """
        return np.exp(self._log_counts(check_coherences(coherence))) @ self.rule(rewards)

    def expected_reward(self, rewards: tuple[float, float] = (1, 1)) -> float:
        """The mean drops a trial, over both directions and all of `levels`.

        >>> round(Observer(0.0).expected_reward(rewards=(2, 1)), 6)
        1.0
        """
        return float(np.exp(self.log_values(rewards).max(axis=0)).sum())

    def log_values(self, rewards: tuple[float, float]) -> np.ndarray:
        """Log(`rewards` × probability of an answer and a count), as (right, left) × counts 0 to T.

        >>> Observer(0.24).log_values((2, 1)).shape
        (2, 16)
        """
        drops = np.asarray(rewards, dtype=float)
        if drops.shape != (2,) or not (np.isfinite(drops) & (drops >= 0)).all():
            raise InputError(f"rewards must be (right, left), each 0 or more, not {rewards}")
        stakes = xlogy(1, drops * [self.parameters.prior, 1 - self.parameters.prior])
        return stakes[:, None] + [self._rightward, self._rightward[::-1]]

    def _log_counts(self, coherence: np.ndarray) -> np.ndarray:
        samples, chance = self.parameters.samples, rightward_chance(self.parameters, coherence)
        return binom.logpmf(np.arange(samples + 1), samples, chance[:, None])
