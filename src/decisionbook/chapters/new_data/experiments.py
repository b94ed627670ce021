"""The chapter's experiments."""

import numpy as np
import pandas as pd

from decisionbook.chapters.new_data import payoffs, studies
from decisionbook.chapters.new_data.results import Rewards, Tokens
from decisionbook.chapters.saxe import experiments as saxe
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run

OTHER_RATIOS = (2.0, 3.0)


@experiment
def tokens(run: Run) -> Tokens:
    """Every fit, and its predictions for the four kinds of trial that it was not fitted to."""
    fits = studies.fitted(run)
    units = (unit for some in studies.predictions(run).values() for unit in some)
    labels = fits[["model", "feed", "block", "entry"]].to_dict("records")
    found = list(zip(labels, units, strict=True))
    return Tokens(
        fits=fits,
        by_kind=pd.concat(unit["by_kind"].assign(**fit) for fit, unit in found),
        traces={
            fit["model"]: unit["traces"]
            for fit, unit in found
            if fit["entry"] and fit["block"] == "both"
        },
    )


@experiment
def training(run: Run) -> Cohort:
    return saxe.mixed_training(run)


@experiment
def rewards(run: Run, training: Cohort | None = None) -> Rewards:
    """The observers' and the networks' choices, at each person's sensitivity."""
    observed, held_out = payoffs.people()
    signed, curves, ratios = payoffs.coherences(observed), {}, {}
    for name, knows in (("known", True), ("mixed", False)):
        ratios[name] = payoffs.fit_ratio(
            payoffs.observers(signed[~held_out], knows), observed[~held_out]
        )
        curves[name] = payoffs.observers(signed, knows)(ratios[name])
    cohort, trials = training or saxe.mixed_training(run), run.scale(paper=200, quick=40)
    curves["network"] = payoffs.networks(cohort, signed, trials, run.seed_for("rewards"))
    ratios["network"] = payoffs.TRAINED_RATIO
    best = payoffs.observers(signed, knows_strength=False)
    curves["indifferent"], ratios["indifferent"] = best(1), 1.0
    earned = pd.concat(
        pd.DataFrame(
            {
                name: payoffs.earnings(choices, ratio) / payoffs.earnings(best(ratio), ratio)
                for name, choices in (("people", observed), ("indifferent", best(1)))
            }
        ).assign(ratio=ratio, person=1 + np.arange(len(observed)))
        for ratio in (ratios["mixed"], *OTHER_RATIOS)
    )
    return Rewards(curves=curves, ratios=ratios, earned=earned)
