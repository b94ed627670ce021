"""The reference back end: Eqs 1-5 in Brian2, with units. One "neuron" is one trial."""

from collections import deque
from typing import Any

from decisionbook.runtime.brian import running  # first, so that Brian2 loads in any thread

# isort: split
import brian2
import numpy as np
from brian2 import Hz, nA, second
from brian2.equations.codestrings import Expression
from brian2.equations.equations import SingleEquation

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.equations import EQUATIONS
from decisionbook.models.wong_wang.own_equations import Text
from decisionbook.models.wong_wang.task import Batch, Outcome, blank_outcome

# What a trial adds to the equations: its stimulus, and each rate's integral for the read-out.
_TRIAL = """
input1 = stimulus_1(t, trial_condition) : Hz
input2 = stimulus_2(t, trial_condition) : Hz
dspikes_1/dt = r1 : 1
dspikes_2/dt = r2 : 1
trial_condition : integer
"""


class _Repeatable(brian2.Equations):
    """Brian2 draws the noises in the order of a set, which differs from one process to the next."""

    @property
    def stochastic_variables(self) -> Any:
        return dict.fromkeys(sorted(super().stochastic_variables)).keys()


def build_circuits(batch: Batch, trial: str = _TRIAL, **options: Any) -> brian2.NeuronGroup:
    """The batch's trials at their start. `options` go to Brian2's NeuronGroup."""
    p = batch.parameters
    text = batch.text or Text(p, EQUATIONS, None)
    step, namespace = p.dt * second, dict(text.namespace)
    for pool in (1, 2):
        namespace[f"stimulus_{pool}"] = brian2.TimedArray(
            batch.inputs[..., pool - 1].T * Hz, dt=step
        )
        if batch.silent is not None:
            namespace[f"awake_{pool}"] = brian2.TimedArray(1.0 - batch.silent[:, pool - 1], dt=step)
    equations = text.equations if batch.silent is None else _with_silence(text.equations)
    trials = len(batch.condition)
    circuits = brian2.NeuronGroup(
        trials,
        equations + brian2.Equations(trial),
        method=text.method,
        namespace=namespace,
        dt=step,
        **options,
    )
    circuits.equations = _Repeatable(circuits.equations.ordered)
    circuits.trial_condition = batch.condition
    circuits.set_states(batch.start.state, units=False)
    stationary = np.random.default_rng(batch.seed).normal(0, p.sigma / np.sqrt(2), (2, trials))
    for pool, noise in enumerate(stationary, 1):
        if _has_usual_noise(text, f"noise{pool}"):
            setattr(circuits, f"noise{pool}", noise * nA)
        if batch.silent is not None and f"r{pool}" in text.variables:
            circuits.run_regularly(f"r{pool} *= awake_{pool}(t)", when="after_groups")
    return circuits


def _with_silence(equations: brian2.Equations) -> brian2.Equations:
    """A rate that is an expression is multiplied by 0 or 1. One that has a derivative is reset."""

    def gated(each: SingleEquation) -> SingleEquation:
        if each.varname not in {"r1", "r2"} & equations.subexpr_names:
            return each
        rate = Expression(f"awake_{each.varname[1]}(t) * ({each.expr})")
        return SingleEquation(each.type, each.varname, each.dim, expr=rate)

    return brian2.Equations(list(map(gated, equations.ordered)))


def _has_usual_noise(text: Text, name: str) -> bool:
    """Then it starts with its stationary spread. Any other noise starts at rest."""
    return (
        name in text.variables
        and text.equations[name].expr == brian2.Equations(EQUATIONS)[name].expr
    )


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
    with running(None, batch.seed), np.errstate(all="ignore"):  # a blow-up is reported by `read`
        network.run((batch.inputs.shape[1] + 1) * p.dt * second, namespace={})
    return reader.outcome


class _Reader:
    """Slides the window along and takes each trial's choice."""

    def __init__(self, batch: Batch, circuits: brian2.NeuronGroup) -> None:
        self.batch, self.circuits = batch, circuits
        self.outcome = blank_outcome(batch)
        self.slide = 0
        p = batch.parameters
        past = range(-p.slides_a_window, 1)
        earlier = (np.array(batch.start.rates)[:, None] * slide * p.slide_time for slide in past)
        self.spikes: deque[Any] = deque(earlier, maxlen=len(past))

    def read(self) -> bool:
        """Take one reading, and say whether every trial has now chosen."""
        batch, circuits, p = self.batch, self.circuits, self.batch.parameters
        choice, slides, traces = self.outcome
        self.slide += 1
        self.spikes.append(np.array([circuits.spikes_1[:], circuits.spikes_2[:]]))
        r1, r2 = (self.spikes[-1] - self.spikes[0]) / (p.slides_a_window * p.slide_time)
        undecided = choice == 0
        if not np.isfinite(r1 + r2)[undecided].all():
            raise InputError("the rates blew up; check the equations' signs, or shorten dt")
        if batch.record:
            state = np.column_stack(
                [r1, r2, *(getattr(circuits, f"{n}_")[:] for n in batch.traced)]
            )
            traces[undecided, self.slide] = state[undecided]
        if batch.stop_at_threshold:
            due = undecided & (np.maximum(r1, r2) >= p.threshold) & (self.slide > batch.lead)
        else:
            due = undecided & (self.slide * p.steps_a_slide == batch.inputs.shape[1])
        choice[due], slides[due] = np.sign(r1 - r2)[due], self.slide
        return bool(choice.all())
