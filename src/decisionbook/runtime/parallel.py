"""The one parallel map. Work is cut and seeded before it gets here, so workers change nothing."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import threadpool_limits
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
    with threadpool_limits(1), progress(label, total) as bar:
        for result in parallel(delayed(function)(item) for item in items):
            yield result
            bar.update()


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
