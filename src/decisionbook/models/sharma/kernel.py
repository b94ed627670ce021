"""The fast back end: Nengo's built neurons, a neuron a vector lane, in float32.

Nengo's LIF step takes an exponential of the time left after refractoriness, and a logarithm for
a spike's time within the step. Keeping exp(refractory time / τ_RC) in place of the time itself,
here `hold`, makes both cancel exactly, so the step is the same and needs neither.

Decoders are whole multiples of a small unit. Their sums are then exact in any order, and the last
bits of the solver that found them do not matter, so a seed gives the same spikes on any processor.
"""

from collections.abc import Iterator
from math import exp
from typing import Any, NamedTuple

import numpy as np
from numpy import float32, int32

from decisionbook.models.sharma import reference
from decisionbook.models.sharma.parameters import Parameters
from decisionbook.runtime.kernels.jit import compiled, inlined, kernel
from decisionbook.runtime.kernels.vector_math import aligned_zeros
from decisionbook.runtime.kernels.vectors import (
    load,
    multiply_add,
    reinterpret,
    spread,
    store,
    total,
    where,
)

# A population is tiles of TILE neurons, each with these rows. The decoders' hold int32.
TILE = 32
VOLTAGE, HOLD, DRIVE, ENCODER, FIRST, SECOND, _SIZE = (row * TILE for row in range(7))
_CHUNK, _CHUNK_OF_SPIKES = 72, 4  # trials; the second, when every step is a bin
_DECODER_BITS = 14  # far finer than a decoder's error, and far coarser than the solver's rounding
_ZERO, _ONE = float32(0), float32(1)


class _Constants(NamedTuple):
    """What is left after one step of each decay, and `hold` after a spike at a step's end."""

    membrane: float32
    refractory: float32
    synapse: float32
    recurrent: float32
    readout: float32
    cue: float32
    senses: float32


class _Network(NamedTuple):
    pfc: np.ndarray
    choice: np.ndarray
    tuning: np.ndarray  # pfc's bias, and the encoders of its inputs: 4 × padded neurons
    filters: np.ndarray  # context, motion, colour, x4, the choice neurons' input, the read-out
    units: np.ndarray  # of the recurrent, forward and read-out decoders


def run(
    p: Parameters,
    seed: int,
    inputs: np.ndarray,
    bin_steps: int,
    counted: int | None = None,
    extras: reference.Extras = reference.NO_EXTRAS,
) -> Iterator[reference.Activity]:
    """One unbroken session. It is handed over in chunks only to bound the memory."""
    net, built = reference.built(p, seed, extras.feedback)
    state, lif = _unpack(net, built), net.pfc.neuron_type
    times = (lif.tau_rc, -lif.tau_rc * p.dt / lif.tau_ref, p.synapse, p.tau, p.readout_synapse)
    constants = _Constants(*(float32(exp(-p.dt / t)) for t in (*times, *p.input_synapses[:2])))
    strength = reference.envelope(p).astype(float32)
    inputs, sample = reference.by_sample(p, inputs)
    biases, padded = _biases(p, built, net, extras), state.tuning.shape[1]
    lanes = padded
    shown: Any = slice(p.neurons)
    if extras.counts_choice:
        lanes += TILE * len(state.choice)
        shown = np.r_[: p.neurons, padded : padded + p.choice_neurons]
    size = _CHUNK_OF_SPIKES if extras.counts_choice else _CHUNK
    for start in range(0, len(inputs), size):
        counting = bin_steps and (counted is None or start < counted)
        bins = p.trial_steps // bin_steps if counting else 0
        chunk = inputs[start : start + size].astype(float32)
        readout, x4 = np.empty((2, len(chunk), p.trial_steps), float32)
        counts = np.empty((len(chunk), bins, lanes), np.uint8)
        _run_trials(
            constants,
            state,
            chunk,
            sample,
            strength,
            biases,
            extras.perturbed.level,
            bin_steps,
            readout,
            x4,
            counts,
        )
        yield reference.Activity(readout, counts[..., shown], x4)


def _biases(p: Parameters, built: Any, net: Any, extras: reference.Extras) -> np.ndarray:
    """Of both populations, padded, at each level of the perturbations."""
    pfc, choice = built.params[net.pfc].bias, built.params[net.choice].bias
    levels = [
        np.append(_pad(pfc + added[: p.neurons]), _pad(choice + added[p.neurons :]))
        for added in extras.currents
    ]
    return np.array(levels, float32, ndmin=2)


def _unpack(net: Any, built: Any) -> _Network:
    def unit(connection: Any) -> float:
        largest = np.abs(built.params[connection].weights).max() / built.dt
        return 2.0 ** (np.frexp(largest)[1] - _DECODER_BITS)

    def decoders(connection: Any) -> np.ndarray:
        whole = np.round(built.params[connection].weights[0] / built.dt / unit(connection))
        return whole.astype(int32)

    def population(ensemble: Any, first: Any, second: Any) -> np.ndarray:
        tuning = built.params[ensemble]
        rows = {
            VOLTAGE: built.sig[ensemble.neurons]["voltage"].initial_value,
            DRIVE: tuning.bias,
            ENCODER: tuning.scaled_encoders[:, -1],
            FIRST: decoders(first),
            SECOND: decoders(second),
        }
        tiles = aligned_zeros((-(-ensemble.n_neurons // TILE), _SIZE))
        for row, values in rows.items():
            same_kind = tiles.view(int32) if values.dtype == int32 else tiles
            same_kind[:, row : row + TILE] = _pad(values).reshape(-1, TILE)
        return tiles

    pfc = built.params[net.pfc]
    return _Network(
        population(net.pfc, net.recurrent, net.forward),
        population(net.choice, net.readout, net.readout),
        np.array([_pad(row) for row in (pfc.bias, *pfc.scaled_encoders.T[:3])], float32),
        np.zeros(6, float32),
        np.array([unit(each) for each in (net.recurrent, net.forward, net.readout)], float32),
    )


def _pad(values: np.ndarray) -> np.ndarray:
    """Fill the last tile with neurons that get no current."""
    return np.pad(values, (0, -len(values) % TILE))


@inlined
def _step_tile(k: _Constants, tiles: np.ndarray, at: int, x: float32) -> Any:
    """Step some neurons whose last dimension is at `x`, and say which spiked."""
    current = multiply_add(load(tiles, at + ENCODER, TILE), x, load(tiles, at + DRIVE, TILE))
    hold = max(load(tiles, at + HOLD, TILE) * k.membrane, k.membrane)
    gap = (current - load(tiles, at + VOLTAGE, TILE)) * min(hold, _ONE)
    voltage = current - gap
    spiked = voltage > _ONE
    store(tiles, at + HOLD, where(spiked, k.refractory * gap / (current - _ONE), hold))
    store(tiles, at + VOLTAGE, where(spiked, _ZERO, max(voltage, _ZERO)))
    return spiked


@inlined
def _step(
    k: _Constants, tiles: np.ndarray, x: float32, spikes: np.ndarray, count: bool
) -> tuple[float32, float32]:
    """Step a population, and decode its spikes twice."""
    first = second = spread(int32(0), TILE)
    for index in range(len(tiles)):
        at = index * _SIZE
        spiked = _step_tile(k, tiles, at, x)
        first = where(spiked, first + reinterpret(load(tiles, at + FIRST, TILE), int32), first)
        second = where(spiked, second + reinterpret(load(tiles, at + SECOND, TILE), int32), second)
        if count:
            store(spikes, index * TILE, load(spikes, index * TILE, TILE) + where(spiked, _ONE, 0))
    return float32(total(first)), float32(total(second))


@inlined
def _encode(tiles: np.ndarray, tuning: np.ndarray, inputs: np.ndarray) -> None:
    for index in range(len(tiles)):
        drive = load(tuning, index * TILE, TILE)
        for i in range(3):
            encoders = load(tuning, (i + 1) * tuning.shape[1] + index * TILE, TILE)
            drive = multiply_add(inputs[i], encoders, drive)
        store(tiles, index * _SIZE + DRIVE, drive)


@inlined
def _settle(k: _Constants, inputs: np.ndarray, targets: np.ndarray, strength: np.ndarray) -> bool:
    """Filter the three inputs, and say whether any still moves."""
    moved = False
    for i in range(3):
        target = targets[i] * strength[i]
        moved |= inputs[i] != target
        gap = (k.senses if i else k.cue) * (inputs[i] - target)
        inputs[i] = target + gap if abs(gap) > 1e-6 else target
    return moved


@compiled
def _set_biases(net: _Network, biases: np.ndarray) -> None:
    padded = net.tuning.shape[1]
    for i in range(padded):
        net.tuning[0, i] = biases[i]
    _encode(net.pfc, net.tuning, net.filters)
    for i in range(len(biases) - padded):
        net.choice[i // TILE, DRIVE + i % TILE] = biases[padded + i]


@kernel
def _run_trials(
    k: _Constants,
    net: _Network,
    inputs: np.ndarray,
    sample: np.ndarray,
    strength: np.ndarray,
    biases: np.ndarray,
    level: np.ndarray,
    bin_steps: int,
    readout: np.ndarray,
    forwarded: np.ndarray,
    counts: np.ndarray,
) -> None:
    pfc, choice, tuning, filters, units = net
    x4, forward, output = filters[3], filters[4], filters[5]
    spikes = np.zeros(tuning.shape[1] + TILE * len(choice), float32)
    choice_spikes, counts_choice = spikes[tuning.shape[1] :], counts.shape[2] == len(spikes)
    _encode(pfc, tuning, filters)
    for trial in range(len(inputs)):
        for step in range(readout.shape[1]):
            if len(level) and (step == 0 or level[step] != level[step - 1]):
                _set_biases(net, biases[level[step]])
            # As in Nengo, a synapse hands on this step's spikes in the next one.
            counting = step < counts.shape[1] * bin_steps
            feedback, decoded = _step(k, pfc, x4, spikes, counting)
            chosen, _ = _step(k, choice, forward, choice_spikes, counting and counts_choice)
            feedback, decoded, chosen = feedback * units[0], decoded * units[1], chosen * units[2]
            readout[trial, step], forwarded[trial, step] = output, forward
            x4 = feedback + k.recurrent * (x4 - feedback)
            forward = decoded + k.synapse * (forward - decoded)
            output = chosen + k.readout * (output - chosen)
            if _settle(k, filters, inputs[trial, sample[step]], strength[step]):
                _encode(pfc, tuning, filters)
            if counting and (step + 1) % bin_steps == 0:
                counted = counts[trial, step // bin_steps]
                for i in range(len(counted)):
                    counted[i], spikes[i] = spikes[i], 0
    filters[3], filters[4], filters[5] = x4, forward, output
