"""Running trials of diffusion."""

from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.diffusion.parameters import (
    DEFAULT_PRESET,
    POPULATIONS,
    PRESETS,
    Parameters,
)
from decisionbook.models.diffusion.reference import Constants, Steps
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.fitted import Fitted
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator
from decisionbook.trials.evidence import Samples, count_trials, felt
from decisionbook.trials.perturbations import Perturb, schedule
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.responses import Responder
from decisionbook.trials.table import check_coherences, spread_evenly
from decisionbook.trials.tasks import COHERENCES, FixedDuration, Task, check_rounding, task_for

_SIZES = dict.fromkeys(POPULATIONS, 1)
_MOST_STEPS = 2_000_000
_PATH_VALUES = 4_000_000  # of trials that run together, so that recording them takes little more


def simulate(
    parameters: Parameters | Fitted | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Any = None,
    sample_duration: float | None = None,
    task: Task | None = None,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from diffusion with unit noise.

    Args:
        parameters: A `Parameters`, a fit, "gddm" or "ddm". There is no preset `book`.
        trials: How many, in all. By default 1,000, or one for each row of `samples`.
        coherence: Signed fractions, over which the trials are spread evenly.
        samples: In place of those, trials × samples of signed coherence, or a table with samples.
            Noise comes only with a sample, and by default the choice is read as the last one ends.
        sample_duration: Of each sample in an array, in s.
        task: `ReactionTime()`, or `FixedDuration()`, in which a bound still settles the choice.
        perturb: A list of `Stimulate`, which adds to the drift in 1/s, and `Silence`.
        seed: Fixes all noise.
        backend: "fast" (Numba), or "reference", which is the same code in plain Python.
        jobs: How many cores to use; by default, all. It changes no result.

    >>> simulate("ddm", trials=100, coherence=1.0)["choice"].unique().tolist()
    [1]
    """
    return run(None, **locals())


def run(
    recorder: Recorder | None,
    parameters: Parameters | Fitted | str,
    trials: int | None,
    coherence: ArrayLike,
    samples: Any,
    sample_duration: float | None,
    task: Task | None,
    perturb: Perturb,
    seed: int,
    backend: str,
    jobs: int | None,
) -> pd.DataFrame:
    """`simulate`, with the paths handed to any `recorder`."""
    check_count("seed", seed, least=0)
    check_backend(backend)
    p = _diffusion_of(parameters)
    sampled = Samples.of(samples, sample_duration, coherence)
    task = sampled.task(p, task) if sampled else task_for(p, task)
    levels = sampled.levels if sampled else check_coherences(coherence)
    trials = count_trials(trials, sampled)
    condition = spread_evenly(trials, len(levels))
    design = _Design(p, task, perturb, sampled, levels)
    if recorder:
        recorder.sample(trials, design.times, _SIZES, "")
    module = import_module(f"{__package__}.{'kernel' if backend == 'fast' else 'reference'}")

    def run_batch(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        choice, time = np.zeros(len(rows), np.int64), np.zeros(len(rows))
        paths = np.full((len(rows), len(design.times) if recorder else 0), np.nan, np.float32)
        paths[:, :1] = design.constants.start
        steps = design.steps(condition[rows[0]])
        rng = generator(seed, "diffusion", int(rows[0]))
        module.run_trials(design.constants, steps, rng, choice, time, paths)
        return choice, time, paths

    batches = _batches(trials, len(levels), max(1, _PATH_VALUES // len(design.times)))
    outcomes = parallel_map(run_batch, batches, jobs=jobs, total=len(batches), label="diffusion")
    choices, times = np.zeros(trials, np.int64), np.zeros(trials)
    for rows, (choice, time, paths) in zip(batches, outcomes, strict=True):
        choices[rows] = choice
        times[rows] = time
        if recorder:
            recorder.put(rows, paths[..., None])
    if recorder and not isinstance(task, FixedDuration):
        recorder.decision_times = np.where(choices, times.round(9), np.nan)
    table = Responder(p, task, seed).table(levels[condition], choices, times)
    return sampled.added_to(table, condition) if sampled else table


def _diffusion_of(given: Parameters | Fitted | str) -> Parameters:
    if not isinstance(given, Fitted):
        return resolve(given, PRESETS)
    if given.model not in PRESETS:
        raise InputError(f"this is a fit of {given.model}, and not of diffusion")
    return given.as_parameters()


def _batches(trials: int, conditions: int, size: int) -> list[np.ndarray]:
    """Rows of the table, each batch of one condition."""
    by_condition = (np.arange(first, trials, conditions) for first in range(conditions))
    return [rows[at : at + size] for rows in by_condition for at in range(0, len(rows), size)]


class _Design:
    """What the trials of each condition meet."""

    def __init__(
        self, p: Parameters, task: Task, perturb: Perturb, sampled: Samples | None, levels: Any
    ) -> None:
        _check_task(p, task)
        count = round(task.length / p.dt)
        check_rounding("a trial", task.length, count * p.dt, p.dt)
        self._p = p
        self._task = task
        self._sampled = sampled
        self._levels = levels
        self.times = p.dt * np.arange(count + 1)
        self._added, self._silent = schedule(perturb, _SIZES, self.times[:-1]).by_step(count, 1)
        self._bound = np.full(count + 1, np.inf)
        if p.bound is not None:
            self._bound = p.bound * np.exp(-p.collapse * self.times)
        start = p.bias * (p.bound or 1)
        forced = isinstance(task, FixedDuration)
        self.constants = Constants(start, p.leak, p.drift_sd, p.shift, p.dt, forced)

    def steps(self, condition: int) -> Steps:
        p, task = self._p, self._task
        middles = self.times[:-1] + p.dt / 2
        if self._sampled:
            if isinstance(task, FixedDuration):
                middles = middles[middles < self._sampled.ends[condition] + task.delay]
            evidence = self._sampled.at(condition, middles)
        else:
            evidence = np.where(middles < task.shown, self._levels[condition], np.nan)
        count = len(evidence)
        return Steps(
            drift=p.drift * felt(np.nan_to_num(evidence), p.exponent) + self._added[:count, 0],
            shown=~np.isnan(evidence),
            silent=self._silent[:count, 0].copy(),
            bound=self._bound[: count + 1],
        )


def _check_task(p: Parameters, task: Task) -> None:
    if task.lead or task.stimulus_in_lead:
        raise InputError("diffusion starts at the onset, and takes no lead; leave that out")
    if task.length / p.dt > _MOST_STEPS:
        raise InputError(f"a trial of {task.length:g} s has over {_MOST_STEPS:,} steps; shorten it")
    if isinstance(task, FixedDuration):
        return
    if task.after:
        raise InputError("diffusion ends at its bound, and cannot run on; leave out after")
    if p.bound is None:
        raise InputError("without a bound there are no reaction times; give a FixedDuration")
    if p.shift:
        raise InputError("shift moves only a forced choice; give a FixedDuration, or use bias")
