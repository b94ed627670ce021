"""Results kept on disk, keyed by the arguments and by the source that computes them."""

import hashlib
import inspect
import json
import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from platformdirs import user_cache_path

from decisionbook.runtime import storage
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.results import Result
from decisionbook.runtime.sources import fingerprint

CACHE_VARIABLE = "DECISIONBOOK_CACHE"
STAND_IN_VARIABLE = "DECISIONBOOK_STAND_INS"  # results that `check` puts before the cache's

Arguments = ParamSpec("Arguments")
Kept = TypeVar("Kept")


def cache_folder() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("decisionbook")).absolute()


def cached(function: Callable[Arguments, Kept]) -> Callable[Arguments, Kept]:
    """Keep what a function returns: a `Result`, or anything that may be a part of one.

    Its arguments are parameter sets, results, tables, arrays or JSON values.
    """
    fingerprint(Path(inspect.getfile(function)))  # now: a file edited later is not what runs

    @wraps(function)
    def lookup(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Kept:
        arguments = _bound(function, *args, **kwargs)
        found = fetch(entry_name(function, arguments), lambda: function(*args, **kwargs))
        if isinstance(found, Result):
            found.remember(arguments)
        return found

    return lookup


def assembled(function: Callable[Arguments, Kept]) -> Callable[Arguments, Kept]:
    """Mark an experiment that draws on a study. It runs each time, so that the study is probed."""

    @wraps(function)
    def assemble(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Kept:
        arguments = _bound(function, *args, **kwargs)
        found = storage.unflatten(storage.flatten(function(*args, **kwargs)))
        if stand_ins := os.environ.get(STAND_IN_VARIABLE):
            with suppress(FileNotFoundError):
                found = storage.load(Path(stand_ins, entry_name(function, arguments)))
        found.remember(arguments)
        return found

    return assemble


def _bound(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> dict[str, Any]:
    call = inspect.signature(function).bind(*args, **kwargs)
    call.apply_defaults()
    return call.arguments


def entry_name(function: Callable[..., Any], arguments: Mapping[str, Any]) -> str:
    """The file that holds a call's result."""
    source = fingerprint(Path(inspect.getfile(inspect.unwrap(function))))
    key = [function.__module__, source, _bound(function, **arguments)]
    digest = hashlib.sha256(json.dumps(key, default=as_json).encode()).hexdigest()
    return f"{function.__name__}-{digest[:24]}.npz"


def fetch(name: str, compute: Callable[[], Any]) -> Any:
    """What follows from a stand-in is written beside it, and so stays out of the cache."""
    folders = [cache_folder() / "results"]
    if stand_ins := os.environ.get(STAND_IN_VARIABLE):
        folders.insert(0, Path(stand_ins))
    for folder in folders:
        with suppress(Exception):  # absent or damaged
            return storage.load(folder / name)
    arrays = storage.flatten(compute())
    _write(folders[0] / name, arrays)
    return storage.unflatten(arrays)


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


def _write(path: Path, arrays: storage.Arrays) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        storage.save(path, arrays)
    except OSError as error:
        warnings.warn(f"results not cached ({error}); set {CACHE_VARIABLE}", stacklevel=3)
