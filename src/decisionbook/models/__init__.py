"""The models, a folder each, and running any of them by name. They know nothing of the book."""

import pkgutil
from collections.abc import Iterable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd

from decisionbook.errors import check_choice
from decisionbook.trials.table import in_parts


def model_names() -> list[str]:
    return [module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__)]


def model_named(name: str) -> ModuleType:
    check_choice("model", name, model_names())
    return import_module(f"{__name__}.{name.replace('-', '_')}")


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
    return pd.concat(stream(model, preset=preset, changes=changes, **options), ignore_index=True)


def stream(
    model: str,
    *,
    preset: str | None = None,
    changes: Mapping[str, Any] | None = None,
    **options: Any,
) -> Iterable[pd.DataFrame]:
    """The table of `simulate`, in consecutive parts if the model is fast enough to fill memory."""
    return in_parts(model_named(model).COMMAND(preset, dict(changes or {}), **options))
