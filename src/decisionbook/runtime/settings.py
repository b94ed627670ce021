"""Where work is cached, and how it is done.

The environment is read here alone: it is how a user, or a build, speaks to another process. Within
a process, `using` changes the settings for a block of code.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import Any

from platformdirs import user_cache_path

CACHE_VARIABLE = "DECISIONBOOK_CACHE"
DATA_VARIABLE = "DECISIONBOOK_EXTERNAL_DATA"
FRESH_VARIABLE = "DECISIONBOOK_FRESH"
JOBS_VARIABLE = "DECISIONBOOK_JOBS"
SCHEDULER_VARIABLE = "DECISIONBOOK_SCHEDULER"
STAND_IN_VARIABLE = "DECISIONBOOK_STAND_INS"

_changes: ContextVar[Mapping[str, Any]] = ContextVar("settings", default=MappingProxyType({}))


@dataclass(frozen=True)
class Settings:
    cache: Path
    data: Path  # the folder of other people's files
    fresh: bool  # if true, no kept study is used
    jobs: int | str | None  # as it was given; None for every core
    scheduler: str | None  # a Dask scheduler's address
    stand_ins: Path | None  # where `check` has put published results, for a notebook to show

    def as_environment(self) -> dict[str, str]:
        """What gives another process the same settings."""
        return {
            CACHE_VARIABLE: str(self.cache),
            DATA_VARIABLE: str(self.data.absolute()),
            FRESH_VARIABLE: "1" if self.fresh else "",
            JOBS_VARIABLE: str(self.jobs or ""),
            SCHEDULER_VARIABLE: self.scheduler or "",
            STAND_IN_VARIABLE: str(self.stand_ins or ""),
        }


def settings() -> Settings:
    return replace(_from_environment(), **_changes.get())


@contextmanager
def using(**changes: Any) -> Iterator[None]:
    """Change some `Settings`, for this block and for the workers of its parallel maps."""
    replace(settings(), **changes)  # which refuses a misspelt name
    token = _changes.set({**_changes.get(), **changes})
    try:
        yield
    finally:
        _changes.reset(token)


def _from_environment() -> Settings:
    read = os.environ.get
    stand_ins = read(STAND_IN_VARIABLE)
    return Settings(
        cache=Path(read(CACHE_VARIABLE) or user_cache_path("decisionbook")).absolute(),
        data=Path(read(DATA_VARIABLE, "")),
        fresh=bool(read(FRESH_VARIABLE)),
        jobs=read(JOBS_VARIABLE) or None,
        scheduler=read(SCHEDULER_VARIABLE) or None,
        stand_ins=Path(stand_ins) if stand_ins else None,
    )
