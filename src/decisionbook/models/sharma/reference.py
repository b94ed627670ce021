"""The definition of the model, in Nengo, and its reference back end."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import nengo
import numpy as np

from decisionbook.models.sharma.parameters import Parameters
from decisionbook.runtime.parallel import one_blas_thread
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.perturbations import UNPERTURBED, Schedule

Feedback = Callable[[np.ndarray], np.ndarray]
SILENCING = -1e6  # a current that no input outweighs; the threshold is 1


class Extras(NamedTuple):
    """What a reader may ask of a session beyond its parameters."""

    feedback: Feedback | None = None
    perturbed: Schedule = UNPERTURBED
    counts_choice: bool = False  # whether the read-out's spikes are counted too, after pfc's

    @property
    def currents(self) -> np.ndarray:
        """Into each neuron of both populations, at each level of the perturbations."""
        return np.where(self.perturbed.silent, SILENCING, self.perturbed.added)


NO_EXTRAS = Extras()


class Activity(NamedTuple):
    """What a back end yields for a stretch of consecutive trials."""

    readout: np.ndarray  # the decoded choice: trials × steps
    counts: np.ndarray  # pfc's spikes: trials × bins × neurons, with no bins unless asked for
    x4: np.ndarray  # the choice in pfc, as it reaches the read-out: trials × steps


def gate(x: np.ndarray, offset: float = 1) -> np.ndarray:
    """Eq. 2: the context lets motion or colour through."""
    context, motion, colour = x[..., 0], x[..., 1], x[..., 2]
    return (offset + context) * motion + (offset - context) * colour


def feedback(p: Parameters, x: np.ndarray) -> np.ndarray:
    """What the recurrent connection computes. `latch` is 0 in every reading of the paper."""
    context, choice = x[..., 0], x[..., 3]
    latch = p.latch * context**2 * np.tanh(4 * choice)
    return p.keep * choice + p.gain * gate(x, p.gate_offset) + latch


def envelope(p: Parameters) -> np.ndarray:
    """The strength of context, motion and colour at each step of a trial, as steps × 3."""
    strength, time = np.zeros((p.trial_steps, 3)), np.arange(p.stimulus_steps) * p.dt
    sensory = 1 + p.adaptation * np.expm1(-time / p.adaptation_tau)
    strength[: p.stimulus_steps] = np.column_stack([np.ones_like(time), sensory, sensory])
    strength[p.stimulus_steps :, 0] = p.hold_cue
    return strength


def by_sample(p: Parameters, inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`inputs` as trials × samples × 3, and the sample of each step. A steady input is one sample."""
    inputs = inputs.reshape(len(inputs), -1, 3)
    count = inputs.shape[1]
    return inputs, np.minimum(np.arange(p.trial_steps) * count // p.stimulus_steps, count - 1)


def network(p: Parameters, seed: int, inputs: np.ndarray, own: Feedback | None = None) -> Any:
    """The network, with `inputs` (trials × context, motion, colour) shown one after another.

    `own` is a reader's function, in the place of `feedback`.
    """
    strength, (inputs, sample) = envelope(p), by_sample(p, inputs)

    def stimulus(time: float) -> np.ndarray:
        trial, step = divmod(round(time / p.dt) - 1, p.trial_steps)
        return inputs[trial, sample[step]] * strength[step] if trial < len(inputs) else np.zeros(3)

    rates = nengo.dists.Uniform(p.min_rate, p.max_rate)
    solver = nengo.solvers.LstsqL2(reg=p.regularisation)
    # Each ensemble has its own seed, so that adding a node or probe changes neither.
    with nengo.Network(seed=0) as net:
        net.stimulus = nengo.Node(stimulus, size_out=3)
        net.pfc = nengo.Ensemble(
            p.neurons, 4, p.radius, max_rates=rates, seed=derive_seed(seed, "pfc")
        )
        if p.eval_points == "task":
            net.pfc.eval_points = _task_points(p, seed) / p.radius
        net.choice = nengo.Ensemble(
            p.choice_neurons,
            1,
            max_rates=rates,
            intercepts=nengo.dists.Uniform(p.min_intercept, p.max_intercept),
            seed=derive_seed(seed, "choice"),
        )
        net.output = nengo.Node(size_in=1)
        for dimension, synapse in enumerate(p.input_synapses):
            nengo.Connection(net.stimulus[dimension], net.pfc[dimension], synapse=synapse)
        net.recurrent = nengo.Connection(
            net.pfc,
            net.pfc[3],
            function=lambda x: feedback(p, x) if own is None else own(x),
            synapse=p.tau,
            solver=solver,
        )
        net.forward = nengo.Connection(net.pfc[3], net.choice, synapse=p.synapse, solver=solver)
        net.readout = nengo.Connection(net.choice, net.output, synapse=p.readout_synapse)
    return net


def _task_points(p: Parameters, seed: int) -> np.ndarray:
    """States that trials visit: either cue or none, any coherences, and any choice."""
    rng, count = generator(seed, "evaluation points"), 2000
    cue = rng.choice([-p.cue, 0, p.cue], count, p=[0.4, 0.2, 0.4])
    coherences = rng.normal(0, 0.35 * p.input_scale, (count, 2))
    return np.column_stack([cue, coherences, rng.normal(0, 0.35, count)])


def build(net: Any, dt: float) -> Any:
    """Nengo's built model. One BLAS thread keeps its decoders the same to the last bit."""
    built = nengo.builder.Model(dt)
    with one_blas_thread():
        built.build(net)
    return built


def built(p: Parameters, seed: int, own: Feedback | None = None) -> tuple[Any, Any]:
    """The network without inputs, and its built model. Building takes longer than most sessions.

    One with a reader's feedback is never kept, since the same function may give other values later.
    """
    return _kept_build(p, seed, None) if own is None else _new_build(p, seed, own)


def _new_build(p: Parameters, seed: int, own: Feedback | None) -> tuple[Any, Any]:
    net = network(p, seed, np.zeros((1, 3)), own)
    return net, build(net, p.dt)


_kept_build = lru_cache(4)(_new_build)


def simulator(net: Any, dt: float) -> Any:
    # The optimiser orders sums by memory address, which would let a seed's spikes vary.
    return nengo.Simulator(None, model=build(net, dt), progress_bar=False, optimize=False)


@never_in_a_study
def run(
    p: Parameters,
    seed: int,
    inputs: np.ndarray,
    bin_steps: int,
    counted: int | None = None,
    extras: Extras = NO_EXTRAS,
) -> Iterator[Activity]:
    net = network(p, seed, inputs, extras.feedback)
    populations = [net.pfc, net.choice][: 1 + extras.counts_choice]
    with net:
        output, x4 = nengo.Probe(net.output), nengo.Probe(net.forward, "output")
        spikes = [nengo.Probe(each.neurons) for each in populations if bin_steps]
        if extras.perturbed.active:
            _inject(p, seed, net, extras)
    with simulator(net, p.dt) as sim:
        for trial in range(len(inputs)):
            sim.run_steps(p.trial_steps)
            counts = np.zeros((0, p.neurons))
            if spikes and (counted is None or trial < counted):
                fired = np.hstack([sim.data[each] > 0 for each in spikes])
                whole = fired[: p.trial_steps // bin_steps * bin_steps]
                counts = whole.reshape(-1, bin_steps, fired.shape[1]).sum(axis=1)
            yield Activity(
                sim.data[output].T.copy(), counts[None].astype(np.uint8), sim.data[x4].T.copy()
            )
            sim.clear_probes()


def _inject(p: Parameters, seed: int, net: Any, extras: Extras) -> None:
    """Nengo multiplies a neuron's input by its gain, so the currents are divided by that first."""
    twin, model = built(p, seed)
    gains = np.concatenate([model.params[each].gain for each in (twin.pfc, twin.choice)])
    currents, level = extras.currents / gains, extras.perturbed.level
    source = nengo.Node(lambda time: currents[level[(round(time / p.dt) - 1) % p.trial_steps]])
    nengo.Connection(source[: p.neurons], net.pfc.neurons, synapse=None)
    nengo.Connection(source[p.neurons :], net.choice.neurons, synapse=None)
