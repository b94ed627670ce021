"""The chapter's experiments. Each returns the numbers behind its figures."""

from typing import Any

import pandas as pd

from decisionbook.chapters.your_data import known_truths, studies
from decisionbook.chapters.your_data.results import Fits, RealData, Recovery
from decisionbook.chapters.your_data.subjects import TRUTH, fitting, synthetic
from decisionbook.fitting.design import MODELS
from decisionbook.fitting.fits import Fit
from decisionbook.fitting.page import fitted_planes
from decisionbook.fitting.search import Found
from decisionbook.runtime.cache import cached
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run

_USUAL = Run()


def simulated_trials(run: Run) -> pd.DataFrame:
    return synthetic(TRUTH, *studies.example_size(run))


_own_search = cached(known_truths.search)


@experiment
def fits(run: Run, trials: pd.DataFrame | None = None) -> Fits:
    """The three models on `trials`, or on simulated ones: fitted to even rows, scored on odd."""
    if trials is None:
        trials = simulated_trials(run)
        searches = studies.example(run).by_reading()
        endings = {model: ending for model, (ending,) in searches.items()}
    else:
        endings = {m: _own_search(m, trials, studies.effort(run), run.seed) for m in MODELS}
    return _conclude(run, trials, endings)


@cached
def _conclude(run: Run, trials: pd.DataFrame, endings: dict[str, dict[str, Any]]) -> Fits:
    found = {}
    for model, end in endings.items():
        planned = fitting(
            trials[::2], studies.effort(run), trials[1::2], model=model, seed=run.seed
        )
        count = len(planned.problem.trials)
        costs = end["ridge_costs"], count * end["starts"]
        found[model] = planned.conclude(
            Found(end["best"], count * end["end"], end["ridge"], *costs)
        )
    weakest, strongest = fitted_planes(found["wong-wang"])
    return Fits(
        predictions={model: each.details.predictions[""] for model, each in found.items()},
        tables={model: each.table() for model, each in found.items()},
        scores=_scores(found),
        warnings={model: " ".join(each.warnings) for model, each in found.items()},
        sided=found["ddm"].details.sided,
        weakest=weakest,
        strongest=strongest,
    )


def _scores(found: dict[str, Fit]) -> pd.DataFrame:
    best = min(found.values(), key=lambda each: each.test_nll_per_trial or 0)
    return pd.DataFrame(
        {"model": model, "fitted": each.nll_per_trial, "held_out": each.test_nll_per_trial}
        | each.advantage_over(best)._asdict()
        | {"bic": each.bic, "warnings": len(each.warnings)}
        for model, each in found.items()
    )


@experiment
def recovery(run: Run) -> Recovery:
    """The same for every seed."""
    return Recovery(
        estimates=studies.recovery(run).rows(reading="case", number="subject"),
        contest=studies.contest(run).rows(reading="truth", number="subject"),
    )


@experiment
def real_data(run: Run = _USUAL) -> RealData:
    return RealData(
        scores=studies.scores(run).rows(reading="subject"),
        instructions=studies.instructions(run).rows(reading="subject"),
    )
