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
        for rows, readout, _ in super().activity(backend, 0):
            choice = readout[:, bin_steps - 1 : p.stimulus_steps : bin_steps]
            rates = get_activities(tuning, net.choice, choice.reshape(-1, 1).astype(float))
            yield rows, readout, rates.reshape(*choice.shape, -1)


class NoNeurons(Session):
    """The equations themselves, whose gate is exact. There are no spikes to count."""

    def activity(
        self, backend: str, bin_steps: int, counted: int | None = None
    ) -> Iterator[Stretch]:
        from decisionbook.models.sharma import reference

        p = self.parameters
        step = -np.expm1(-p.dt / p.tau)
        drive = p.gain * reference.gate(self.inputs[:, None] * reference.envelope(p))
        # Without neurons to saturate, a `keep` over 1 would grow without limit.
        x4 = lfilter([step], [1, step * (1 - min(p.keep, 1)) - 1], drive.ravel())
        yield slice(0, len(drive)), x4.reshape(drive.shape), np.empty((len(drive), 0, 0))
