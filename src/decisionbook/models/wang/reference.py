"""The reference back end: the network in Brian2, with units.

Connections are all to all and depend only on the two cells' pools, so each pool's gates are summed
once, in `pools`, and every cell reads those sums. NMDA still saturates in each presynaptic cell.
"""

from typing import Any

from decisionbook.runtime import brian  # first, so that Brian2 loads in any thread

# isort: split
import brian2
import numpy as np
from brian2 import Hz, mV, nF, nS, second

from decisionbook.models.wang import parameters as cell
from decisionbook.models.wang.parameters import BIN
from decisionbook.models.wang.task import Activity, Trial, decide

CELLS = """
dv/dt = (g_leak * (v_leak - v) - excitation * v + inhibition * (v_inhibition - v))
        / capacitance : volt (unless refractory)
excitation = g_external * external + g_ampa * ampa + g_nmda * nmda * unblocked : siemens
inhibition = g_gaba * w3 * fast3 : siemens
ampa = w0 * fast0 + w1 * fast1 + w2 * fast2 : 1
nmda = w0 * slow0 + w1 * slow1 + w2 * slow2 : 1
unblocked = 1 / (1 + exp(-0.062 * v / mV) / 3.57) : 1
dexternal/dt = -external / tau_ampa : 1
ds/dt = -s / tau_nmda + opening * x * (1 - s) : 1
dx/dt = -x / tau_rise : 1
"""
POOLS = """
dfast/dt = -fast / tau_fast : 1  # AMPA, or GABA for the inhibitory pool
slow : 1  # NMDA
tau_fast : second (constant)
"""
CONSTANTS = {
    "v_leak": cell.V_LEAK * mV,
    "v_inhibition": cell.V_INHIBITION * mV,
    "v_threshold": cell.V_THRESHOLD * mV,
    "v_reset": cell.V_RESET * mV,
    "tau_ampa": cell.TAU_AMPA * second,
    "tau_nmda": cell.TAU_NMDA * second,
    "tau_rise": cell.TAU_RISE * second,
    "opening": cell.NMDA_OPENING * Hz,
}
BY_POOL = {
    "capacitance": (cell.CAPACITANCE * nF, "farad"),
    "recovery": (cell.REFRACTORY * second, "second"),
    "g_leak": (cell.G_LEAK * nS, "siemens"),
    "g_external": (cell.G_EXTERNAL * nS, "siemens"),
    "g_ampa": (cell.G_AMPA * nS, "siemens"),
}
_STATE = {"cells": ["v", "external", "s", "x"], "pools": ["fast"]}


def network(trial: Trial) -> brian2.Network:
    p = trial.parameters
    clock, pool = brian2.Clock(p.dt * second, name="steps"), np.repeat(np.arange(4), p.sizes)
    cells = _cells(trial, pool, clock)
    # Updated after the cells, which so see the gates as they were at the step's start.
    pools = brian2.NeuronGroup(4, POOLS, method="euler", clock=clock, order=1, name="pools")
    pools.tau_fast = [*3 * [cell.TAU_AMPA], cell.TAU_GABA] * second
    for source, gate in np.ndindex(4, 2):
        name = ("fast", "slow")[gate]
        setattr(cells, f"{name}{source}", brian2.linked_var(pools, name, index=0 * pool + source))
    spikes = brian2.Synapses(
        cells,
        pools,
        "slow_post = s_pre : 1 (summed)",
        on_pre="fast_post += 1; x_pre += 1",
        delay=cell.LATENCY * second,
        clock=clock,
        name="recurrent",
    )
    spikes.connect(i=np.arange(p.neurons), j=pool)
    spikes.summed_updaters["slow_post"].order = -1
    gates = brian2.StateMonitor(pools, "slow", [0, 1], dt=BIN * second, when="end", name="gates")
    net = brian2.Network(cells, pools, spikes, gates, brian2.SpikeMonitor(cells, name="spikes"))
    if trial.carried:
        _resume(net, trial.carried, pool)
    if trial.hands_on:  # a compiled run cannot stop at the choice
        for group, names in _STATE.items():
            watched = {"dt": BIN * second, "name": f"{group}_states"}
            net.add(brian2.StateMonitor(net[group], names, True, **watched))
    return net


def _resume(net: brian2.Network, carried: dict[str, Any], pool: np.ndarray) -> None:
    """The state of the trial before, with the spikes that were still on their way."""
    for group in _STATE:
        net[group].set_states(carried[group], units=False)
    latest, clock = carried["last spikes"], net["cells"].clock
    net["cells"].lastspike = latest * second
    (cells,) = np.nonzero(latest + cell.LATENCY > -clock.dt_ / 2)
    if not len(cells):
        return
    times = (latest[cells] + cell.LATENCY).clip(0) * second
    late = brian2.SpikeGeneratorGroup(len(pool), cells, times, clock=clock, name="late")
    opening = brian2.Synapses(late, net["cells"], on_pre="x_post += 1", clock=clock, name="opening")
    summing = brian2.Synapses(
        late, net["pools"], on_pre="fast_post += 1", clock=clock, name="summing"
    )
    opening.connect(j="i")
    summing.connect(i=np.arange(len(pool)), j=pool)
    net.add(late, opening, summing)


def _state_after(trial: Trial, net: brian2.Network, bins: int) -> dict[str, Any]:
    state: dict[str, Any] = {}
    for group, names in _STATE.items():
        is_last = bins == len(trial.input_rates)
        source = net[group] if is_last else net[f"{group}_states"]
        values = {name: np.array(getattr(source, f"{name}_")[:]) for name in names}
        state[group] = {name: each if is_last else each[:, bins] for name, each in values.items()}
    times, cells = np.array(net["spikes"].t_) - bins * BIN, np.array(net["spikes"].i)
    before = times < -trial.parameters.dt / 2
    state["last spikes"] = np.full(trial.parameters.neurons, -1.0)
    np.maximum.at(state["last spikes"], cells[before], times[before])
    return state


def _cells(trial: Trial, pool: np.ndarray, clock: Any) -> brian2.NeuronGroup:
    p = trial.parameters
    weights = {f"w{k}": (p.weights[:, k], "1") for k in range(4)}
    changing = {"g_gaba": (p.inhibition * nS, "siemens"), "g_nmda": (p.nmda * nS, "siemens")}
    values = BY_POOL | changing | weights
    lines = [f"{name} : {unit} (constant)" for name, (_, unit) in values.items()]
    lines += [f"{name}{k} : 1 (linked)" for name in ("fast", "slow") for k in range(4)]
    if trial.arrivals is None:
        # Not a PoissonGroup, which allows one spike a step and so loses a quarter of the variance.
        given, arrive = (trial.input_rates * Hz, BIN * second), "poisson(given(t, pool) * dt)"
    else:
        given, arrive = (trial.arrivals, p.dt * second), "given(t, i)"
    cells = brian2.NeuronGroup(
        p.neurons,
        "\n".join([CELLS, *lines, "pool : integer (constant)"]),
        threshold="v > v_threshold",
        reset="v = v_reset",
        refractory="recovery",
        method="euler",
        namespace={**CONSTANTS, "given": brian2.TimedArray(*given, name="given")},
        clock=clock,
        name="cells",
    )
    cells.set_states({name: by_pool[pool] for name, (by_pool, _) in values.items()})
    cells.pool, cells.v = pool, trial.voltages * mV
    cells.run_regularly(f"external += {arrive}", when="synapses", name="arrivals")
    if trial.perturbed.active:
        _perturb(cells, trial)
    return cells


def _perturb(cells: brian2.NeuronGroup, trial: Trial) -> None:
    """Each level of the schedule is a row of a TimedArray, a second from the next."""
    added, silent, level = trial.perturbed
    cells.namespace["level"] = brian2.TimedArray(level * second, dt=trial.parameters.dt * second)
    cells.namespace["added"] = brian2.TimedArray(added * Hz, dt=second)
    cells.namespace["silent"] = brian2.TimedArray(1.0 * silent, dt=second)
    cells.run_regularly("external += added(level(t), i) * dt", when="before_groups")
    cells.run_regularly("v += silent(level(t), i) * (v_reset - v)", when="before_thresholds")


def run_with_spikes(trial: Trial, folder: str | None) -> tuple[Activity, np.ndarray, np.ndarray]:
    """The whole trial, and every spike's time and cell. `folder` is from `brian.workshop`."""
    p, bins = trial.parameters, len(trial.input_rates)
    with brian.running(folder, trial.seed) as finish:
        net = network(trial)
        net.run(bins * BIN * second, namespace={})
        finish()
        times, cells = np.array(net["spikes"].t_), np.array(net["spikes"].i)
        gating, voltages = net["gates"].slow[:].T / p.sizes[:2], net["cells"].v[:] / mV
        counts = count_spikes(p, times, cells, bins)
        state = _state_after(trial, net, decide(trial, counts).bins) if trial.hands_on else None
    spikes = np.column_stack([np.rint(times / p.dt).astype(int), cells])
    gating = np.vstack([gating[1:], gating[-1]])
    return Activity(counts, gating, voltages, spikes, state), times, cells


def count_spikes(p: cell.Parameters, times: np.ndarray, cells: np.ndarray, bins: int) -> np.ndarray:
    """Bins × pools."""
    edges = (np.arange(bins + 1) * BIN - p.dt / 2, np.append(0, p.sizes.cumsum()) - 0.5)
    return np.histogram2d(times, cells, edges)[0]
