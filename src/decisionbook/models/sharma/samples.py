"""Each trial's own motion and colour, for the spiking model and the trained network alike."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.models.sharma.task import FEATURES
from decisionbook.trials.evidence import Samples, as_columns
from decisionbook.trials.table import spread_evenly
from decisionbook.trials.tasks import check_rounding

Model = TypeVar("Model", bound=Any)


class ContextSamples:
    """The table's samples are those of the relevant feature, and `irrelevant_1` and on the other's."""

    def __init__(self, samples: Any, duration: float | None) -> None:
        if not (isinstance(samples, Mapping) and set(samples) == {*FEATURES, "context"}):
            raise InputError("samples must be a dict of motion, colour and context")
        motion, colour = (Samples(samples[name], duration) for name in FEATURES)
        if motion.columns.shape != colour.columns.shape:
            raise InputError("motion and colour must have the same numbers of trials and samples")
        # Trials × samples × features.
        self.evidence = np.stack([motion.sequences.evidence, colour.sequences.evidence], axis=-1)
        if np.isnan(self.evidence).any():
            raise InputError("this model's trials are all of one length; write 0 for no evidence")
        self.sample_duration = motion.sequences.duration
        self.levels = pd.DataFrame({"motion": motion.levels, "colour": colour.levels})
        self.levels.insert(0, "context", _contexts(samples["context"], len(self.levels)))

    @classmethod
    def of(cls, samples: Any, duration: float | None, has_levels: bool) -> "ContextSamples | None":
        if samples is None:
            if duration is not None:
                raise InputError("sample_duration needs samples; give both, or neither")
            return None
        if has_levels:
            raise InputError("samples take the place of coherence; give one of the two")
        return cls(samples, duration)

    def shown_to(self, p: Model) -> Model:
        """The same model, with a stimulus that lasts as long as the samples."""
        length = self.evidence.shape[1] * self.sample_duration
        check_rounding("a stimulus", length, round(length / p.dt) * p.dt, p.dt)
        return p.replace(duration=length)

    def plan(self, trials: int) -> tuple[pd.DataFrame, np.ndarray]:
        """As `task.plan`, with the samples' columns; and each trial's evidence."""
        rows = spread_evenly(trials, len(self.levels))
        planned, evidence = self.levels.iloc[rows].reset_index(drop=True), self.evidence[rows]
        is_motion = (planned["context"] == "motion").to_numpy()[:, None, None]
        relevant, other = np.moveaxis(np.where(is_motion, evidence, evidence[..., ::-1]), -1, 0)
        names = [f"irrelevant_{number + 1}" for number in range(other.shape[1])]
        columns = [as_columns(relevant, self.sample_duration), pd.DataFrame(other, columns=names)]
        return planned.join(columns), evidence


def _contexts(given: Any, trials: int) -> np.ndarray:
    contexts = np.asarray(given, dtype=object)
    if contexts.shape not in ((), (trials,)):
        raise InputError(
            f'context must be "motion" or "colour": once, or for each of {trials} trials'
        )
    for context in set(contexts.ravel()):
        check_choice("context", str(context), FEATURES)
    return np.broadcast_to(contexts, trials).astype(str)
