"""Looking inside a built network: its decoded state, and its feedback without spikes."""

from typing import Any

import nengo
import numpy as np
from nengo.builder.ensemble import get_activities

from decisionbook.chapters.sharma.nulls import delivered
from decisionbook.models.sharma import reference
from decisionbook.models.sharma.parameters import Parameters
from decisionbook.models.sharma.simulation import Session

CHOICES = np.linspace(-0.8, 0.8, 33)
_BIN = 0.05  # s


def _built(p: Parameters, seed: int) -> tuple[Any, Any]:
    net = reference.network(p, seed, np.zeros((1, 3)))
    with net:
        net.state = nengo.Connection(net.pfc, nengo.Node(size_in=4))
    return net, reference.build(net, p.dt).params


def correlations(p: Parameters, seed: int, trials: int) -> dict[str, float]:
    """Decoded against delivered inputs, and the read-out against x4, in bins of 50 ms."""
    session, steps = Session(p, trials, None, seed), round(_BIN / p.dt)
    net, built = _built(p, seed)
    chunks = list(session.chunks("fast", steps))
    decoded = np.concatenate([built[net.state].weights @ chunk.counts / _BIN for chunk in chunks])
    bins = decoded.shape[-1]
    readout = np.concatenate([chunk.readout[:, steps - 1 :: steps] for chunk in chunks])
    by_bin = delivered(session)[:, : bins * steps].reshape(trials, bins, steps, 3)
    shown = by_bin.mean(axis=2).swapaxes(1, 2)
    ideal = np.concatenate([shown, readout[:, None]], axis=1)
    with np.errstate(invalid="ignore"):  # an input that is switched off correlates with nothing
        return {
            name: np.corrcoef(decoded[:, i].ravel(), ideal[:, i].ravel())[0, 1]
            for i, name in enumerate(("context", "motion", "colour", "readout"))
        }


def flow(p: Parameters, seed: int) -> np.ndarray:
    """dx4/dt from the neurons' tuning curves, as context × (drift, motion, colour) × CHOICES.

    The last two are what a coherence of 1 would add: the selection vector's effect on each input.
    """
    net, built = _built(p, seed)

    def speed(cue: float, motion: float, colour: float) -> np.ndarray:
        states = np.column_stack([np.tile([cue, motion, colour], (len(CHOICES), 1)), CHOICES])
        rates = get_activities(built[net.pfc], net.pfc, states)
        return (rates @ built[net.recurrent].weights[0] - CHOICES) / p.tau

    nudges = 0.1 * p.input_scale * np.eye(2)
    return np.array(
        [
            [speed(cue, 0, 0), *((speed(cue, *d) - speed(cue, *-d)) / 0.2 for d in nudges)]
            for cue in (p.cue, -p.cue)
        ]
    )
