"""The reference back end: Eqs 1-5 in Brian2, with units. One "neuron" is one trial."""

from collections import deque
from contextlib import nullcontext
from typing import Any

from decisionbook.runtime.brian import running  # first, so that Brian2 loads in any thread

# isort: split
import brian2
import numpy as np
from brian2 import Hz, nA, second
from brian2.equations.codestrings import Expression
from brian2.equations.equations import SUBEXPRESSION, SingleEquation
from brian2.utils.stringtools import word_substitute

from decisionbook.models.wong_wang.equations import EQUATIONS
from decisionbook.models.wong_wang.own_equations import Text, blaming_the_equations
from decisionbook.models.wong_wang.task import NOISES, Batch, Outcome, blank_outcome

_STIMULUS = """
input1 = decisionbook_stimulus_1(t, decisionbook_condition) : Hz
input2 = decisionbook_stimulus_2(t, decisionbook_condition) : Hz
decisionbook_condition : integer
"""
_SPIKES = "ddecisionbook_spikes_{rate}/dt = {rate} : 1\n"  # a rate's integral, for the read-out


class _Repeatable(brian2.Equations):
    """Brian2 draws the noises in the order of a set, which differs from one process to the next."""

    @property
    def stochastic_variables(self) -> Any:
        return dict.fromkeys(sorted(super().stochastic_variables)).keys()


def build_circuits(batch: Batch, trial: str) -> brian2.NeuronGroup:
    """The batch's trials at their start. `trial` has the lines that are added to the equations."""
    p = batch.parameters
    text = batch.text or Text(p, EQUATIONS, None)
    equations = brian2.Equations([_in_a_trial(each, batch) for each in text.equations.ordered])
    trials = len(batch.condition)
    circuits = brian2.NeuronGroup(
        trials,
        equations + brian2.Equations(trial),
        method=text.method,
        namespace=text.namespace | _schedules(batch),
        dt=p.dt * second,
    )
    circuits.equations = _Repeatable(circuits.equations.ordered)
    circuits.decisionbook_condition = batch.condition if batch.own is None else np.arange(trials)
    rng, state = np.random.default_rng(batch.seed), dict[str, Any](batch.start.state)
    for name, deviation in batch.start.spreads.items():
        state[name] = state[name] + rng.normal(0, deviation, trials)
    circuits.set_states({name: state[name] * _unit(batch, name) for name in state}, units=False)
    for pool in (1, 2):
        if batch.silent is not None and f"r{pool}" in text.variables:
            circuits.run_regularly(f"r{pool} *= decisionbook_awake_r{pool}(t)", when="after_groups")
    return circuits


def _schedules(batch: Batch) -> dict[str, Any]:
    """When things happen, on Brian2's clock, which starts with the lead."""
    p = batch.parameters
    step = p.dt * second
    names = {"decisionbook_onset": batch.lead * p.steps_a_slide * step}
    inputs = batch.inputs
    if batch.own is not None:
        steps = np.arange(inputs.shape[1])
        inputs = np.array([batch.inputs_of(n, steps) for n in range(len(batch.condition))])
    for pool in (1, 2):
        stimulus = inputs[..., pool - 1].T * Hz
        names[f"decisionbook_stimulus_{pool}"] = brian2.TimedArray(stimulus, dt=step)
        if batch.silent is not None:
            awake = 1.0 - batch.silent[:, pool - 1]
            names[f"decisionbook_awake_r{pool}"] = brian2.TimedArray(awake, dt=step)
    return names


def _in_a_trial(equation: SingleEquation, batch: Batch) -> SingleEquation:
    """`t` counts from onset, and a rate that is an expression is 0 while its pool is silenced."""
    name = equation.varname
    code = word_substitute(equation.expr.code, {"t": "(t - decisionbook_onset)"})
    if batch.silent is not None and name in ("r1", "r2") and equation.type == SUBEXPRESSION:
        code = f"decisionbook_awake_{name}(t) * ({code})"
    return SingleEquation(
        equation.type, name, equation.dim, equation.var_type, Expression(code), equation.flags
    )


def _unit(batch: Batch, name: str) -> float:
    """That of a variable in a `Start`, in SI units."""
    return float(nA) if name in NOISES and not batch.text else 1.0


def run_batch(batch: Batch) -> Outcome:
    """Run on Brian2's NumPy target, which needs no compiler."""
    blaming = blaming_the_equations("run") if batch.text else nullcontext()
    with blaming, running(None, batch.seed), np.errstate(all="ignore"):  # a blow-up is seen later
        return _run(batch)


def _run(batch: Batch) -> Outcome:
    p = batch.parameters
    spikes = "".join(_SPIKES.format(rate=rate) for rate in batch.read)
    circuits = build_circuits(batch, _STIMULUS + spikes)
    slide = brian2.Clock(p.slide_time * second)
    traced = batch.traced if batch.record else []
    monitor = brian2.StateMonitor(circuits, traced, record=True, clock=slide)
    reader = _Reader(batch, circuits, monitor)

    @brian2.network_operation(clock=slide, when="start", order=1)  # after the monitor
    def read() -> None:
        if reader.read():
            network.stop()

    network = brian2.Network(circuits, monitor, read)
    network.run((batch.inputs.shape[1] + 1) * p.dt * second, namespace={})
    return reader.outcome


class _Reader:
    """Slides the window along and takes each trial's choice."""

    def __init__(self, batch: Batch, circuits: Any, monitor: Any) -> None:
        self.batch = batch
        self.circuits = circuits
        self.monitor = monitor
        self.outcome = blank_outcome(batch)
        self.slide = -1
        p = batch.parameters
        at_first = np.array(batch.start.rates)[:, None]
        past = range(-p.slides_a_window, 0)
        earlier = (at_first * slide * p.slide_time for slide in past)
        self.spikes: deque[Any] = deque(earlier, maxlen=len(past) + 1)

    def read(self) -> bool:
        """Take one reading, and say whether every trial has now ended."""
        self.slide += 1
        batch, outcome = self.batch, self.outcome
        rates, running = self._rates_in_the_window(), self.slide <= outcome.last
        if batch.record:
            traced = [self.monitor.variables[name].get_value()[-1] for name in batch.traced]
            outcome.traces[running, self.slide] = np.column_stack([*rates, *traced])[running]
        self.monitor.resize(0)
        racing = rates[[batch.read.index(name) for name in batch.race]]
        highest = racing.max(axis=0)
        leader = np.where((racing == highest).sum(axis=0) == 1, racing.argmax(axis=0) + 1, 0)
        due = running & (outcome.choice == 0) & (leader > 0) & self._are_due(highest)
        outcome.choice[due], outcome.slides[due] = leader[due], self.slide
        outcome.last[due] = self.slide + batch.after
        if (ending := outcome.last == self.slide).any():
            state = [self.circuits.state(n, False)[:] / _unit(batch, n) for n in batch.start.state]
            outcome.end[ending] = np.column_stack([*rates, *state])[ending]
            outcome.final[ending] = leader[ending]
        return bool(self.slide >= outcome.last.max())

    def _rates_in_the_window(self) -> np.ndarray:
        p = self.batch.parameters
        spikes = [self.circuits.state(f"decisionbook_spikes_{rate}")[:] for rate in self.batch.read]
        self.spikes.append(np.array(spikes))
        return (self.spikes[-1] - self.spikes[0]) / (p.slides_a_window * p.slide_time)

    def _are_due(self, highest: np.ndarray) -> Any:
        batch = self.batch
        if batch.stop_at_threshold:
            return (highest >= batch.parameters.threshold) & (self.slide > batch.lead)
        return self.slide == self.outcome.last
