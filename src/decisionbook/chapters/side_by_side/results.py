"""What the chapter's experiment returns."""

import numpy as np

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import Close


class Weighting(Result):
    weights: dict[str, np.ndarray] = part(
        "By model, seeds × periods: the mean of the choice times that period's direction",
        Close(0.01, span=0.6),  # the panels' range; one choice of the RNN is under 1% of it
    )
