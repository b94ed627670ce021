"""The one parallel map. Work is cut and seeded before it gets here, so workers change nothing."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from decisionbook.errors import check_count

JOBS_VARIABLE = "DECISIONBOOK_JOBS"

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
    """Yield `function(item)` in order, with a progress bar on a terminal.

    The workers are threads, since kernels release the interpreter's lock. `jobs` defaults to
    DECISIONBOOK_JOBS, or else to every core. Items are drawn as they are needed.
    """
    parallel = Parallel(count_workers(jobs), prefer="threads", return_as="generator")
    with one_blas_thread(), progress(label, total) as bar:
        for result in parallel(delayed(function)(item) for item in items):
            yield result
            bar.update()


def one_blas_thread() -> AbstractContextManager[Any]:
    """BLAS's own threads would compete with ours, and make rounding depend on the cores."""
    return _libraries(len(sys.modules)).limit(limits=1)


@lru_cache(1)
def _libraries(_modules_loaded: int) -> ThreadpoolController:
    """Finding them takes milliseconds, so it is redone only after an import."""
    return ThreadpoolController()


def progress(label: str, total: int | None) -> tqdm:
    """A bar that shows only on a terminal, and only for work that takes a while."""
    return tqdm(desc=label, total=total, leave=False, disable=None, delay=1)


def count_workers(jobs: int | None) -> int:
    asked: object = jobs
    if jobs is None:
        text = os.environ.get(JOBS_VARIABLE) or str(cpu_count())
        asked = int(text) if text.isdecimal() else text
    check_count("jobs", asked)
    return min(int(str(asked)), cpu_count())
