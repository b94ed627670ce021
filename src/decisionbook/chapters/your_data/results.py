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


class RealData(Result):
    """Both tables have subject, trials, model, the held_out score, a difference in log-likelihood a
    trial with its standard_error, bic, and 0 or 1 for the warnings misfit and at_limit.
    """

    scores: pd.DataFrame = part("Differences are from the generalised diffusion model", SOLVED)
    instructions: pd.DataFrame = part(
        "Three parameters vary, and differences are from the threshold alone. Also threshold, "
        "sensitivity and delay, as ratios of accuracy blocks to speed blocks",
        SOLVED,
    )
