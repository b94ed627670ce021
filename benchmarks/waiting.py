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
Figures = dict[str, float]


@contextmanager
def watching_memory(figures: Figures) -> Iterator[None]:
    """Add to `figures` the most that all of our child processes held at once."""
    done, peaks = Event(), [0]

    def watch() -> None:
        while not done.wait(0.05):
            with suppress(psutil.Error):  # one has just ended
                children = psutil.Process().children(recursive=True)
                peaks.append(sum(child.memory_info().rss for child in children))

    Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
    figures["peak memory (GB)"] = max(peaks) / 1e9


def run_all(client: NotebookClient, settings: str) -> tuple[float, float]:
    """The seconds to the first figure and to the end, with `settings` after the parameters."""
    began, figures_at = perf_counter(), []
    for index, cell in enumerate(client.nb.cells):
        if "parameters" in cell.metadata.get("tags", []):
            cell.source += f"\n{settings}"
        # With a history of cells, a second run of 432acf9 crashes.
        outputs = client.execute_cell(cell, index, store_history=False).get("outputs", [])
        if any("image/png" in output.get("data", {}) for output in outputs):
            figures_at.append(perf_counter() - began)
    return figures_at[0], perf_counter() - began


def notebook(chapter: str, profile: str, project: Path, environment: dict[str, str]) -> Figures:
    """Run All, change a value, and Run All again."""
    book = nbformat.read(project / "book" / f"{chapter}.ipynb", 4)
    client, figures = NotebookClient(book, timeout=None, kernel_name="python3"), Figures()
    with watching_memory(figures), client.setup_kernel(env=environment, cwd=project / "book"):
        first_figure, whole = run_all(client, f"profile = {profile!r}")
        figures |= {"first figure (s)": first_figure, "first run (s)": whole}
        _, figures["rerun (s)"] = run_all(client, f"changes = {CHANGES[chapter]}")
    if "quick-warning" not in str([cell.get("outputs") for cell in book.cells]):
        raise RuntimeError(f"the second run of {chapter} does not say that its model was changed")
    return figures


def build(profile: str, project: Path, environment: dict[str, str]) -> Figures:
    figures = Figures()
    with TemporaryDirectory() as out, watching_memory(figures):
        line = [sys.executable, "-m", "decisionbook", "build", "--profile", profile, "--out", out]
        run = partial(subprocess.check_output, line, cwd=project, env=environment)
        figures["time (s)"] = seconds(run)
    return figures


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
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "src"], check=True)


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice([*CHANGES, "build"]))
@click.option("--against", default="432acf9", show_default=True, help="A git revision.")
@click.option("--profile", default="paper", type=click.Choice(["paper", "quick"]))
def main(parts: tuple[str, ...], against: str, profile: str) -> None:
    with TemporaryDirectory() as scratch:
        earlier = Path(scratch, "earlier")
        export(against, earlier)
        write_kernel_spec(Path(scratch))
        os.environ["JUPYTER_PATH"] = scratch
        for part in parts or [*CHANGES, "build"]:
            measure = (
                partial(build, profile) if part == "build" else partial(notebook, part, profile)
            )
            theirs, ours = on_an_empty_cache(measure, earlier), on_an_empty_cache(measure, ROOT)
            for name, value in ours.items():
                ratio = value / theirs[name]
                print(f"{part}, {name}: {value:.4g}, {ratio:.2f} times {against}'s", flush=True)


if __name__ == "__main__":
    main()
