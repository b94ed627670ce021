"""The fast back end: Nengo's built neurons, a neuron a vector lane, in float32.

Nengo's LIF step takes an exponential of the time left after refractoriness, and a logarithm for
a spike's time within the step. Keeping exp(refractory time / τ_RC) in place of the time itself,
here `hold`, makes both cancel exactly, so the step is the same and needs neither.
"""

from collections.abc import Iterator
from math import exp
from typing import Any, NamedTuple

import numpy as np
from numpy import float32

from decisionbook.papers.sharma import model
from decisionbook.papers.sharma.parameters import Parameters
from decisionbook.runtime.jit import inlined, kernel, summing
from decisionbook.runtime.vector_math import aligned_zeros

# A population is tiles of TILE neurons, each with these rows. Their constant offsets let the
# compiler see that rows never overlap.
TILE = 256
VOLTAGE, HOLD, BIAS, DRIVE, ENCODER, FIRST, SECOND, SPIKES, _SIZE = (r * TILE for r in range(9))
_CHUNK = 72
_ZERO, _ONE = float32(0), float32(1)


class _Constants(NamedTuple):
    """What is left after one step of each decay, and `hold` after a spike at a step's end."""

    membrane: float32
    refractory: float32
    synapse: float32
    recurrent: float32
    readout: float32


class _Network(NamedTuple):
    pfc: np.ndarray
    choice: np.ndarray
    encoders: np.ndarray  # of pfc's inputs: 3 × padded neurons
    filters: np.ndarray  # context, motion, colour, x4, the choice neurons' input, the read-out


def run(p: Parameters, seed: int, inputs: np.ndarray, bin_steps: int) -> Iterator[model.Activity]:
    """One unbroken session. It is handed over in chunks only to bound the memory."""
    net = model.network(p, seed, inputs)
    state, lif = _unpack(net, model.build(net, p.dt)), net.pfc.neuron_type
    times = (lif.tau_rc, -lif.tau_rc * p.dt / lif.tau_ref, p.synapse, p.tau, p.readout_synapse)
    constants = _Constants(*(float32(exp(-p.dt / time)) for time in times))
    bins = p._trial_steps // bin_steps if bin_steps else 0
    for start in range(0, len(inputs), _CHUNK):
        chunk = inputs[start : start + _CHUNK].astype(float32)
        readout = np.empty((len(chunk), p._trial_steps), float32)
        counts = np.empty((len(chunk), bins, state.encoders.shape[1]), np.uint8)
        _run_trials(constants, state, chunk, p._stimulus_steps, bin_steps, readout, counts)
        yield model.Activity(readout, counts[..., : p.neurons])


def _unpack(net: Any, built: Any) -> _Network:
    def population(ensemble: Any, first: Any, second: Any) -> np.ndarray:
        tuning = built.params[ensemble]
        rows = {
            VOLTAGE: built.sig[ensemble.neurons]["voltage"].initial_value,
            BIAS: tuning.bias,
            ENCODER: tuning.scaled_encoders[:, -1],
            FIRST: built.params[first].weights[0] / built.dt,
            SECOND: built.params[second].weights[0] / built.dt,
        }
        tiles = aligned_zeros((-(-ensemble.n_neurons // TILE), _SIZE))
        for row, values in rows.items():
            tiles[:, row : row + TILE] = _pad(values).reshape(-1, TILE)
        return tiles

    encoders = built.params[net.pfc].scaled_encoders.T[:3]
    return _Network(
        population(net.pfc, net.recurrent, net.forward),
        population(net.choice, net.readout, net.readout),
        np.array([_pad(row) for row in encoders], float32),
        np.zeros(6, float32),
    )


def _pad(values: np.ndarray) -> np.ndarray:
    """Fill the last tile with neurons that get no current."""
    return np.pad(values, (0, -len(values) % TILE))


@inlined
def _step_neuron(k: _Constants, tile: np.ndarray, i: int, current: float32) -> bool:
    hold = max(tile[HOLD + i] * k.membrane, k.membrane)
    gap = (current - tile[VOLTAGE + i]) * min(hold, _ONE)
    voltage = current - gap
    spiked = voltage > _ONE
    after_spike = k.refractory * gap / (current - _ONE)
    tile[HOLD + i] = after_spike if spiked else hold
    tile[VOLTAGE + i] = _ZERO if spiked else max(voltage, _ZERO)
    return spiked


@summing
def _step(k: _Constants, tiles: np.ndarray, x: float32, count: bool) -> tuple[float32, float32]:
    """Step a population whose last dimension is at `x`, and decode its spikes twice."""
    first = second = _ZERO
    for index in range(len(tiles)):
        tile = tiles[index]
        for i in range(TILE):
            spiked = _step_neuron(k, tile, i, tile[DRIVE + i] + tile[ENCODER + i] * x)
            spike = _ONE if spiked else _ZERO
            first += spike * tile[FIRST + i]
            second += spike * tile[SECOND + i]
            if count:
                tile[SPIKES + i] += spike
    return first, second


@inlined
def _encode(tiles: np.ndarray, encoders: np.ndarray, inputs: np.ndarray) -> None:
    a, b, c = inputs[0], inputs[1], inputs[2]
    for index in range(len(tiles)):
        tile, start = tiles[index], index * TILE
        ea, eb, ec = encoders[0, start:], encoders[1, start:], encoders[2, start:]
        for i in range(TILE):
            tile[DRIVE + i] = tile[BIAS + i] + a * ea[i] + b * eb[i] + c * ec[i]


@inlined
def _settle(inputs: np.ndarray, targets: np.ndarray, shown: bool, kept: float32) -> bool:
    """Filter the three inputs, and say whether any still moves."""
    moved = False
    for i in range(3):
        target = targets[i] if shown else _ZERO
        moved |= inputs[i] != target
        gap = kept * (inputs[i] - target)
        inputs[i] = target + gap if abs(gap) > 1e-6 else target
    return moved


@inlined
def _collect(tiles: np.ndarray, counts: np.ndarray) -> None:
    for index in range(len(tiles)):
        tile, part = tiles[index], counts[index * TILE :]
        for i in range(TILE):
            part[i], tile[SPIKES + i] = tile[SPIKES + i], 0


@kernel
def _run_trials(
    k: _Constants,
    net: _Network,
    inputs: np.ndarray,
    stimulus_steps: int,
    bin_steps: int,
    readout: np.ndarray,
    counts: np.ndarray,
) -> None:
    pfc, choice, encoders, filters = net
    x4, forward, output = filters[3], filters[4], filters[5]
    choice[:, DRIVE : DRIVE + TILE] = choice[:, BIAS : BIAS + TILE]
    _encode(pfc, encoders, filters)
    for trial in range(len(inputs)):
        targets = inputs[trial]
        for step in range(readout.shape[1]):
            # As in Nengo, a synapse hands on this step's spikes in the next one.
            counting = step < counts.shape[1] * bin_steps
            feedback, decoded = _step(k, pfc, x4, counting)
            chosen, _ = _step(k, choice, forward, False)
            readout[trial, step] = output
            x4 = feedback + k.recurrent * (x4 - feedback)
            forward = decoded + k.synapse * (forward - decoded)
            output = chosen + k.readout * (output - chosen)
            if _settle(filters, targets, step < stimulus_steps, k.synapse):
                _encode(pfc, encoders, filters)
            if counting and (step + 1) % bin_steps == 0:
                _collect(pfc, counts[trial, step // bin_steps])
    filters[3], filters[4], filters[5] = x4, forward, output
