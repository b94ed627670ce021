"""Declaring an experiment: a function whose result `check` holds against the published one."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar
from weakref import WeakSet

from decisionbook.runtime import cache, storage, studies
from decisionbook.runtime.results import Result
from decisionbook.runtime.settings import settings
from decisionbook.runtime.sources import fingerprint

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome", bound=Result)

_declared: WeakSet[Callable[..., Any]] = WeakSet()


def experiment(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """Its result is cached, unless it drew on a study, which must be looked at each time."""
    fingerprint(Path(inspect.getfile(function)))  # now: a file edited later is not what runs

    @wraps(function)
    def perform(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        arguments = cache.bound_arguments(function, *args, **kwargs)
        entry = cache.entry_name(function, arguments)
        result = cache.read(entry)
        if result is None:
            with studies.listening() as uses:
                arrays = storage.flatten(function(*args, **kwargs))
            if not uses:
                cache.write(entry, arrays)
            result = storage.unflatten(arrays)
        if not isinstance(result, Result):
            raise TypeError(f"the experiment {function.__name__} must return a Result")
        shown: Any = _published(entry) or result
        shown.remember(arguments)
        return shown

    _declared.add(perform)
    return perform


def is_experiment(function: object) -> bool:
    return inspect.isfunction(function) and function in _declared


def stand_in(
    function: Callable[..., Any], arguments: Mapping[str, Any], published: Result, folder: Path
) -> None:
    """Make an experiment give this result, in a notebook whose stand-ins are in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    storage.save(folder / cache.entry_name(function, arguments), storage.flatten(published))


def _published(entry: str) -> Any:
    folder = settings().stand_ins
    return storage.load(folder / entry) if folder and (folder / entry).is_file() else None
