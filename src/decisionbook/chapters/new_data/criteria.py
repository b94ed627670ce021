"""What counts as a good prediction. Written knowing the data's pooled means, but before any model ran.

People are split by taking every other one in the order of their ids. Values are fitted to the first
half, and judged on the second.

Tokens. A model has at most four free values, fitted on the random trials. It is tried with both
feeds, and the one that fits those trials better is its entry. A trial that it leaves undecided counts
as a guess at the deadline. The null is a perfect integrator of the lead on display.

Rewards. Each person's sensitivity is fitted on their equal-reward trials. The payoff ratio is not in
the data's repository, so each observer's is fitted on the first half. The null ignores the rewards.
"""

import numpy as np

# A score is the RMS error in units of the standard error of the difference between the two halves.
# A perfect copy of the first half would score about 1.
GOOD_SCORE = 2.0

# Forgetting: the time that an early lead for the wrong side costs, against one for the right side.
FORGETTING_WITHIN = 0.1  # s of people's: half of the time between two tokens
LEAST_ACCURACY = 0.6  # on both kinds, so that ignoring the tokens does not pass for forgetting


def predicts(score: float) -> bool:
    return bool(score <= GOOD_SCORE)


def forgets(cost: float, peoples_cost: float, accuracies: np.ndarray) -> bool:
    near = abs(cost - peoples_cost) <= FORGETTING_WITHIN
    return bool(near and min(accuracies) >= LEAST_ACCURACY)


def inside(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    """All lie in the 95% intervals of the second half's means.

    One value explains the blocks if that holds for slow minus fast, in time and in accuracy.
    An observer has the right shape if it holds for its shift at 2 pixels minus that at 5,
    in z-scores.
    """
    return bool(np.all((low <= values) & (values <= high)))
