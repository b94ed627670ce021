"""The spiking kernel against Brian2's C++ standalone mode, at the same step.

The reference back end is written for reading. The peer has its equations, set up for speed: a
group a pool, so that all constants are scalars; float32; `PoissonInput`; and no recording.
"""

from functools import partial

import brian2
import numpy as np
from brian2 import Hz, mV, nS, second

from benchmarks.measure import Comparison, alternate, seconds, size, standalone
from decisionbook.models.wang import FixedDuration, parameters, preset, reference, simulate
from decisionbook.models.wang.task import plan

PARAMETERS, TASK, COHERENCE = preset("printed"), FixedDuration(duration=size(1, 0.05)), 0.128
LENGTH = PARAMETERS.settle + TASK.duration
_SOURCES = 1000  # of each cell's background
_GATES = [f"{kind}{pool}" for kind in ("fast", "slow") for pool in range(4)]


def ours(trials: int) -> float:
    run = partial(simulate, PARAMETERS, trials=trials, coherence=COHERENCE, task=TASK, jobs=1)
    return seconds(run) / trials


def pool_of_cells(pool: int, gates: list[brian2.NeuronGroup]) -> brian2.NeuronGroup:
    values = {name: by_pool[pool] for name, (by_pool, _) in reference.BY_POOL.items()}
    values["g_nmda"] = PARAMETERS.nmda[pool] * nS
    values["g_gaba"] = PARAMETERS.inhibition[pool] * nS
    values |= {f"w{source}": weight for source, weight in enumerate(PARAMETERS.weights[pool])}
    cells = brian2.NeuronGroup(
        PARAMETERS.sizes[pool],
        "\n".join([reference.CELLS, *(f"{name} : 1 (linked)" for name in _GATES)]),
        threshold="v > v_threshold",
        reset="v = v_reset",
        refractory=values["recovery"],
        method="euler",
        namespace=reference.CONSTANTS | values,
    )
    for name in _GATES:
        setattr(cells, name, brian2.linked_var(gates[int(name[-1])], name[:-1]))
    cells.v = np.linspace(parameters.V_RESET, parameters.V_THRESHOLD, len(cells)) * mV
    return cells


def peer_network() -> brian2.Network:
    """The stimulus is steady, and on from the start."""
    network, rates = brian2.Network(), plan(PARAMETERS, TASK, COHERENCE, 0).input_rates[-1]
    gates = [brian2.NeuronGroup(1, reference.POOLS, method="euler", order=1) for _ in range(4)]
    for pool, gate in enumerate(gates):
        gate.tau_fast = (parameters.TAU_GABA if pool == 3 else parameters.TAU_AMPA) * second
        cells = pool_of_cells(pool, gates)
        summed = "" if pool == 3 else "slow_post = s_pre : 1 (summed)"
        spikes = brian2.Synapses(
            cells, gate, summed, "fast_post += 1; x_pre += 1", delay=parameters.LATENCY * second
        )
        spikes.connect()
        background = brian2.PoissonInput(
            cells, "external", _SOURCES, rates[pool] / _SOURCES * Hz, 1
        )
        network.add(gate, cells, spikes, background)
    return network


def compare() -> list[Comparison]:
    compiling = ours(1)
    with standalone(lambda: peer_network().run(LENGTH * second, namespace={}), np.float32) as peer:
        mine, theirs = (each / LENGTH for each in alternate(lambda: ours(size(40, 1)), peer))
    note = f"importing and compiling: {compiling:.1f} s"
    return [Comparison("wang", "Brian2 C++ standalone", "simulated second", mine, theirs, 35, note)]
