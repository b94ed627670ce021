"""Results kept on disk, keyed by the arguments and by the source that computes them."""

import hashlib
import inspect
import json
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from decisionbook.runtime import storage
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.results import Result
from decisionbook.runtime.retired import retired_names
from decisionbook.runtime.settings import CACHE_VARIABLE, settings
from decisionbook.runtime.sources import fingerprint

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def cache_folder() -> Path:
    return settings().cache


def folders(kind: str) -> list[Path]:
    """Where to look for an entry. A new one goes to the first.

    What follows from a stand-in is written beside it, and so stays out of the cache.
    """
    roots = (settings().stand_ins, cache_folder())
    return [root / kind for root in roots if root]


def cached(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Cache what a costly step returns: a `Result`, or anything that may be a part of one.

    Its arguments are parameter sets, results, tables, arrays or JSON values.
    """
    fingerprint(Path(inspect.getfile(function)))  # now: a file edited later is not what runs

    @wraps(function)
    def lookup(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        arguments = bound_arguments(function, *args, **kwargs)
        value = fetch(entry_name(function, arguments), lambda: function(*args, **kwargs))
        if isinstance(value, Result):
            value.remember(arguments)
        return value

    return lookup


def bound_arguments(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> dict[str, Any]:
    call = inspect.signature(function).bind(*args, **kwargs)
    call.apply_defaults()
    return call.arguments


def entry_name(function: Callable[..., Any], arguments: Mapping[str, Any]) -> str:
    """The file that holds a call's result."""
    source = fingerprint(Path(inspect.getfile(inspect.unwrap(function))))
    key = [function.__module__, source, bound_arguments(function, **arguments)]
    digest = hashlib.sha256(json.dumps(key, default=as_json).encode()).hexdigest()
    return f"{function.__name__}-{digest[:24]}.npz"


def fetch(name: str, compute: Callable[[], Any]) -> Any:
    """The entry of this name, which is first computed if there is none."""
    value = read(name)
    if value is None:
        arrays = storage.flatten(compute())
        write(name, arrays)
        value = storage.unflatten(arrays)
    return value


def read(name: str) -> Any:
    """None if the entry is absent or damaged."""
    for folder in folders("results"):
        with suppress(Exception):
            return storage.load(folder / name)
    return None


def write(name: str, arrays: storage.Arrays) -> None:
    folder = folders("results")[0]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        storage.save(folder / name, arrays)
    except OSError as error:
        warnings.warn(f"results not cached ({error}); set {CACHE_VARIABLE}", stacklevel=3)


def checksum(value: Any) -> str:
    """The same for two results only if they are the same to the last bit."""
    arrays = storage.flatten(value).values()
    return hashlib.sha256(b"".join(f"{a.shape}".encode() + a.tobytes() for a in arrays)).hexdigest()


def as_json(value: Any) -> Any:
    if isinstance(value, ParameterSet):
        return value.identity()
    if isinstance(value, Result):
        return checksum(value)
    if isinstance(value, pd.DataFrame):
        rows = pd.util.hash_pandas_object(value, index=False).to_numpy()
        return [list(value), repr(value.attrs), hashlib.sha256(rows.tobytes()).hexdigest()]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be part of a cache key")


__getattr__ = retired_names(__name__)
