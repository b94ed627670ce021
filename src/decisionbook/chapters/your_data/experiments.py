"""The chapter's experiments. Each returns the numbers behind its figures."""

import pandas as pd

from decisionbook.chapters.your_data import neurons, studies
from decisionbook.chapters.your_data.real_data import CIRCUIT_VALUES, URGENT
from decisionbook.chapters.your_data.results import Neurons, RealData, Recovery
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.results import where
from decisionbook.runtime.run import Run

_USUAL = Run()


@experiment
def recovery(run: Run) -> Recovery:
    """The same for every seed."""
    return Recovery(
        estimates=studies.recovery(run).rows(reading="case", number="subject"),
        contest=studies.contest(run).rows(reading="truth", number="subject"),
        bands=studies.coverage(run).rows(reading="case", number="subject"),
    )


@experiment
def real_data(run: Run = _USUAL) -> RealData:
    return RealData(
        scores=studies.scores(run).rows(reading="subject"),
        instructions=studies.instructions(run).rows(reading="subject"),
    )


@experiment
def build_up(run: Run) -> Neurons:
    """The neurons' rates, and those of the circuits that were fitted to each monkey's behaviour."""
    trials = run.scale(paper=6000, quick=600)
    scores = real_data(run).scores
    parts = []
    for subject, recorded in neurons.of_monkeys().groupby("subject"):
        parts.append(recorded)
        for model in URGENT:
            fitted = where(scores, subject=subject, model=model).iloc[0]
            values = fitted[list(CIRCUIT_VALUES)].to_dict()
            rates = neurons.of_circuit(values, trials, run.seed_for("build-up"))
            parts.append(rates.assign(subject=subject, model=model))
    return Neurons(rates=pd.concat(parts, ignore_index=True))
