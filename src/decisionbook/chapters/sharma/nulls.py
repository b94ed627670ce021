"""Sessions of models that lack one of the paper's mechanisms, where no parameter removes it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from decisionbook.models.sharma.parameters import Parameters
from decisionbook.models.sharma.simulation import Session, Stretch


class EarlySelection(Session):
    """The irrelevant feature is filtered out before it reaches pfc."""

    def __init__(self, p: Parameters, trials: int, coherence: ArrayLike | None, seed: int) -> None:
        super().__init__(p, trials, coherence, seed)
        motion = self.planned["context"] == "motion"
        self.inputs[:, 1:] *= np.column_stack([motion, ~motion])


class ChoiceOnly(Session):
    """The neurons on record are the read-out's, which carry the choice and nothing else."""

    def activity(
        self, backend: str, bin_steps: int, counted: int | None = None
    ) -> Iterator[Stretch]:
        from nengo.builder.ensemble import get_activities

        from decisionbook.models.sharma import reference

        p = self.parameters
        net = reference.network(p, self.seed, self.inputs)
        tuning = reference.build(net, p.dt).params[net.choice]
        for stretch in super().activity(backend, 0):
            choice = stretch.x4[:, bin_steps - 1 : p.stimulus_steps : bin_steps]
            rates = get_activities(tuning, net.choice, choice.reshape(-1, 1).astype(float))
            yield stretch._replace(counts=rates.reshape(*choice.shape, -1))


class NoNeurons(Session):
    """The equations themselves, whose gate is exact. There are no spikes to count."""

    def activity(
        self, backend: str, bin_steps: int, counted: int | None = None
    ) -> Iterator[Stretch]:
        from decisionbook.models.sharma import reference

        p = self.parameters
        drive = p.gain * reference.gate(delivered(self).reshape(-1, 3), p.gate_offset)
        # Without neurons to saturate, a `keep` over 1 would grow without limit.
        x4 = filtered(p, drive, p.tau, min(p.keep, 1)).reshape(len(self.inputs), -1)
        readout = x4 * (np.abs(x4) > p.min_intercept)
        yield Stretch(slice(0, len(x4)), readout, np.empty((len(x4), 0, 0)), x4)


def filtered(p: Parameters, signal: np.ndarray, tau: float, keep: float = 0) -> np.ndarray:
    """Through a synapse, which is also fed `keep` times its own output."""
    step = -np.expm1(-p.dt / tau)
    return lfilter([step], [1, step * (1 - keep) - 1], signal)


def delivered(session: Session) -> np.ndarray:
    """Context, motion and colour as they reach pfc through their synapses: trials × steps × 3."""
    from decisionbook.models.sharma import reference

    p = session.parameters
    shown = session.inputs[:, None] * reference.envelope(p)
    inputs = zip(shown.reshape(-1, 3).T, p.input_synapses, strict=True)
    return np.column_stack([filtered(p, x, tau) for x, tau in inputs]).reshape(shown.shape)
