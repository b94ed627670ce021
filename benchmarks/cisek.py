"""The Cisek kernel against the NumPy reference, for a whole trial on a new network."""

from benchmarks.measure import Comparison, alternate, seconds, size
from decisionbook.models import cisek


def trial(backend: str, trials: int) -> float:
    return seconds(lambda: cisek.simulate(trials=trials, backend=backend, jobs=1)) / trials


def compare() -> list[Comparison]:
    compiling = trial("fast", 1)
    ours, theirs = alternate(
        lambda: trial("fast", size(500, 2)), lambda: trial("reference", size(10, 1))
    )
    note = f"importing and compiling: {compiling:.1f} s"
    return [Comparison("cisek", "NumPy", "trial", ours, theirs, 100, note)]
