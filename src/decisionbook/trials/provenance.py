"""What made a recording, as text and numbers, which netCDF keeps."""

import inspect
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from importlib.metadata import version
from typing import Any

import numpy as np

from decisionbook.runtime.parameters import ParameterSet

_ELSEWHERE = ("samples", "trials", "jobs")  # in the labels of the trials, or of no effect


def attributes(model: str, arguments: Mapping[str, Any]) -> dict[str, str | int | float]:
    """The arguments of a model's `simulate`. What is neither text nor a number becomes JSON."""
    given = {k: _plain(v) for k, v in arguments.items() if v is not None and k not in _ELSEWHERE}
    kept = {name: value if _is_kept(value) else json.dumps(value) for name, value in given.items()}
    return {"model": model, **kept, "version": version("decisionbook")}


def _is_kept(value: Any) -> bool:
    return isinstance(value, str | float) or (type(value) is int and abs(value) < 2**63)


def _plain(value: Any) -> Any:
    if isinstance(value, ParameterSet):
        return {"kind": type(value).__name__, **value.model_dump()}
    if is_dataclass(value):
        own = {field.name: getattr(value, field.name) for field in fields(value)}
        return {"kind": type(value).__name__, **_plain(own)}
    if isinstance(value, Mapping):
        return {str(name): _plain(each) for name, each in value.items()}
    if hasattr(value, "dimensions"):  # a quantity of Brian2's
        return repr(value)
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    if callable(value):
        return _source(value)
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)  # which JSON has no number for
    return value if isinstance(value, str | int | float | None) else repr(value)


def _source(function: Any) -> str:
    try:
        return inspect.getsource(function)
    except (OSError, TypeError):
        return getattr(function, "__qualname__", type(function).__name__)
