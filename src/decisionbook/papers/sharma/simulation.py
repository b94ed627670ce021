"""Running a session of consecutive trials on either back end."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.papers.sharma import task
from decisionbook.papers.sharma.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import count_workers, progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator


class Chunk(NamedTuple):
    """Some consecutive trials of a session. Times run on through the delay."""

    trials: pd.DataFrame
    counts: np.ndarray  # pfc's spikes: trials × neurons × bins
    readout: np.ndarray  # the decoded choice: trials × steps


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    coherence: ArrayLike | None = None,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table of one network's consecutive trials, spread evenly over the conditions.

    `coherence` replaces the paper's levels of both features. `seed` draws the network too.
    A session is never cut up, since one trial can affect the next, so it uses one core.
    """
    count_workers(jobs)
    return Session(resolve(parameters, PRESETS), trials, coherence, seed).run(backend)[0]


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    coherence: ArrayLike | None = None,
    seed: int = 0,
    backend: str = "fast",
    bin_width: float = 0.01,
) -> Iterator[Chunk]:
    """The trials of `simulate` with their spikes, a chunk at a time, so that memory stays flat."""
    p = resolve(parameters, PRESETS)
    if not p.dt <= bin_width <= 0.5:
        raise InputError(f"bin_width must be from dt to 0.5 s, not {bin_width}")
    check_backend(backend)
    return Session(p, trials, coherence, seed).chunks(backend, round(bin_width / p.dt))


class Session:
    """A network, and the stimuli and lapses of its trials."""

    def __init__(self, p: Parameters, trials: int, coherence: ArrayLike | None, seed: int) -> None:
        levels = (task.MOTION, task.COLOUR) if coherence is None else (coherence, coherence)
        self.parameters, self.seed = p, seed
        self.planned = task.plan(trials, *levels, seed)
        rng = generator(seed, "noise")
        seen = self.planned[list(task.FEATURES)].to_numpy() + rng.normal(0, p.noise, (trials, 2))
        cue = np.where(self.planned["context"] == "motion", p.cue, -p.cue)
        self.inputs = np.column_stack([cue, p.input_scale * seen])
        self.guesses = rng.choice([-1, 1], trials) * (rng.random(trials) < p.lapse)

    def run(self, backend: str = "fast") -> tuple[pd.DataFrame, np.ndarray]:
        """The trial table, and the read-out 0.1 s into each delay and at its end."""
        p, choices, held = self.parameters, [], []
        early = min(p._stimulus_steps + round(0.1 / p.dt), p._trial_steps) - 1
        for _, choice, (readout, _) in self._activity(backend, 0):
            choices.append(choice)
            held.append(readout[:, [early, -1]])
        return task.score(self.planned, np.concatenate(choices), self.seed), np.concatenate(held)

    def chunks(self, backend: str, bin_steps: int) -> Iterator[Chunk]:
        # Scored as if every choice were +1, to fix the correct side once for the whole session.
        template = task.score(self.planned, np.ones(len(self.planned)), self.seed)
        for rows, choice, (readout, counts) in self._activity(backend, bin_steps):
            table = template.iloc[rows]
            chosen = table["choice"].where(choice != 0) * choice
            correct = ((chosen == 1) == (table["correct"] == 1)).astype("Int64")
            yield Chunk(
                table.assign(choice=chosen, correct=correct), counts.swapaxes(1, 2), readout
            )

    def _activity(
        self, backend: str, bin_steps: int
    ) -> Iterator[tuple[slice, np.ndarray, tuple[np.ndarray, np.ndarray]]]:
        check_backend(backend)
        from decisionbook.papers.sharma import kernel, model

        p, rows = self.parameters, slice(0, 0)
        run = kernel.run if backend == "fast" else model.run
        with progress("sharma", len(self.inputs)) as bar:
            for activity in run(p, self.seed, self.inputs, bin_steps):
                rows = slice(rows.stop, rows.stop + len(activity.readout))
                read = np.sign(activity.readout[:, p._stimulus_steps - 1]).astype(int)
                yield rows, np.where(self.guesses[rows] != 0, self.guesses[rows], read), activity
                bar.update(len(read))
