"""The replicated papers, a folder each, and running any of their models by name."""

import pkgutil
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

import pandas as pd

from decisionbook.errors import check_choice


def paper_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if module.ispkg]


def _models() -> dict[str, Callable[..., pd.DataFrame]]:
    papers = (import_module(f"{__name__}.{name}") for name in paper_names())
    return {name: model for paper in papers for name, model in getattr(paper, "MODELS", {}).items()}


def simulate(
    model: str,
    *,
    preset: str | None = None,
    changes: Mapping[str, Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """A trial table from the model of that name, as `decisionbook simulate` makes it.

    `changes` alters values of the preset. `options` (trials, seed, coherence, backend, jobs) go to
    the model's own `simulate`.

    >>> len(simulate("wong-wang", trials=22, changes={"sigma": 0.01}))
    22
    """
    models = _models()
    check_choice("model", model, models)
    return models[model](preset, dict(changes or {}), **options)
