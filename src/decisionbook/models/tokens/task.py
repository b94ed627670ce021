"""The tokens task: 15 tokens jump, one at a time, to two targets. Which will end with more?"""

import numpy as np
import pandas as pd

from decisionbook.runtime.seeds import generator

TOKENS, INTERVAL = 15, 0.2  # s: token n jumps at n intervals
DEADLINE = (TOKENS + 1) * INTERVAL
RANDOM = "random"
# Each jump goes to the right answer (+) or the wrong one (-). The two marked ? go one each way.
PATTERNS = {
    "easy": "++-++++-++-----",
    "ambiguous": "-+-+-++-+---+++",
    "early for": "+++---+++-++-??",
    "early against": "---++++++-++-??",
}
KINDS = (RANDOM, *PATTERNS)
QUANTILES = {f"time_{percent}": percent / 100 for percent in (10, 30, 50, 70, 90)}


def draw_jumps(kinds: np.ndarray, seed: int) -> np.ndarray:
    """Trials × TOKENS of +1 (rightward) and -1. Either side is as likely to be the answer."""
    rng = generator(seed, "jumps")
    coins = rng.choice([-1, 1], (len(kinds), TOKENS))
    sides = rng.choice([-1, 1], (len(kinds), 1))
    jumps = coins.copy()
    for kind, pattern in PATTERNS.items():
        rows, marks = kinds == kind, np.array(list(pattern))
        jumps[rows] = np.where(marks == "+", 1, -1)
        if "?" in pattern:
            jumps[np.ix_(rows, marks == "?")] = coins[rows, :1] * [1, -1]
    return jumps * sides


def lead_at(jumps: np.ndarray, time: np.ndarray) -> np.ndarray:
    """The rightward lead on display at each trial's time."""
    seen = np.arange(1, TOKENS + 1) * INTERVAL <= time[:, None] + 1e-9
    return (jumps * seen).sum(axis=1)


def describe_trials(trials: pd.DataFrame) -> pd.Series:
    """Accuracy, times (s), and the chosen side's `lead`. No choice is a guess at the deadline."""
    time = trials["rt"].fillna(DEADLINE).clip(upper=DEADLINE)
    return pd.Series(
        {
            "n": len(trials),
            "undecided": trials["rt"].isna().mean(),
            "accuracy": trials["correct"].astype(float).fillna(0.5).mean(),
            "time": time.mean(),
            **{name: time.quantile(share) for name, share in QUANTILES.items()},
            "lead": trials["lead"].fillna(0).mean(),
        }
    )
