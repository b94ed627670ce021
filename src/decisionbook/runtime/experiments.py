"""Declaring an experiment: a function whose result `check` holds against the published one."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar
from weakref import WeakSet

from decisionbook.runtime import cache, sources, storage, studies
from decisionbook.runtime.results import Result

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome", bound=Result)

_declared: WeakSet[Callable[..., Any]] = WeakSet()


def experiment(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """Its result is cached, unless it drew on a study, which must be looked at each time."""
    sources.as_imported(cache.source_file(function))

    @wraps(function)
    def perform(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        arguments = cache.bound_arguments(function, *args, **kwargs)
        entry = cache.entry_name(function, arguments)
        result = cache.read(entry)
        if result is None:
            with studies.listening() as uses:
                result = storage.as_stored(function(*args, **kwargs))
            if not uses:
                cache.write(entry, result)
        if not isinstance(result, Result):
            raise TypeError(f"the experiment {function.__name__} must return a Result")
        shown: Any = cache.read(_published_entry(entry)) or result
        shown.remember(arguments)
        return shown

    _declared.add(perform)
    return perform


def is_experiment(function: object) -> bool:
    return inspect.isfunction(function) and function in _declared


def stand_in(
    function: Callable[..., Any], arguments: Mapping[str, Any], published: Result, folder: Path
) -> None:
    """Make an experiment give this result, in a notebook whose stand-ins are in `folder`.

    It still runs, so that the page lists the studies that it uses.
    """
    cache.stand_in(_published_entry(cache.entry_name(function, arguments)), published, folder)


def _published_entry(entry: str | None) -> str | None:
    return entry and f"published-{entry}"
