"""The reference back end: Eqs 1-5 in Brian2, with units. One "neuron" is one trial."""

from collections import deque
from typing import Any

from decisionbook.runtime.brian import running  # first, so that Brian2 loads in any thread

# isort: split
import brian2
import numpy as np
from brian2 import Hz, nA, second

from decisionbook.models.wong_wang.task import Batch, Outcome, blank_outcome

POOL = """
ds{own}/dt = -s{own} / tau_s + (1 - s{own}) * gamma * r{own} : 1
r{own} = 1 / (d * exprel(-d * (a * x{own} - b))) : Hz
x{own} = j_self * s{own} - j_cross * s{other} + drive{own}(t, condition) + noise{own} : amp
dnoise{own}/dt = -noise{own} / tau_noise + sigma * xi_{own} / sqrt(tau_noise) : amp
dspikes{own}/dt = r{own} : 1  # the rate's integral, for the read-out
"""
EQUATIONS = POOL.format(own=1, other=2) + POOL.format(own=2, other=1) + "condition : integer"


def build_circuits(batch: Batch, equations: str = EQUATIONS, **options: Any) -> brian2.NeuronGroup:
    """The batch's trials at rest. `options` go to Brian2's NeuronGroup."""
    p = batch.parameters
    constants = {
        "a": p.a * Hz / nA,
        "b": p.b * Hz,
        "d": p.d * second,
        "gamma": p.gamma,
        "tau_s": p.tau_s * second,
        "j_self": p.j_self * nA,
        "j_cross": p.j_cross * nA,
        "sigma": p.sigma * nA,
        "tau_noise": p.tau_noise * second,
        "drive1": brian2.TimedArray(batch.currents[..., 0].T * nA, dt=p.dt * second),
        "drive2": brian2.TimedArray(batch.currents[..., 1].T * nA, dt=p.dt * second),
    }
    trials = len(batch.condition)
    circuits = brian2.NeuronGroup(
        trials, equations, method="euler", namespace=constants, dt=p.dt * second, **options
    )
    circuits.condition = batch.condition
    circuits.s1 = circuits.s2 = batch.resting_gating
    stationary = np.random.default_rng(batch.seed).normal(0, p.sigma / np.sqrt(2), (2, trials))
    circuits.noise1, circuits.noise2 = stationary * nA
    return circuits


def run_batch(batch: Batch) -> Outcome:
    """Run on Brian2's NumPy target, which needs no compiler."""
    p = batch.parameters
    circuits = build_circuits(batch, codeobj_class=brian2.NumpyCodeObject)
    reader = _Reader(batch, circuits)
    network = brian2.Network(circuits)

    @brian2.network_operation(dt=p.slide_time * second, when="start")
    def read() -> None:
        if circuits.t_[:] > 0 and reader.read():
            network.stop()

    network.add(read)
    with running(None, batch.seed):
        network.run((batch.currents.shape[1] + 1) * p.dt * second, namespace={})
    return reader.outcome


class _Reader:
    """Slides the window along and takes each trial's choice."""

    def __init__(self, batch: Batch, circuits: brian2.NeuronGroup) -> None:
        self.batch, self.circuits = batch, circuits
        self.outcome = blank_outcome(batch)
        self.slide = 0
        p = batch.parameters
        past = range(-p.slides_a_window, 1)
        at_rest = (batch.resting_rate * slide * p.slide_time for slide in past)
        self.spikes: deque[Any] = deque(at_rest, maxlen=len(past))

    def read(self) -> bool:
        """Take one reading, and say whether every trial has now chosen."""
        batch, circuits, p = self.batch, self.circuits, self.batch.parameters
        choice, slides, traces = self.outcome
        self.slide += 1
        self.spikes.append(np.array([circuits.spikes1[:], circuits.spikes2[:]]))
        r1, r2 = (self.spikes[-1] - self.spikes[0]) / (p.slides_a_window * p.slide_time)
        undecided = choice == 0
        if batch.record:
            state = np.column_stack([r1, r2, circuits.s1[:], circuits.s2[:]])
            traces[undecided, self.slide] = state[undecided]
        if batch.stop_at_threshold:
            due = undecided & (np.maximum(r1, r2) >= p.threshold) & (self.slide > batch.lead)
        else:
            due = undecided & (self.slide * p.steps_a_slide == batch.currents.shape[1])
        choice[due], slides[due] = np.sign(r1 - r2)[due], self.slide
        return bool(choice.all())
