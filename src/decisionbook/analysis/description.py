"""What `decisionbook describe` says of a trial table."""

from typing import Any

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import fit_weibull, summarise
from decisionbook.errors import InputError


def left_out(trials: pd.DataFrame) -> dict[str, int]:
    """By reason, the rows that the reader dropped and those that have no response."""
    counts = {**trials.attrs.get("dropped", {}), "no response": int(trials["choice"].isna().sum())}
    return {reason: count for reason, count in counts.items() if count}


def describe(trials: pd.DataFrame) -> dict[str, Any]:
    """Counts, accuracy and correct trials' mean time at each unsigned coherence, and a Weibull fit.

    `trials` counts those with a response, and `dropped` all other rows. What cannot be computed is None.
    """
    summary = summarise(trials).assign(n=lambda table: table["n"] - table["undecided"])
    levels = [
        {
            "coherence": row["coherence"],
            "n": row["n"],
            "accuracy": row["accuracy"],
            "mean_rt": None if np.isnan(row.get("rt_correct", np.nan)) else row["rt_correct"],
        }
        for row in summary[summary["n"] > 0].to_dict("records")
    ]
    try:
        fit = fit_weibull(trials)
        weibull: dict[str, float | None] = {"alpha": fit.alpha, "beta": fit.beta}
    except InputError:
        weibull = {"alpha": None, "beta": None}
    used = int(summary["n"].sum())
    return {
        "trials": used,
        "dropped": sum(left_out(trials).values()),
        "levels": levels,
        "weibull": weibull,
    }
