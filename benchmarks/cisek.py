"""The Cisek kernel against JAX and the NumPy reference, for a whole trial on a new network."""

from benchmarks import peers
from benchmarks.measure import Comparison, alternate, seconds, size
from decisionbook.models import cisek

PARAMETERS = cisek.preset("reconstructed")
PEER_TRIALS = size(40, 1)


def trial(backend: str, trials: int) -> float:
    return (
        seconds(lambda: cisek.simulate(PARAMETERS, trials=trials, backend=backend, jobs=1)) / trials
    )


def compare() -> list[Comparison]:
    compiling = trial("fast", 1)
    in_jax = peers.cisek_trials(PARAMETERS, cisek.TASKS["two-target"], PEER_TRIALS)
    ours, in_numpy, *by_generator = alternate(
        lambda: trial("fast", size(500, 2)),
        lambda: trial("reference", size(10, 1)),
        *peers.timers(in_jax),
    )
    note = f"importing and compiling: {compiling:.1f} s"
    return [
        Comparison("cisek", "JAX", "trial", ours, min(by_generator) / PEER_TRIALS, None, note),
        Comparison("cisek", "NumPy", "trial", ours, in_numpy, None),
    ]
