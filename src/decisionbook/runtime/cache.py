"""Results kept on disk, keyed by the arguments and by the source that computes them."""

import hashlib
import inspect
import json
import os
import warnings
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

import numpy as np
import pandas as pd
from platformdirs import user_cache_path
from pydantic import BaseModel

from decisionbook.runtime.results import (
    Arrays,
    Results,
    flatten,
    load_arrays,
    save_arrays,
    unflatten,
)
from decisionbook.runtime.sources import fingerprint

CACHE_VARIABLE = "DECISIONBOOK_CACHE"
_NAMES = "_names"

Arguments = ParamSpec("Arguments")


def cache_folder() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("decisionbook")).absolute()


def cached(function: Callable[Arguments, Results]) -> Callable[Arguments, Results]:
    """Keep an experiment's results. Its arguments are parameter sets, tables, arrays or JSON values."""
    # Taken on import: a file edited later is not the code that runs.
    source = fingerprint(Path(inspect.getfile(function)))
    signature = inspect.signature(function)

    @wraps(function)
    def lookup(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Results:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        key = json.dumps([function.__module__, source, call.arguments], default=_as_json)
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        path = cache_folder() / "results" / f"{function.__name__}-{digest}.npz"
        arrays = _read(path)
        if arrays is None:
            arrays = flatten(function(*args, **kwargs))
            _write(path, arrays)
        return unflatten(arrays)

    return lookup


def _as_json(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return [type(value).__name__, value.model_dump()]
    if isinstance(value, pd.DataFrame):
        rows = pd.util.hash_pandas_object(value, index=False).to_numpy()
        return [list(value), hashlib.sha256(rows.tobytes()).hexdigest()]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be part of a cache key")


def _read(path: Path) -> Arrays | None:
    """The entry, or None if it is absent or damaged."""
    try:
        arrays = load_arrays(path)
        # The zip's checksums cover the arrays, but not the list of their names.
        return arrays if arrays.pop(_NAMES).tolist() == list(arrays) else None
    except Exception:  # damage surfaces as any of a dozen errors of zipfile, zlib and NumPy
        return None


def _write(path: Path, arrays: Arrays) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        save_arrays(path, {**arrays, _NAMES: list(arrays)})
    except OSError as error:
        warnings.warn(f"results not cached ({error}); set {CACHE_VARIABLE}", stacklevel=3)
