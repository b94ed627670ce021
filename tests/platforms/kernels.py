"""Run every kernel briefly, and store what it gives: `python kernels.py OUT.npz`."""

import sys

import numpy as np

from decisionbook import cisek, mante_rnn, saxe, sharma, wang, wong_wang
from decisionbook.fitting.kernel import count_decisions
from decisionbook.fitting.sequence_kernel import chances
from decisionbook.models.mante_rnn import kernel as rnn_kernel
from decisionbook.models.saxe.training import course
from decisionbook.runtime.kernels.vector_random import seed_streams
from decisionbook.runtime.seeds import generator


def exact():
    """These must give the same bits on every processor."""
    circuit = wong_wang.record("wong2006", trials=22, task=wong_wang.ReactionTime(timeout=1))
    network = wang.record(wang.preset(neurons=400), task=wang.FixedDuration(duration=0.3))
    session = next(sharma.record(sharma.preset("book", neurons=200, choice_neurons=50), trials=3))
    seeds = seed_streams(generator(0), 512)
    pulses = generator(1).uniform(25, 35, (40, 3, 2))
    return {
        "wong-wang": circuit.gating,
        "wang": network.rates,
        "sharma's spikes": session.counts,
        "sharma's read-out": session.readout,
        "cisek": cisek.record("book", task="book").activity,
        "fitting": np.append(*count_decisions(np.array([[33.0, 27.0]]), 0.02, 15, 0, 150, seeds)),
        "sequences": np.append(*chances(pulses, np.tile([0, 0.2, 0.4, 0.6], (40, 1)), 0.02, 2, 0)),
    }


def close():
    """BLAS and XLA round as the processor likes."""
    p = mante_rnn.preset(units=8, duration=0.05)
    weights = mante_rnn.simulation.trained(p.replace(updates=5), 0)
    return {
        "close: mante-rnn": rnn_kernel.run(p, weights, np.eye(4), 0, 10),
        "close: saxe": course(saxe.preset("noisy", hidden=4, updates=5), [[0.24]], 0)["loss"],
    }


if __name__ == "__main__":
    np.savez(sys.argv[1], **exact(), **close())
