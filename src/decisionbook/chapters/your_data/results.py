"""What the chapter's experiments return."""

import pandas as pd

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED


class Recovery(Result):
    estimates: pd.DataFrame = part(
        "case, subject, warned (0 or 1), parameter, truth, value, and the interval's low and high",
        SOLVED,
    )
    contest: pd.DataFrame = part(
        "truth, subject, model, bic, warned, and the held-out log-likelihood's difference a trial "
        "from the true model's, with its standard_error",
        SOLVED,
    )
    bands: pd.DataFrame = part(
        "case, subject, and the share of choices for a stimulated pool: the truth, the fitted "
        "circuit's, and its ensemble's low and high",
        SOLVED,
    )


class RealData(Result):
    """Both tables have subject, trials, model, the held_out score, a difference in log-likelihood a
    trial with its standard_error, bic, and 0 or 1 for the warnings misfit and at_limit.
    """

    scores: pd.DataFrame = part(
        "Differences are from the generalised diffusion model. Also a circuit's share of choices "
        "that are committed, and its values",
        SOLVED,
    )
    instructions: pd.DataFrame = part(
        "Three parameters vary, and differences are from the threshold alone. Also threshold, "
        "sensitivity and delay, as ratios of accuracy blocks to speed blocks",
        SOLVED,
    )


class Neurons(Result):
    rates: pd.DataFrame = part(
        "subject, model, coherence, aligned_to (start or end), time in s, and the rate in Hz"
    )
