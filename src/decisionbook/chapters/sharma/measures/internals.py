"""Looking inside a built network: its decoded state, and its feedback without spikes."""

from typing import Any

import nengo
import numpy as np

from decisionbook.chapters.sharma.nulls import delivered
from decisionbook.models.sharma import dynamics, reference
from decisionbook.models.sharma.parameters import Parameters
from decisionbook.models.sharma.simulation import Session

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
    """`sharma.flow` as an array of context × (drift, motion, colour) × CHOICES."""
    contexts = dynamics.flow(p, seed=seed).groupby("context", sort=False)
    return np.array([rows[["drift", "motion", "colour"]].T for _, rows in contexts])
