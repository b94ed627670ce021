"""The Wong-Wang kernel, and the whole command, against JAX and Brian2's C++ standalone mode.

Each peer has the reference's equations in float32, with a steady stimulus and no read-out.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import brian2
import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.measure import Comparison, alternate, seconds, size, standalone
from decisionbook.models import wong_wang
from decisionbook.models.wong_wang import reference
from decisionbook.models.wong_wang.own_equations import Text
from decisionbook.models.wong_wang.starting import start_of
from decisionbook.models.wong_wang.task import Batch

PARAMETERS = wong_wang.preset("ayers2008")
TEXT = Text(PARAMETERS, wong_wang.EQUATIONS, None)  # checked before Brian2 turns to C++
TASK = wong_wang.FixedDuration(duration=1.0)
COHERENCE = 0.064
TRIALS, PEER_TRIALS, COMMAND_TRIALS = size((40_960, 2048, 1_000_000), (64, 16, 100))
PEER = "Brian2 C++ standalone"


def ours(trials: int, jobs: int, **own: Any) -> float:
    """Seconds for a trial-step, through the public function."""
    options = {"trials": trials, "coherence": COHERENCE, "task": TASK, "jobs": jobs}
    steps = trials * TASK.duration / PARAMETERS.dt
    return seconds(lambda: wong_wang.simulate(PARAMETERS, **options, **own)) / steps


def command() -> float:
    """The same from Python's start to the written file, counting only steps before a choice."""
    with TemporaryDirectory() as folder:
        out = Path(folder, "trials.csv")
        options = f"--preset ayers2008 --jobs 1 --trials {COMMAND_TRIALS}"
        line = f"-m decisionbook simulate wong-wang {options} --out"
        taken = seconds(lambda: subprocess.check_output([sys.executable, *line.split(), out]))
        decision_times = pd.read_csv(out)["rt"] - PARAMETERS.non_decision_time
    return taken / (decision_times.sum() / PARAMETERS.dt)


def build_peer(text: Text = TEXT) -> None:
    inputs = PARAMETERS.input_rates(COHERENCE)
    start = start_of(PARAMETERS, text, None, ["r1", "r2"], 0)
    batch = Batch(
        PARAMETERS,
        inputs[None, None],
        np.zeros(PEER_TRIALS, int),
        start,
        False,
        False,
        0,
        text=text,
    )
    circuits = reference.build_circuits(batch, trial="decisionbook_condition : integer")
    circuits.namespace |= dict(zip(("input1", "input2"), inputs * brian2.Hz, strict=True))
    brian2.Network(circuits).run(TASK.duration * brian2.second, namespace={})


def compare() -> list[Comparison]:
    compiling = seconds(lambda: ours(1, 1))
    in_jax = peers.timers(peers.wong_wang_trials(PARAMETERS, COHERENCE, TASK.duration, PEER_TRIALS))
    with standalone(build_peer, np.float32) as in_brian:
        timers = (lambda: ours(TRIALS, 1), lambda: ours(TRIALS, 2), command, in_brian, *in_jax)
        one, two, whole, *theirs = alternate(*timers)
    brian, *by_generator = np.array(theirs) / (PEER_TRIALS * TASK.duration / PARAMETERS.dt)
    note = f"two cores: {one / two:.1f} times one; importing and compiling: {compiling:.1f} s"
    share = (
        f"{COMMAND_TRIALS:,} trials with reaction times: {one / whole:.0%} of the kernel's speed"
    )
    return [
        Comparison("wong-wang", "JAX", "trial-step", one, min(by_generator), 12, note),
        Comparison("wong-wang", PEER, "trial-step", one, brian, None),
        Comparison(
            "simulate wong-wang", "JAX", "trial-step", whole, min(by_generator), None, share
        ),
    ]
