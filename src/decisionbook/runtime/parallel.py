"""The one parallel map. Work is cut and seeded before it gets here, so workers change nothing."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from functools import lru_cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from decisionbook.errors import check_count
from decisionbook.runtime import cluster
from decisionbook.runtime.settings import settings, using

_in_worker = ContextVar("in_worker", default=False)
progress_stream: Any = None  # where bars are drawn, if not on a terminal; a notebook sets it

Item = TypeVar("Item")
Result = TypeVar("Result")


def parallel_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    total: int | None = None,
    label: str = "",
) -> Iterator[Result]:
    """Yield `function(item)` in order, drawing items as they are needed.

    The workers are a cluster's, if there is one, or else threads, since kernels release the
    interpreter's lock. `jobs` defaults to DECISIONBOOK_JOBS, or to every core. A map inside a
    map runs in its worker alone.
    """
    workers = count_workers(jobs)
    work = partial(_as_worker, function)
    if _in_worker.get():
        yield from map(function, items)
        return
    address = None if cluster.client.get() else settings().scheduler
    with cluster.cluster(address), one_blas_thread(), progress(label, total) as bar:
        if cluster.client.get():
            results = cluster.remote_map(work, items)
        else:
            threads = Parallel(workers, backend="threading", return_as="generator")
            context = copy_context()  # so that the threads have our settings
            results = threads(delayed(context.copy().run)(work, item) for item in items)
        for result in results:
            yield result
            bar.update()


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`function` of each of the `items`, in order, worked out on all of this machine's cores.

    It saves time if the function spends its own in NumPy, JAX or a kernel. It never uses a cluster.

    >>> in_parallel(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    waiting = list(items)
    token = cluster.client.set(None)
    try:
        with using(scheduler=None):
            return list(parallel_map(function, waiting, total=len(waiting)))
    finally:
        cluster.client.reset(token)


def _as_worker(function: Callable[[Item], Result], item: Item) -> Result:
    token = _in_worker.set(True)
    try:
        return function(item)
    finally:
        _in_worker.reset(token)


def count_workers(jobs: int | None) -> int:
    asked: Any = jobs
    if jobs is None:
        text = str(settings().jobs or cpu_count())
        asked = int(text) if text.isdecimal() else text
    check_count("jobs", asked)
    return min(asked, cpu_count())


@contextmanager
def working(cache: bool, jobs: int | None) -> Iterator[None]:
    """Inside this, all work has so many cores and, if not `cache`, an empty cache."""
    with TemporaryDirectory() as empty:
        folder = settings().cache if cache else Path(empty)
        with using(cache=folder, jobs=count_workers(jobs)):
            yield


def one_blas_thread() -> AbstractContextManager[Any]:
    """BLAS's own threads would compete with ours, and make rounding depend on the cores."""
    return _libraries(len(sys.modules)).limit(limits=1)


@lru_cache(1)
def _libraries(_modules_loaded: int) -> ThreadpoolController:
    """Finding them takes milliseconds, so it is redone only after an import."""
    return ThreadpoolController()


def progress(label: str, total: int | None) -> tqdm:
    """A bar that shows only if someone is watching, and only for work that takes a while."""
    return tqdm(desc=label, total=total, file=progress_stream, leave=False, disable=None, delay=1)
