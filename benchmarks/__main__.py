"""`python -m benchmarks [NAME ...] [--tiny]` prints each kernel's ratio to its peer, on one core."""

import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import TINY, Comparison


def duration(seconds: float) -> str:
    units = (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))
    unit, size = next((pair for pair in units if seconds >= pair[1]), units[-1])
    return f"{seconds / size:.3g} {unit}"


def report(row: Comparison) -> str:
    target = "" if row.target is None else f" (target {row.target:g})"
    return (
        f"{row.name}: {row.peer_seconds / row.ours_seconds:.1f} times {row.peer}{target}\n"
        f"    a {row.unit}: ours {duration(row.ours_seconds)}, "
        f"the peer {duration(row.peer_seconds)}\n    {row.note}"
    )


def measure(name: str) -> None:
    with TemporaryDirectory() as empty:  # so that compile times are real
        os.environ.update({} if TINY else {"DECISIONBOOK_CACHE": empty})
        os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
        os.environ.update(PJRT_NPROC="1")  # the size of the pool of threads in JAX
        for row in import_module(f"benchmarks.{name}").compare():
            print(report(row), flush=True)


def main() -> None:
    found = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    known = [name for name in found if name not in ("__main__", "measure", "peers", "waiting")]
    names = [name.replace("-", "_") for name in sys.argv[1:] if name != "--tiny"] or known
    if not set(names) <= set(known):
        sys.exit(f"choose from {', '.join(known)}")
    if len(names) == 1:
        return measure(names[0])
    for name in names:  # a process each, so that none finds its kernel compiled by another
        subprocess.run([sys.executable, "-m", "benchmarks", name, *["--tiny"] * TINY], check=True)


main()
