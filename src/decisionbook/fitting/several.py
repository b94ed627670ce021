"""Several models' fits to one table, from one set of options."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from decisionbook.errors import check_choice
from decisionbook.fitting.design import OWNERS, Design
from decisionbook.fitting.fits import Fit, Fitting
from decisionbook.fitting.preparing import prepare
from decisionbook.fitting.problem import Problem

_OPTIONAL = ("bias", "exponent", "lapse")


def fit_each(
    trials: pd.DataFrame,
    models: Sequence[str],
    *,
    vary: Mapping[str, str],
    fix: Mapping[str, float],
    start: Mapping[str, float],
    test: pd.DataFrame | None,
    jobs: int | None,
    **options: Any,
) -> list[Fit]:
    """Each model takes what is its own of `vary`, `fix`, `start` and the options."""
    designs = [Design(model, **_meant_for(model, models, options)) for model in models]
    names = [_parameter_names(trials, design) for design in designs]
    by_parameter: dict[str, Mapping[str, Any]] = {"vary": vary, "fix": fix, "start": start}
    for kind, given in by_parameter.items():
        for name in given:
            check_choice(f"parameter to {kind}", name, {key: 0 for own in names for key in own})
    fittings = [
        Fitting(trials, replace(design, **_only(by_parameter, own)), test, jobs)
        for design, own in zip(designs, names, strict=True)
    ]
    return [fitting.run() for fitting in fittings]


def _meant_for(model: str, models: Sequence[str], options: Mapping[str, Any]) -> dict[str, Any]:
    """An option that none of the models has goes to all, which refuse it."""
    others = [name for name, owner in OWNERS.items() if owner != model and owner in models]
    return {name: value for name, value in options.items() if name not in others}


def _parameter_names(trials: pd.DataFrame, design: Design) -> list[str]:
    design = replace(design, pool=True)  # the conditions, which may part the subjects, come later
    prepared = prepare(trials, design)
    model = Problem(prepared.table, design, prepared.cuts).model
    return [*model.shape, *model.timing, *model.extras, *_OPTIONAL]


def _only(options: Mapping[str, Mapping[str, Any]], names: Collection[str]) -> dict[str, Any]:
    return {
        kind: {name: value for name, value in given.items() if name in names}
        for kind, given in options.items()
    }
