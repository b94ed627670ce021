"""The Wong-Wang kernel against Brian2's C++ standalone mode, noise and read-out included."""

import brian2
import numpy as np

from benchmarks.measure import Comparison, alternate, seconds, standalone
from decisionbook.papers import wong_wang
from decisionbook.papers.wong_wang import model
from decisionbook.papers.wong_wang.batch import Batch
from decisionbook.papers.wong_wang.dynamics import resting_state
from decisionbook.papers.wong_wang.task import input_currents

PARAMETERS = wong_wang.preset()
TASK = wong_wang.FixedDuration(duration=1.0)
COHERENCE = 0.064
TRIALS, PEER_TRIALS = 40_960, 2048


def ours(trials: int, jobs: int) -> float:
    """Seconds for a trial-step, through the public function."""
    options = {"trials": trials, "coherence": COHERENCE, "task": TASK, "jobs": jobs}
    steps = trials * TASK.duration / PARAMETERS.dt
    return seconds(lambda: wong_wang.simulate(PARAMETERS, **options)) / steps


def build_peer() -> None:
    currents = input_currents(PARAMETERS, TASK, None, COHERENCE)[None]
    rest, condition = resting_state(PARAMETERS), np.zeros(PEER_TRIALS, int)
    batch = Batch(PARAMETERS, currents, condition, *rest, False, False, seed=0)
    brian2.Network(model.build_circuits(batch)).run(TASK.duration * brian2.second, namespace={})


def compare() -> list[Comparison]:
    compiling = seconds(lambda: ours(1, 1))
    with standalone(build_peer) as (peer, peer_compiling):
        one, two, theirs = alternate(lambda: ours(TRIALS, 1), lambda: ours(TRIALS, 2), peer)
    theirs /= PEER_TRIALS * TASK.duration / PARAMETERS.dt
    note = (
        f"two cores: {one / two:.1f} times one; "
        f"compiling: ours {compiling:.1f} s, the peer {peer_compiling:.1f} s"
    )
    return [Comparison("wong-wang", "Brian2 C++ standalone", "trial-step", one, theirs, 15, note)]
