"""The ranges that a walk covers, and how they compare with Table S1."""

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import published


def log_ranges(walk: pd.DataFrame) -> np.ndarray:
    """log₁₀ of the (lowest, highest) × parameters that succeeded; NaN if nothing did."""
    passed = walk.loc[walk["success"], list(published.TABLE_S1.index)]
    ends = passed.agg(["min", "max"]).to_numpy(float)
    return np.log10(np.maximum(ends, 1e-6))  # a walk may start with a parameter at zero


def overlaps(ranges: np.ndarray) -> np.ndarray:
    """Each parameter's overlap with Table S1, as a share of the union, on a log scale."""
    low, high = np.log10(published.TABLE_S1[["low", "high"]].to_numpy().T)
    lowest, highest = ranges[..., 0, :], ranges[..., 1, :]
    shared = np.minimum(highest, high) - np.maximum(lowest, low)
    union = np.maximum(highest, high) - np.minimum(lowest, low)
    return np.nan_to_num(np.maximum(shared, 0) / union)
