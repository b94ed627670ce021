"""A network without its spikes, for searching: x4 follows the feedback of the neurons' mean rates."""

from itertools import product

import numpy as np
import pandas as pd
from nengo.builder.ensemble import get_activities

from decisionbook.chapters.sharma.measures import likeness
from decisionbook.models.sharma import reference, task
from decisionbook.models.sharma.parameters import Parameters

_STEP = 0.0125  # s
_STARTS = 24  # states, which stand for all that the last trial may leave behind
_CELLS = pd.DataFrame(
    product(task.FEATURES, task.MOTION, task.COLOUR), columns=["context", *task.FEATURES]
)


class Surrogate:
    """Decoders are linear in `keep` and `gain`, so one built network serves for all their values."""

    def __init__(self, p: Parameters, seed: int) -> None:
        self.p, self.grid = p, np.linspace(-2, 2, 33) * p.radius
        net = reference.network(p.replace(keep=0, gain=1), seed, np.zeros((1, 3)))
        built = reference.build(net, p.dt).params
        cue = np.where(_CELLS["context"] == "motion", p.cue, -p.cue)
        inputs = np.column_stack([cue, p.input_scale * _CELLS[list(task.FEATURES)]])
        states = np.array([[*x, x4] for x in (*inputs, np.zeros(3)) for x4 in self.grid])
        rates = get_activities(built[net.pfc], net.pfc, states)
        self.x4, self.f = (
            (rates @ built[each].weights[0]).reshape(-1, len(self.grid))
            for each in (net.forward, net.recurrent)
        )

    def behave(self, keep: float, gain: float) -> tuple[np.ndarray, np.ndarray]:
        """The psychometric curves when read at a random moment, and the choice's trace."""
        feedback, cells = keep * self.x4 + gain * self.f, np.arange(len(_CELLS))[:, None]
        starts = np.linspace(-0.5, 0.5, _STARTS)
        for _ in range(3):
            path = self._flow(feedback, cells, starts, self.p.duration)
            ends = np.quantile(path[-1], (np.arange(_STARTS) + 0.5) / _STARTS)
            starts = self._flow(feedback, np.array(-1), ends, self.p.delay)[-1]
        lag = round((self.p.readout_synapse + 2 * self.p.synapse) / _STEP)
        readout = np.concatenate([path[:1].repeat(lag, axis=0), path[: len(path) - lag]])
        # Spiking blurs the sign of a small value, and the read-out neurons saturate.
        share = np.tanh(readout / 0.02).mean(axis=(0, 2))
        relevant = np.where(_CELLS["context"] == "motion", _CELLS["motion"], _CELLS["colour"])
        samples = readout[np.round(likeness.TRACE_TIME / _STEP).astype(int)].clip(-1.2, 1.2)
        trace = likeness.mean_trace(samples.reshape(len(samples), -1).T, relevant.repeat(_STARTS))
        return task.psychometric(_CELLS.assign(choice=share)), trace

    def _flow(
        self, feedback: np.ndarray, rows: np.ndarray, start: np.ndarray, duration: float
    ) -> np.ndarray:
        path = [start + np.zeros(rows.shape)]
        for _ in range(round(duration / _STEP)):
            x4 = path[-1]
            place = np.clip((x4 - self.grid[0]) / np.diff(self.grid)[0], 0, len(self.grid) - 1.001)
            low = place.astype(int)
            below, above = feedback[rows, low], feedback[rows, low + 1]
            target = below + (place - low) * (above - below)
            path.append(x4 - np.expm1(-_STEP / self.p.tau) * (target - x4))
        return np.array(path)
