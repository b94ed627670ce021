"""Trials that a paper's two notebooks both ask for, computed once.

This acts only while a chapter runs. Anywhere else a call is simply made.
"""

import hashlib
import inspect
import json
import pickle
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

from decisionbook.runtime.cache import as_json, bound_arguments, folders
from decisionbook.runtime.files import replacing
from decisionbook.runtime.parallel import count_workers
from decisionbook.runtime.sources import fingerprint

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_FOLDER = "trials"
_LEAST_SECONDS = 0.2  # a quicker call is not worth a file
_MOST_BYTES_A_SECOND = 10e6  # nor is one that fills the disk faster
_MOST_BYTES = 1e9  # in all; the oldest files go first
_users: list[object] = []


def share_from_now_on() -> None:
    _users.append(object())


@contextmanager
def sharing() -> Iterator[None]:
    share_from_now_on()
    try:
        yield
    finally:
        _users.pop()


def shared(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Mark a function whose value follows from its arguments and the package's source alone.

    A call that is given a function of the reader's, or anything else without a key, is always made.
    """

    @wraps(function)
    def lookup(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        name = _file_name(function, args, kwargs) if _users else ""
        if not name:
            return function(*args, **kwargs)
        places = folders(_FOLDER)
        for folder in places:
            with suppress(Exception), (folder / name).open("rb") as file:  # absent or damaged
                return pickle.load(file)
        began = time.perf_counter()
        value = function(*args, **kwargs)
        if _is_worth_keeping(value, time.perf_counter() - began):
            with suppress(OSError):
                _write(places[0] / name, value)
                _make_room(places[0])
        return value

    return lookup


def stand_in(
    function: Callable[..., Any], arguments: Mapping[str, Any], value: Any, folder: Path
) -> None:
    """Make a `shared` call give this value, in a notebook whose stand-ins are in `folder`."""
    _write(folder / _FOLDER / _file_name(inspect.unwrap(function), (), arguments), value)


def _file_name(function: Callable[..., Any], args: Any, kwargs: Any) -> str:
    """Empty if the call has no key."""
    try:
        arguments = bound_arguments(function, *args, **kwargs)
        count_workers(arguments.pop("jobs", None))  # which changes no result
        source = fingerprint(Path(inspect.getfile(function)))
        key = json.dumps([function.__module__, source, arguments], default=_as_json)
    except TypeError:
        return ""
    return f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.pickle"


def _as_json(value: Any) -> Any:
    if isinstance(value, np.ndarray) and type(value) is not np.ndarray:
        raise TypeError("an array with units or a mask is more than its numbers")
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [type(value).__qualname__, as_json(value)]


def _is_worth_keeping(value: Any, seconds: float) -> bool:
    if seconds < _LEAST_SECONDS:
        return False
    arrays: list[pickle.PickleBuffer] = []  # measured where they lie, without a copy
    rest = pickle.dumps(value, protocol=5, buffer_callback=arrays.append)
    size = len(rest) + sum(memoryview(array).nbytes for array in arrays)
    return size <= _MOST_BYTES_A_SECOND * seconds


def _write(path: Path, value: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft, draft.open("wb") as file:
        pickle.dump(value, file, protocol=5)


def _make_room(folder: Path) -> None:
    newest_first = sorted(folder.glob("*.pickle"), key=lambda path: -path.stat().st_mtime)
    total = 0
    for path in newest_first:
        total += path.stat().st_size
        if total > _MOST_BYTES:
            path.unlink(missing_ok=True)
