"""Running a notebook with papermill, in this interpreter's environment."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import nbformat

from decisionbook.errors import BuildError, InputError, check_choice
from decisionbook.runtime import cluster
from decisionbook.runtime.parallel import progress
from decisionbook.runtime.settings import settings

# With JupyterLab comes a parser of IRIs, which nbformat and Nengo would spend seconds loading.
# And imports and compilers make so many objects that frequent collections cost up to 5%.
_QUICK_START = (
    "__import__('sys').modules['rfc3987_syntax'] = None; __import__('gc').set_threshold(10**5)"
)


def program(module: str, main: str) -> list[str]:
    """The command for one of Jupyter's programs, in this Python."""
    return [sys.executable, "-c", f"{_QUICK_START}; from {module} import {main}; {main}()"]


def inherited(caches: Path, workers: int, **changes: Any) -> dict[str, str]:
    """The environment of a notebook: our settings, with any `changes`. Libraries cache in `caches`."""
    if dask := cluster.client.get():
        changes["scheduler"] = dask.scheduler.address
    theirs = replace(settings(), cache=caches, jobs=workers, **changes)
    return theirs.as_environment() | {"MPLCONFIGDIR": str(caches / "matplotlib")}


def side_by_side(runs: Iterable[Callable[[Event], None]], workers: int) -> None:
    """Two chapters at once, so that one's compiling and drawing overlap another's arithmetic.

    Each run gets an event that tells it to stop, as when another has failed.
    """
    stop = Event()
    with ThreadPoolExecutor(min(workers, 2)) as pool:
        try:
            running = [pool.submit(run, stop) for run in runs]
            with progress("chapters", len(running)) as bar:
                for done in as_completed(running):
                    done.result()
                    bar.update()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def execute(
    notebook: Path,
    parameters: Mapping[str, Any],
    environment: Mapping[str, str],
    stop: Event | None = None,
    folder: Path | None = None,
) -> None:
    """Run `notebook` in place, leaving in it nothing of this machine or of the time of day.

    Its relative paths start from `folder`, or else from the current one.
    """
    book = read_notebook(notebook)
    set_parameters(book, parameters)
    for cell in (cell for cell in book.cells if cell.cell_type == "code"):
        cell.outputs = []  # so that none outlives a run that fails
    nbformat.write(book, notebook)
    options = ("--no-progress-bar", "--no-request-save-on-cell-execute")
    # Not beside the notebook: Jupyter needs a private file, which a disk such as WSL's /mnt/c cannot hold.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log = Path(scratch, "log")
        # Papermill outlives a build that is killed, and must not write among the next one's files.
        running = Path(shutil.copyfile(notebook, Path(scratch, notebook.name)))
        with (
            log.open("wb") as output,
            subprocess.Popen(
                [*program("papermill.cli", "papermill"), running, running, *options],
                cwd=folder,
                env={**os.environ, **environment, **_private_jupyter(Path(scratch))},
                stdout=output,
                stderr=output,
            ) as process,
        ):
            while process.poll() is None:
                if (stop or Event()).wait(0.1):
                    process.kill()  # its kernel notices, and ends too
        shutil.copyfile(running, notebook)
        last_words = log.read_text(errors="replace")[-2000:]
    book = read_notebook(notebook)
    if process.returncode:
        raise BuildError(f"{notebook.name} failed: {_first_error(book) or last_words}")
    _tidy(book)
    nbformat.write(book, notebook)


def read_notebook(path: Path) -> Any:
    try:
        return nbformat.reads(path.read_text(encoding="utf-8-sig"), 4)
    except (ValueError, AssertionError, AttributeError, TypeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a whole notebook; save it again from Jupyter") from None


def declared_parameters(notebook: Path) -> list[str]:
    return list(_declarations(read_notebook(notebook))[2])


def _declarations(book: Any) -> tuple[Any, list[str], dict[str, int]]:
    """The parameters cell, its lines, and the line of each name."""
    cell = next(
        (cell for cell in book.cells if "parameters" in cell.metadata.get("tags", [])), None
    )
    lines = cell.source.splitlines() if cell else []
    return (
        cell,
        lines,
        {line.partition(" = ")[0]: i for i, line in enumerate(lines) if " = " in line},
    )


def set_parameters(book: Any, parameters: Mapping[str, Any]) -> None:
    """Rewrite the declared values, so that a downloaded notebook holds one parameters cell."""
    cell, lines, declared = _declarations(book)
    for name, value in parameters.items():
        check_choice("notebook parameter", name, declared)
        _, mark, comment = lines[declared[name]].partition("  # ")
        literal = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
        lines[declared[name]] = f"{name} = {literal}{mark}{comment}"
        cell.source = "\n".join(lines)


def _private_jupyter(folder: Path) -> dict[str, str]:
    """Settings under which the kernel is this Python, and writes only to `folder`."""
    write_kernel_spec(folder)
    return dict.fromkeys(
        ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR", "TMPDIR"), str(folder)
    )


def write_kernel_spec(folder: Path) -> None:
    """Jupyter prefers this Python to the user's own kernels when `folder` leads JUPYTER_PATH."""
    spec = folder / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    argv.append(f"--IPKernelApp.exec_lines={_QUICK_START}")
    spec.write_text(json.dumps({"argv": argv, "display_name": "Python 3", "language": "python"}))


def _first_error(book: Any) -> str:
    for cell in book.cells:
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                return f"cell {cell.execution_count} raised {output.ename}: {output.evalue}"
    return ""


def _tidy(book: Any) -> None:
    book.metadata.pop("papermill", None)
    book.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in book.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
