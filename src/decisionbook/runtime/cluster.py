"""Sending the parallel map's work to a Dask cluster."""

import pickle
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from decisionbook.errors import InputError
from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.settings import using
from decisionbook.runtime.sources import package_fingerprint

PATIENCE = 5  # s, for the scheduler to answer and to have a worker
GRACE = 20  # s, for a worker to come back once all are lost
_MEND = "install the same on all, and restart the workers"
client: ContextVar[Any] = ContextVar("client", default=None)


# Taken on import: a file edited later is not the code that runs.
_VERSION = f"{sys.implementation.cache_tag} {package_fingerprint()}"


def version() -> str:
    """The same in two processes only if Python, the package and the numerical libraries are."""
    return _VERSION


@contextmanager
def cluster(scheduler: str | None) -> Iterator[None]:
    """Inside this, work runs on the Dask scheduler at this address, with the same results.

    Workers with another Python, other source or other numerical libraries are refused. The keys
    for a tls:// address are those of Dask's own settings. `None` changes nothing.
    """
    if not scheduler:
        yield
        return
    with _connect(scheduler) as connected:
        _check_workers(connected)
        token = client.set(connected)
        try:
            yield
        finally:
            client.reset(token)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install this package with its [cluster] extra"
        ) from None
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"no Dask scheduler answers at {address}; check it, as in tls://host:8786, and that "
            "the DASK_DISTRIBUTED__COMM__TLS__ variables name that scheduler's keys"
        ) from None


def _check_workers(dask: Any) -> None:
    try:
        _worker_comes(dask, PATIENCE)
        versions = dask.run(version).values()
    except Exception as error:  # another Python's errors arrive without their class
        raise InputError(
            f"the Dask cluster cannot load decisionbook ({error!r}); {_MEND}"
        ) from None
    if not versions:
        raise InputError("the Dask scheduler has no workers; start some first")
    for theirs in versions:
        _check_versions(version(), theirs)


def _check_versions(clients: str, workers: str) -> None:
    if clients != workers:
        raise InputError(
            "a Dask worker has another Python, other decisionbook source or other numerical "
            f"libraries than this machine; {_MEND}"
        )


def _worker_comes(dask: Any, within: float) -> bool:
    deadline = time.monotonic() + within
    while not dask.run_on_scheduler(_has_a_worker):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def _has_a_worker(dask_scheduler: Any) -> bool:
    """One that has paused for lack of memory counts only until it has finished its task."""
    workers = dask_scheduler.workers.values()
    return bool(dask_scheduler.running) or any(worker.executing for worker in workers)


@contextmanager
def _explaining_failures(dask: Any) -> Iterator[None]:
    """Those of the cluster become one line. Those of the work itself pass."""
    from distributed import KilledWorker
    from distributed.comm import CommClosedError

    try:
        yield
    except KilledWorker:
        raise InputError(
            "every Dask worker that took one piece of this work died; give the workers more "
            "memory, or see their logs"
        ) from None
    except Exception as error:
        if dask.status == "running" and not isinstance(error, CancelledError | CommClosedError):
            raise
        raise InputError(
            "contact with the Dask cluster was lost; start it, and try again"
        ) from None


def _on_worker(clients_version: str, cache: Path, session: str, call: bytes) -> Any:
    """Workers may join at any time, so each task checks its own, and points it at our cache.

    The call stays packed until then, since one Python's compiled code can crash another.
    """
    _check_versions(clients_version, version())
    with using(cache=cache if cache.is_dir() else Path(_own_cache(session).name)):
        return pickle.loads(call)()


@lru_cache(4)
def _own_cache(_session: str) -> TemporaryDirectory[str]:
    """An empty cache, for a worker that does not share the client's disk."""
    return TemporaryDirectory()


def remote_map(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """In order, with a bounded number under way. Dask reruns the work of a worker that is lost."""
    from distributed.protocol.pickle import dumps

    dask = client.get()
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    work = partial(_on_worker, version(), cache_folder(), dask.id)
    calls = (dumps(partial(function, item)) for item in items)
    futures: deque[Any] = deque()
    with _explaining_failures(dask):
        ahead = 4 * max(sum(dask.nthreads().values()), 2)
        while True:
            for call in islice(calls, ahead - len(futures)):
                futures.append(dask.submit(work, call, pure=False))
            if not futures:
                return
            yield _result(dask, futures.popleft())


def _result(dask: Any, future: Any) -> Any:
    """Dask itself would wait for ever for a worker."""
    patience = PATIENCE
    while True:
        try:
            return future.result(timeout=patience)
        except TimeoutError:
            if future.status == "error":  # so the work has raised one
                return future.result()
        if future.status == "finished":  # a large result is on its way
            patience *= 2
        if not _worker_comes(dask, GRACE):
            raise InputError(
                f"every Dask worker was lost or ran out of memory, and none came back in {GRACE} s; "
                "see their logs, start some, and try again"
            )
