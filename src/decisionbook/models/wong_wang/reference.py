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

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.equations import EQUATIONS
from decisionbook.models.wong_wang.own_equations import Text, blaming_the_equations
from decisionbook.models.wong_wang.own_rivals import rivals
from decisionbook.models.wong_wang.task import Batch, Outcome, blank_outcome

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
    circuits.decisionbook_condition = batch.condition
    circuits.set_states(batch.start.state, units=False)
    stationary = np.random.default_rng(batch.seed).normal(0, p.sigma / np.sqrt(2), (2, trials))
    for pool, noise in enumerate(stationary, 1):
        if _has_usual_noise(text, f"noise{pool}"):
            setattr(circuits, f"noise{pool}", noise * nA)
        if batch.silent is not None and f"r{pool}" in text.variables:
            circuits.run_regularly(f"r{pool} *= decisionbook_awake_r{pool}(t)", when="after_groups")
    return circuits


def _schedules(batch: Batch) -> dict[str, Any]:
    """When things happen, on Brian2's clock, which starts with the lead."""
    p = batch.parameters
    step = p.dt * second
    names = {"decisionbook_onset": batch.lead * p.steps_a_slide * step}
    for pool in (1, 2):
        stimulus = batch.inputs[..., pool - 1].T * Hz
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


def _has_usual_noise(text: Text, name: str) -> bool:
    """Then it starts with its stationary spread. Any other noise starts at rest."""
    return (
        name in text.variables
        and text.equations[name].expr == brian2.Equations(EQUATIONS)[name].expr
    )


def run_batch(batch: Batch) -> Outcome:
    """Run on Brian2's NumPy target, which needs no compiler."""
    blaming = blaming_the_equations("run") if batch.text else nullcontext()
    with blaming, running(None, batch.seed), np.errstate(all="ignore"):  # `read` reports a blow-up
        return _run(batch)


def _run(batch: Batch) -> Outcome:
    p = batch.parameters
    rates = ["r1", "r2", *(rivals(batch.text, "r") if batch.text else ())]
    spikes = "".join(_SPIKES.format(rate=rate) for rate in rates)
    circuits = build_circuits(batch, _STIMULUS + spikes)
    slide = brian2.Clock(p.slide_time * second)
    traced = batch.traced if batch.record else []
    monitor = brian2.StateMonitor(circuits, traced, record=True, clock=slide)
    reader = _Reader(batch, rates, circuits, monitor)

    @brian2.network_operation(clock=slide, when="start", order=1)  # after the monitor
    def read() -> None:
        if reader.read():
            network.stop()

    network = brian2.Network(circuits, monitor, read)
    network.run((batch.inputs.shape[1] + 1) * p.dt * second, namespace={})
    if batch.text and not batch.stop_at_threshold:  # a pool's rate may have no name
        gates = ["s1", "s2", *rivals(batch.text, "s")]
        _check_winners(gates, np.array([circuits.state(gate)[:] for gate in gates]))
    return reader.outcome


def _check_winners(names: list[str], levels: np.ndarray) -> None:
    """`levels` are pools × trials, with pools 1 and 2 first."""
    winner = levels.argmax(axis=0).max(initial=0)
    if winner >= 2:
        raise InputError(
            f"a third pool ({names[winner]}) wins a trial, and a table can only hold a choice of "
            "pool 1 or 2; weaken that pool, or take it out"
        )


class _Reader:
    """Slides the window along and takes each trial's choice."""

    def __init__(self, batch: Batch, rates: list[str], circuits: Any, monitor: Any) -> None:
        self.batch = batch
        self.rates = rates
        self.circuits = circuits
        self.monitor = monitor
        self.outcome = blank_outcome(batch)
        self.slide = -1
        p = batch.parameters
        at_first = np.zeros((len(rates), 1))
        at_first[:2, 0] = batch.start.rates
        past = range(-p.slides_a_window, 0)
        earlier = (at_first * slide * p.slide_time for slide in past)
        self.spikes: deque[Any] = deque(earlier, maxlen=len(past) + 1)

    def read(self) -> bool:
        """Take one reading, and say whether every trial has now chosen."""
        self.slide += 1
        rates = self._rates_in_the_window()
        undecided = self.outcome.choice == 0
        if not np.isfinite(rates[:, undecided]).all():
            raise InputError("the rates blew up; check the equations' signs, or shorten dt")
        if self.batch.record:
            traced = [self.monitor.variables[name].get_value()[-1] for name in self.batch.traced]
            state = np.column_stack([*rates[:2], *traced])
            self.outcome.traces[undecided, self.slide] = state[undecided]
        self.monitor.resize(0)
        self._choose(rates, undecided & self._are_due(rates))
        return bool(self.outcome.choice.all())

    def _rates_in_the_window(self) -> np.ndarray:
        p = self.batch.parameters
        spikes = [self.circuits.state(f"decisionbook_spikes_{rate}")[:] for rate in self.rates]
        self.spikes.append(np.array(spikes))
        return (self.spikes[-1] - self.spikes[0]) / (p.slides_a_window * p.slide_time)

    def _are_due(self, rates: np.ndarray) -> Any:
        batch = self.batch
        p = batch.parameters
        if batch.stop_at_threshold:
            return (rates.max(axis=0) >= p.threshold) & (self.slide > batch.lead)
        if batch.ends is not None:
            return self.slide == batch.ends[batch.condition]
        return self.slide * p.steps_a_slide == batch.inputs.shape[1]

    def _choose(self, rates: np.ndarray, due: np.ndarray) -> None:
        _check_winners(self.rates, rates[:, due])
        self.outcome.choice[due] = np.sign(rates[0] - rates[1])[due]
        self.outcome.slides[due] = self.slide
