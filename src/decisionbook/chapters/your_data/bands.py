"""How often an ensemble's band holds the truth, for a stimulation that was never fitted."""

from typing import Any, NamedTuple

import pandas as pd

from decisionbook.chapters.your_data.subjects import TRUTH, Effort, fitting, near, synthetic
from decisionbook.fitting.circuit import as_parameters
from decisionbook.fitting.likelihood import LAPSE
from decisionbook.models.wong_wang.simulation import simulate
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.perturbations import Stimulate

AMOUNT = 2  # Hz, to pool 1
# The second is far from the published values, towards which a fit leans.
CIRCUITS = {
    "circuit": TRUTH,
    "circuit with urgency": TRUTH
    | {"mu0": 10.0, "coherence_gain": 3.0, "sigma": 0.04, "threshold": 22.0, "urgency": 30.0},
}


class Size(NamedTuple):
    trials: int  # of the subject
    members: int
    predicted: int  # trials under the stimulation, of each member


def band(usual: dict[str, float], size: Size, effort: Effort, seed: int) -> pd.DataFrame:
    """One subject's share of choices for the stimulated pool, at zero coherence."""
    truth = near(usual, seed)
    trials = synthetic(truth, size.trials, seed)
    fitted = fitting(trials, effort, urgency="urgency" in truth, lapse=False, seed=seed).run()

    def share(model: Any, count: int, label: str | int) -> float:
        table = simulate(
            model,
            trials=count,
            coherence=0,
            perturb=[Stimulate("pool 1", AMOUNT)],
            seed=derive_seed(seed, "stimulated", label),
        )
        return float((table["choice"].dropna() == 1).mean())

    members = enumerate(fitted.ensemble(size.members, seed=seed))
    shares = [share(member, size.predicted, number) for number, member in members]
    row = {
        "truth": share(as_parameters(truth | {"lapse": LAPSE}), 10 * size.predicted, "truth"),
        "fitted": share(fitted, size.predicted, "fitted"),
    }
    return pd.DataFrame([row | {"low": min(shares), "high": max(shares)}])
