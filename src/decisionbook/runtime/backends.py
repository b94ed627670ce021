"""What all models share: two back ends, and a way in from the command line."""

from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.parameters import ParameterSet, resolve


def check_backend(name: str) -> None:
    check_choice("backend", name, ("fast", "reference"))


def command(
    simulate: Callable[..., pd.DataFrame], presets: Mapping[str, ParameterSet], default: str
) -> Callable[..., pd.DataFrame]:
    """A model's `COMMAND`."""

    def run(name: str | None, changes: dict[str, Any], **options: Any) -> pd.DataFrame:
        for option in options.keys() - signature(simulate).parameters.keys():
            raise InputError(f"this model has no {option}; leave it out")
        return simulate(resolve(name or default, presets).replace(**changes), **options)

    return run
