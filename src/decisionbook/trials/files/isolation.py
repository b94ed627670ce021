"""Calling a library that a damaged file can crash or hang, in a process of its own."""

import os
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from functools import cache
from multiprocessing import current_process
from typing import Any

from decisionbook.errors import InputError

PATIENCE = 600  # s, after which a reader is taken to hang
_IDLE = 10  # s, for which the process waits for another file


def call_apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """`function(*arguments)`, or an InputError if that ends its process or never returns."""
    if current_process().daemon:  # as a pool's workers are, which may start no process
        return function(*arguments)
    worker = _worker(os.getpid())
    try:
        # The pool watches a process that it has started anew only after that has answered once.
        worker.submit(int).result(PATIENCE)
        return worker.submit(function, *arguments).result(PATIENCE)
    except (BrokenExecutor, TimeoutError, KeyboardInterrupt) as error:
        worker.shutdown(kill_workers=True)
        _worker.cache_clear()
        if isinstance(error, KeyboardInterrupt):
            raise
        raise InputError(
            "the file is damaged, and stops its reader; copy or save it again"
        ) from None


@cache
def _worker(_parent: int) -> Any:
    from joblib.externals.loky import ProcessPoolExecutor

    return ProcessPoolExecutor(1, timeout=_IDLE, env={"PYTHONFAULTHANDLER": ""})
