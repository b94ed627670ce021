"""Running a student's cells, so that one which hangs or kills its kernel stops no other."""

import os
from collections.abc import Hashable, Mapping
from pathlib import Path
from subprocess import DEVNULL
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from decisionbook.report.book import METADATA_KEY
from decisionbook.report.execution import write_kernel_spec

# A loop that prints for ever would fill our memory.
_MUTE = "import os, sys; sys.stdout = sys.stderr = open(os.devnull, 'w', encoding='utf-8')"
_OUTCOMES = {"open": "unanswered"}


class Outcome(NamedTuple):
    outcome: str
    detail: str


def run_cells(
    cells: Mapping[Hashable, str], time_limit: int, environment: Mapping[str, str]
) -> dict[Hashable, Outcome | None]:
    """What became of each: a check's result, a failure, or None.

    After a cell that hangs or crashes, the others run again without it, in a new kernel.
    """
    fatal: dict[Hashable, Outcome | None] = {}
    while True:
        left = {key: new_code_cell(source) for key, source in cells.items() if key not in fatal}
        if not (failure := _run_in_one_kernel(left, time_limit, environment)):
            return {key: _outcome_of(cell) for key, cell in left.items()} | fatal
        fatal |= failure


def _run_in_one_kernel(
    cells: Mapping[Hashable, Any], time_limit: int, environment: Mapping[str, str]
) -> dict[Hashable, Outcome]:
    """The cell at which it stopped, if any. It runs in a scratch folder, to leave theirs as it is."""
    book = new_notebook(cells=[new_code_cell(_MUTE), *cells.values()])
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        write_kernel_spec(Path(scratch))
        specs = KernelSpecManager(kernel_dirs=[str(Path(scratch, "kernels"))])
        client = NotebookClient(
            book,
            AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs),
            timeout=time_limit,
            allow_errors=True,
            shutdown_kernel="immediate",
            extra_arguments=["--HistoryManager.enabled=False"],
        )
        options: dict[str, Any] = {"cwd": scratch, "env": {**os.environ, **environment}}
        with client.setup_kernel(cleanup_kc=True, stdout=DEVNULL, stderr=DEVNULL, **options):
            client.execute_cell(book.cells[0], 0)
            for index, (key, cell) in enumerate(cells.items(), 1):
                try:
                    client.execute_cell(cell, index)
                except CellTimeoutError:
                    return {key: Outcome("timed out", f"It ran for over {time_limit} s.")}
                except DeadKernelError:
                    return {key: Outcome("crashed", "It killed its kernel.")}
    return {}


def _outcome_of(cell: Any) -> Outcome | None:
    for output in reversed(cell.outputs):
        if output.output_type == "error":
            return Outcome("crashed", f"It raised {output.ename}: {output.evalue:.200}")
        for result in output.get("metadata", {}).get(METADATA_KEY, {}).get("exercises", []):
            return Outcome(_OUTCOMES.get(result["outcome"], result["outcome"]), result["text"])
    return None
