"""Sending the parallel map's work to a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any

from decisionbook.errors import InputError

PATIENCE = 5  # s, for the scheduler to answer and to have a worker
client: ContextVar[Any] = ContextVar("client", default=None)


@contextmanager
def cluster(scheduler: str | None) -> Iterator[None]:
    """Inside this, work runs on the Dask scheduler at this address, with the same results.

    The workers need the same version of the package. `None` changes nothing.
    """
    if not scheduler:
        yield
        return
    with _connect(scheduler) as connected:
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


def remote_map(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """In order, with a bounded number under way. Dask reruns the work of a worker that is lost."""
    dask, waiting = client.get(), iter(items)
    ahead = 4 * max(sum(dask.nthreads().values()), 2)
    futures: deque[Any] = deque()
    while True:
        # A closure keeps Dask from reading an item that is a tuple or a list as tasks of its own.
        calls = (lambda item=item: function(item) for item in islice(waiting, ahead - len(futures)))
        futures.extend(dask.submit(call, pure=False) for call in calls)
        if not futures:
            return
        yield futures.popleft().result()
