"""The chapter's experiments. Each returns the numbers behind its figures."""

from pathlib import Path

import pandas as pd

from decisionbook.chapters.your_data.results import Ending, Fits, RealData, Recovery, Searches
from decisionbook.chapters.your_data.subjects import TRUTH, synthetic
from decisionbook.fitting.design import MODELS, Design
from decisionbook.fitting.fits import Fit, Fitting
from decisionbook.fitting.page import fitted_planes
from decisionbook.fitting.search import Found
from decisionbook.runtime.cache import cached
from decisionbook.runtime.run import Run

_STORED = Path(__file__).with_name("data")


def simulated_trials(run: Run) -> pd.DataFrame:
    return synthetic(TRUTH, 3300, run.seed_for("example"))


def _fittings(run: Run, trials: pd.DataFrame | None) -> dict[str, Fitting]:
    """Every model is fitted to the even rows, and scored on the odd ones."""
    trials = simulated_trials(run) if trials is None else trials
    effort = run.scale(paper=1, quick=0.2)
    return {
        model: Fitting(trials[::2], Design(model, seed=run.seed, thoroughness=effort), trials[1::2])
        for model in MODELS
    }


@cached
def searches(run: Run, trials: pd.DataFrame | None = None) -> Searches:
    endings = {}
    for model, fitting in _fittings(run, trials).items():
        found, count = fitting.search(), len(fitting.problem.trials)
        endings[model] = Ending(
            starts=found.start_costs / count,
            end=found.cost / count,
            best=found.best,
            ridge=found.ridge,
            ridge_costs=found.ridge_costs,
        )
    return Searches(endings=endings)


_search = searches  # `fits` has an argument of that name


@cached
def fits(run: Run, trials: pd.DataFrame | None = None, searches: Searches | None = None) -> Fits:
    """The three models on `trials`, or on simulated ones."""
    searches = searches or _search(run, trials)
    found = {}
    for model, fitting in _fittings(run, trials).items():
        ending, count = searches.endings[model], len(fitting.problem.trials)
        costs = (ending.ridge_costs, count * ending.starts)
        found[model] = fitting.conclude(
            Found(ending.best, count * ending.end, ending.ridge, *costs)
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


@cached
def recovery(run: Run) -> Recovery:
    """The same for every run."""
    return Recovery(estimates=_stored("recovery"), contest=_stored("contest"))


@cached
def real_data() -> RealData:
    return RealData(scores=_stored("scores"), instructions=_stored("instructions"))


def _stored(name: str) -> pd.DataFrame:
    return pd.read_csv(_STORED / f"{name}.csv")
