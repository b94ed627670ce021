"""How long a reader waits, and in how much memory, against an earlier release.

`python -m benchmarks.waiting [PART ...]` needs the project's git history. Both versions run on this
Python's libraries, one after the other, and each starts with an empty cache.
"""

import io
import os
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from time import perf_counter

import click
import nbformat
import psutil
from nbclient import NotebookClient

from benchmarks.measure import seconds
from decisionbook.report.execution import write_kernel_spec

ROOT = Path(__file__).parents[1]
CHANGES = {  # each keeps the model's size, and so the amount of work
    "wong-wang": {"j_self": 0.33},
    "wang": {"w_plus": 1.715},
    "sharma": {"keep": 0.5},
    "cisek": {"omega": 0.3},
    "saxe": {"prior": 0.6},
}
TASKS = ["quick", "test"]
PARTS = [*CHANGES, "build", *TASKS]
Figures = dict[str, float]


@contextmanager
def watching(figures: Figures, name: str) -> Iterator[None]:
    """Add to `figures` the block's time, and our child processes' CPU time and memory."""
    done = Event()
    peaks = [0]
    cpu_seconds: dict[psutil.Process, float] = {}

    def watch() -> None:
        while not done.wait(0.05):
            with suppress(psutil.Error):  # one has just ended
                children = psutil.Process().children(recursive=True)
                cpu_seconds.update({child: sum(child.cpu_times()[:2]) for child in children})
                peaks.append(sum(child.memory_info().rss for child in children))

    before = sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))
    watcher = Thread(target=watch)
    watcher.start()
    began = perf_counter()
    try:
        yield
    finally:
        done.set()
        watcher.join()
    figures[f"{name} (s)"] = perf_counter() - began
    figures[f"{name}, CPU time (s)"] = sum(cpu_seconds.values()) - before
    figures[f"{name}, peak memory (GB)"] = max(peaks) / 1e9


def run_all(client: NotebookClient, settings: str) -> float:
    """The seconds that the slowest cell took, with `settings` after the parameters."""
    times = []
    for index, cell in enumerate(client.nb.cells):
        if "parameters" in cell.metadata.get("tags", []):
            cell.source += f"\n{settings}"
        times.append(seconds(partial(client.execute_cell, cell, index)))
    return max(times)


def notebook(chapter: str, profile: str, project: Path, environment: dict[str, str]) -> Figures:
    """Run All, change a value, and Run All again."""
    book = nbformat.read(project / "book" / f"{chapter}.ipynb", 4)
    client = NotebookClient(book, timeout=None, kernel_name="python3")
    figures = Figures()
    with client.setup_kernel(env=environment, cwd=project / "book"):
        with watching(figures, "first run"):
            run_all(client, f"profile = {profile!r}")
        with watching(figures, "rerun"):
            figures["rerun, slowest cell (s)"] = run_all(client, f"changes = {CHANGES[chapter]}")
    if "quick-warning" not in str([cell.get("outputs") for cell in book.cells]):
        raise RuntimeError(f"the second run of {chapter} does not say that its model was changed")
    return figures


def build(profile: str, project: Path, environment: dict[str, str]) -> Figures:
    figures = Figures()
    with TemporaryDirectory() as out:
        line = [sys.executable, "-m", "decisionbook", "build", "--profile", profile, "--out", out]
        for name in ("first run", "again"):
            with watching(figures, name):
                subprocess.check_output(line, cwd=project, env=environment)
    return figures


def task(name: str, project: Path, environment: dict[str, str]) -> Figures:
    figures = Figures()
    with watching(figures, "run"):
        subprocess.check_output([sys.executable, "tasks.py", name], cwd=project, env=environment)
    return figures


def measurement(part: str, profile: str) -> Callable[[Path, dict[str, str]], Figures]:
    if part in TASKS:
        return partial(task, part)
    return partial(build, profile) if part == "build" else partial(notebook, part, profile)


def on_an_empty_cache(measure: Callable[[Path, dict[str, str]], Figures], project: Path) -> Figures:
    with TemporaryDirectory() as cache:
        own = {"PYTHONPATH": str(project / "src"), "DECISIONBOOK_CACHE": cache}
        return measure(project, os.environ | own)


def export(revision: str, folder: Path) -> None:
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise click.UsageError(f"this clone has no revision {revision}; fetch its whole history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    for tools in (".venv", "node_modules"):  # so that its tasks install nothing
        (folder / tools).symlink_to(ROOT / tools, target_is_directory=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "src"], check=True)


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--against", default="1de494e", show_default=True, help="A git revision.")
@click.option("--profile", default="paper", type=click.Choice(["paper", "quick"]))
def main(parts: tuple[str, ...], against: str, profile: str) -> None:
    with TemporaryDirectory() as scratch:
        earlier = Path(scratch, "earlier")
        export(against, earlier)
        write_kernel_spec(Path(scratch))
        os.environ["JUPYTER_PATH"] = scratch
        for part in parts or PARTS:
            theirs = on_an_empty_cache(measurement(part, profile), earlier)
            ours = on_an_empty_cache(measurement(part, profile), ROOT)
            for name, value in ours.items():
                ratio = value / theirs[name]
                print(f"{part}, {name}: {value:.4g}, {ratio:.2f} times {against}'s", flush=True)


if __name__ == "__main__":
    main()
