"""The ideal observer of the tokens task, which knows the odds and the worth of waiting."""

import numpy as np
from scipy.stats import binom

from decisionbook.models.tokens.task import TOKENS

LEADS = np.arange(-TOKENS, TOKENS + 1)


def chance_of_right(seen: int | np.ndarray, lead: np.ndarray) -> np.ndarray:
    """The probability that the right target ends with more, given its lead after `seen` jumps."""
    return binom.sf(TOKENS // 2 - (seen + lead) // 2, TOKENS - seen, 0.5)


def worth_of_choosing(cost: float) -> np.ndarray:
    """What choosing right earns over waiting, as jumps seen × LEADS. It is NaN for impossible leads."""
    worth, later = np.full((TOKENS + 1, len(LEADS)), np.nan), np.zeros(TOKENS + 2)
    for seen in range(TOKENS, -1, -1):
        leads = np.arange(-seen, seen + 1, 2)
        right, wait = chance_of_right(seen, leads), (later[:-1] + later[1:]) / 2 - cost
        worth[seen, leads + TOKENS] = right - wait
        later = np.maximum(np.maximum(right, 1 - right), wait)
    return worth
