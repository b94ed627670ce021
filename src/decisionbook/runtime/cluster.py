"""Sending the parallel map's work to a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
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
client: ContextVar[Any] = ContextVar("client", default=None)


_VERSION = package_fingerprint()  # taken on import: a file edited later is not the code that runs


def version() -> str:
    """The same in two processes only if the package's source and the numerical libraries are."""
    return _VERSION


@contextmanager
def cluster(scheduler: str | None) -> Iterator[None]:
    """Inside this, work runs on the Dask scheduler at this address, with the same results.

    Workers with other source or other numerical libraries are refused. `None` changes nothing.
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
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install this package with its [cluster] extra"
        ) from None
    try:
        connected = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"no Dask scheduler answers at {address}; check it, as in tcp://host:8786"
        ) from None
    try:
        connected.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        connected.close()
        raise InputError(f"the scheduler at {address} has no workers; start some first") from None
    return connected


def _check_workers(dask: Any) -> None:
    def their_version() -> str | None:  # nested, so that it is sent whole and needs no package
        try:
            from decisionbook.runtime.cluster import version
        except ImportError:
            return None
        return version()

    for theirs in dask.run(their_version).values():
        _check_versions(version(), theirs)


def _check_versions(clients: str, workers: str | None) -> None:
    if clients != workers:
        raise InputError(
            "a Dask worker has other decisionbook source or other numerical libraries than this "
            "machine; install the same on all, and restart the workers"
        )


def _on_worker(
    function: Callable[[Any], Any], clients_version: str, cache: Path, session: str, item: Any
) -> Any:
    """Workers may join at any time, so each task checks its own, and points it at our cache."""
    _check_versions(clients_version, version())
    with using(cache=cache if cache.is_dir() else Path(_own_cache(session).name)):
        return function(item)


@lru_cache(4)
def _own_cache(_session: str) -> TemporaryDirectory[str]:
    """An empty cache, for a worker that does not share the client's disk."""
    return TemporaryDirectory()


def remote_map(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """In order, with a bounded number under way. Dask reruns the work of a worker that is lost."""
    dask, waiting = client.get(), iter(items)
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    work = partial(_on_worker, function, version(), cache_folder(), dask.id)
    ahead = 4 * max(sum(dask.nthreads().values()), 2)
    futures: deque[Any] = deque()
    while True:
        # A closure keeps Dask from reading an item that is a tuple or a list as tasks of its own.
        calls = (lambda item=item: work(item) for item in islice(waiting, ahead - len(futures)))
        futures.extend(dask.submit(call, pure=False) for call in calls)
        if not futures:
            return
        yield futures.popleft().result()
