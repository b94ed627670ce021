"""Models of how cortex decides, replicated, with a computed verdict on every claim.

What is named here, and in each model's `__all__`, is public and stays. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from decisionbook.errors import BuildError, InputError
from decisionbook.runtime import sources  # noqa: F401  (it notes the source that is being imported)

if TYPE_CHECKING:
    from decisionbook import notebook, plots
    from decisionbook.analysis.condition_sums import ConditionSums
    from decisionbook.analysis.description import describe
    from decisionbook.analysis.psychometrics import fit_logistic, fit_weibull, summarise
    from decisionbook.analysis.tdr import targeted_dimensionality_reduction
    from decisionbook.checking.regression import check
    from decisionbook.checking.studies import study
    from decisionbook.fitting.fits import fit, load_fit
    from decisionbook.literature import published
    from decisionbook.models import (
        cisek,
        diffusion,
        mante_rnn,
        record,
        saxe,
        sharma,
        simulate,
        tokens,
        wang,
        wong_wang,
    )
    from decisionbook.runtime.cluster import cluster
    from decisionbook.site.building import build
    from decisionbook.site.jupyter_lab import lab
    from decisionbook.site.source import copy_book
    from decisionbook.site.taking_figures import figure
    from decisionbook.teaching.marking import mark
    from decisionbook.trials.perturbations import Silence, Stimulate
    from decisionbook.trials.reading import read_trials
    from decisionbook.trials.sessions import Consecutive

__all__ = [
    "BuildError",
    "ConditionSums",
    "Consecutive",
    "InputError",
    "Silence",
    "Stimulate",
    "build",
    "check",
    "cisek",
    "cluster",
    "copy_book",
    "describe",
    "diffusion",
    "figure",
    "fit",
    "fit_logistic",
    "fit_weibull",
    "lab",
    "load_fit",
    "mante_rnn",
    "mark",
    "notebook",
    "plots",
    "published",
    "read_trials",
    "record",
    "saxe",
    "sharma",
    "simulate",
    "study",
    "summarise",
    "targeted_dimensionality_reduction",
    "tokens",
    "wang",
    "wong_wang",
]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "build": "site.building",
    "check": "checking.regression",
    "cluster": "runtime.cluster",
    "ConditionSums": "analysis.condition_sums",
    "Consecutive": "trials.sessions",
    "copy_book": "site.source",
    "describe": "analysis.description",
    "figure": "site.taking_figures",
    "fit": "fitting.fits",
    "fit_logistic": "analysis.psychometrics",
    "fit_weibull": "analysis.psychometrics",
    "lab": "site.jupyter_lab",
    "load_fit": "fitting.fits",
    "mark": "teaching.marking",
    "published": "literature",
    "read_trials": "trials.reading",
    "record": "models",
    "Silence": "trials.perturbations",
    "Stimulate": "trials.perturbations",
    "simulate": "models",
    "study": "checking.studies",
    "summarise": "analysis.psychometrics",
    "targeted_dimensionality_reduction": "analysis.tdr",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in ("notebook", "plots"):
        return import_module(f"{__name__}.{name}")
    if name in __all__:
        return import_module(f"{__name__}.models.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
