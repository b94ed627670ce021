"""The chapter's experiments."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.analysis.portraits import portrait
from decisionbook.chapters.saxe import experiments as saxe
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.chapters.sharma import experiments as sharma
from decisionbook.chapters.sharma.results import Training
from decisionbook.chapters.side_by_side import patterns, real_pulses, studies
from decisionbook.chapters.side_by_side.results import Holding, Monkeys, People, Recovery, Weighting
from decisionbook.fitting.design import MODELS
from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.runtime.cache import cached
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run


@experiment
def rnn_training(run: Run) -> Training:
    return sharma.training(run)


@experiment
def saxe_training(run: Run) -> Cohort:
    return saxe.mixed_training(run)


@cached
def _trained_weights(run: Run, rnn: Training, cohort: Cohort) -> dict[str, np.ndarray]:
    models = {
        "Mante's RNN": (partial(patterns.mante_rnn, rnn), patterns.repeats(run, 12)),
        "Saxe & Herbach": (partial(patterns.saxe, cohort), patterns.repeats(run, 400)),
    }
    seeds = [run.seed_for("weighting", number) for number in range(studies.SEEDS)]
    # One seed at a time, since the RNN's trials take most of a gigabyte.
    return {
        name: np.array([patterns.weights(choose, repeats, seed) for seed in seeds])
        for name, (choose, repeats) in models.items()
    }


@experiment
def weighting(
    run: Run, rnn_training: Training | None = None, saxe_training: Cohort | None = None
) -> Weighting:
    trained = rnn_training or sharma.training(run), saxe_training or saxe.mixed_training(run)
    circuits = {name: np.array(seeds) for name, seeds in studies.weights(run).by_reading().items()}
    return Weighting(weights=circuits | _trained_weights(run, *trained))


@experiment
def recovery(run: Run) -> Recovery:
    estimates = studies.recovery(run).rows(reading="model", number="subject")
    return Recovery(estimates=estimates.reset_index(drop=True))


def _scores(fits: dict[str, list[Any]], names: tuple[str, ...]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = [
        {"model": model, "subject": name, **unit["score"], **unit.get("values", {})}
        for model, units in fits.items()
        for name, unit in zip(names, units, strict=False)
    ]
    return pd.DataFrame(rows)


@experiment
def monkeys(run: Run) -> Monkeys:
    fits = studies.monkeys(run).by_reading()
    weights = {
        name: table.assign(**{model: fits[model][n]["weights"] for model in MODELS})
        for n, (name, table) in enumerate(
            zip(real_pulses.MONKEYS, fits.pop("weights"), strict=True)
        )
    }
    return Monkeys(weights=weights, scores=_scores(fits, real_pulses.MONKEYS))


@experiment
def people(run: Run) -> People:
    fits = studies.people(run).by_reading()
    (published,) = fits.pop("published")
    return People(scores=_scores(fits, real_pulses.PEOPLE), published=published)


@experiment
def holding() -> Holding:
    """What becomes of a small lead between pulses, for each steady input."""

    def growth(steady: float) -> float:
        plane = PhasePlane("wong2006", mu0=steady)
        even = min(
            (each for each in plane.fixed_points() if abs(each.s1 - each.s2) < 1e-6),
            key=lambda each: each.s1,
        )
        return float(plane.jacobian(even.state)[0] @ [1, -1])

    inputs = np.linspace(0, 16, 33)
    rest = portrait(PhasePlane("wong2006", mu0=0))
    return Holding(rest=rest, inputs=inputs, rates=np.array(list(map(growth, inputs))))
