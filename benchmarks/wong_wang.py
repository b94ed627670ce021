"""The Wong-Wang kernel, and the whole command, against Brian2's C++ standalone mode.

The peer has the reference's equations in float32, with a steady stimulus and no read-out.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import brian2
import numpy as np
import pandas as pd

from benchmarks.measure import Comparison, alternate, seconds, size, standalone
from decisionbook.models import wong_wang
from decisionbook.models.wong_wang import reference
from decisionbook.models.wong_wang.dynamics import resting_state
from decisionbook.models.wong_wang.task import Batch, input_currents

PARAMETERS = wong_wang.preset()
TASK = wong_wang.FixedDuration(duration=1.0)
COHERENCE = 0.064
TRIALS, PEER_TRIALS, COMMAND_TRIALS = size((40_960, 2048, 1_000_000), (64, 16, 100))
PEER = "Brian2 C++ standalone"


def ours(trials: int, jobs: int) -> float:
    """Seconds for a trial-step, through the public function."""
    options = {"trials": trials, "coherence": COHERENCE, "task": TASK, "jobs": jobs}
    steps = trials * TASK.duration / PARAMETERS.dt
    return seconds(lambda: wong_wang.simulate(PARAMETERS, **options)) / steps


def command() -> float:
    """The same from Python's start to the written file, counting only steps before a choice."""
    with TemporaryDirectory() as folder:
        out = Path(folder, "trials.csv")
        line = f"-m decisionbook simulate wong-wang --jobs 1 --trials {COMMAND_TRIALS} --out"
        taken = seconds(lambda: subprocess.check_output([sys.executable, *line.split(), out]))
        decision_times = pd.read_csv(out)["rt"] - PARAMETERS.non_decision_time
    return taken / (decision_times.sum() / PARAMETERS.dt)


def build_peer() -> None:
    currents = input_currents(PARAMETERS, TASK, None, COHERENCE)[None]
    rest, condition = resting_state(PARAMETERS), np.zeros(PEER_TRIALS, int)
    batch = Batch(PARAMETERS, currents, condition, *rest, False, False, seed=0)
    lines = [line for line in reference.EQUATIONS.splitlines() if "spikes" not in line]
    equations = "\n".join(lines).replace("(t, condition)", "")
    circuits = reference.build_circuits(batch, equations)
    circuits.namespace |= dict(zip(("drive1", "drive2"), currents[0, -1] * brian2.nA, strict=True))
    brian2.Network(circuits).run(TASK.duration * brian2.second, namespace={})


def compare() -> list[Comparison]:
    compiling = seconds(lambda: ours(1, 1))
    with standalone(build_peer, np.float32) as peer:
        timers = (lambda: ours(TRIALS, 1), lambda: ours(TRIALS, 2), command, peer)
        one, two, whole, theirs = alternate(*timers)
    theirs /= PEER_TRIALS * TASK.duration / PARAMETERS.dt
    note = f"two cores: {one / two:.1f} times one; importing and compiling: {compiling:.1f} s"
    share = (
        f"{COMMAND_TRIALS:,} trials with reaction times: {one / whole:.0%} of the kernel's speed"
    )
    return [
        Comparison("wong-wang", PEER, "trial-step", one, theirs, None, note),
        Comparison("simulate wong-wang", PEER, "trial-step", whole, theirs, None, share),
    ]
