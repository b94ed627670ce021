"""Running trials of the spiking network on either back end."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.models.wang.parameters import BIN, DEFAULT_PRESET, POOLS, PRESETS, Parameters
from decisionbook.models.wang.session import Session, plan_session
from decisionbook.models.wang.task import (
    Activity,
    Trial,
    decide,
    mean_inputs,
    perturbations,
    plan,
    step_times,
    windowed_rates,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.parallel import count_workers, parallel_map, progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.perturbations import Perturb
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.stimuli import Stimulus, check_stimulus
from decisionbook.trials.table import check_coherences
from decisionbook.trials.tasks import COHERENCES, Task, task_for


@dataclass(frozen=True)
class Recording:
    """One trial's time course, every 5 ms."""

    time: np.ndarray  # s since stimulus onset
    rates: np.ndarray  # Hz over the last 50 ms: time × POOLS
    gating: np.ndarray  # mean NMDA gate: time × the two selective pools


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    coherence: ArrayLike = COHERENCES,
    task: Task | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from the network.

    Args:
        parameters: A `Parameters`, or a preset's name. `book` is the chapter's reconstruction.
        trials: How many, in all.
        coherence: Signed fractions, over which the trials are spread evenly.
        task: `ReactionTime()`, which adds a column `rt` in s, or `FixedDuration()`. By default
            it is the preset's.
        stimulus: `stimulus(time, coherence)` replaces the steady motion by any two mean rates in
            Hz, such as `Parameters.input_rates` gives; the noise `sigma` is added from time 0.
            `time` is an array, in s from onset and 5 ms apart. It is on from the onset to the
            task's delay. If it draws random numbers, each trial gets a draw.
        perturb: A list of `Stimulate` and `Silence`. An amount gives each cell the mean drive of
            so many more input spikes a second, without their noise.
        seed: Fixes all noise.
        backend: "fast" (Numba) or "reference" (Brian2).
        jobs: How many cores to use; by default, all. It changes no result.

    >>> def backwards(time, coherence):
    ...     return Parameters().input_rates(-coherence)
    >>> simulate(trials=2, coherence=1.0, stimulus=backwards)["choice"].tolist()
    [-1, -1]
    """
    return run(None, **locals())


def run(
    recorder: Recorder | None,
    parameters: Parameters | str,
    trials: int,
    coherence: ArrayLike,
    task: Task | None,
    stimulus: Stimulus | None,
    perturb: Perturb,
    seed: int,
    backend: str,
    jobs: int | None,
) -> pd.DataFrame:
    """`simulate`, with the spikes handed to any `recorder`."""
    session = plan_session(parameters, trials, coherence, task, stimulus, perturb, seed)
    if recorder:
        p = session.parameters
        times = step_times(p, session.task)
        recorder.count_spikes(trials, times, dict(zip(POOLS, p.sizes, strict=True)))
    return session.table(*_decisions(recorder, session, backend, jobs))


@cached_in_a_chapter
def _decisions(
    recorder: Recorder | None, session: Session, backend: str, jobs: int | None
) -> np.ndarray:
    """Each trial's choice, and its time."""
    count = len(session.conditions)
    trials = session.trials(keeps_spikes=recorder is not None)
    decisions = np.empty((2, count))
    for row, (trial, activity) in enumerate(run_trials(trials, count, backend, jobs)):
        decisions[:, row] = decide(trial, activity.counts)
        if recorder:
            bins = len(as_recording(trial, activity).time)  # up to the choice
            steps, units = activity.spikes.T
            recorder.put_spikes(row, steps, units, bins * round(BIN / trial.parameters.dt))
    return decisions


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    coherence: float = 0.0,
    task: Task | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
) -> Recording:
    """One trial's population rates and NMDA gates, up to the choice.

    The arguments are those of `simulate`, with a single `coherence`. `record_pools` gives many
    trials, and `decisionbook.record` their spikes too.

    >>> bool(record(coherence=1.0).rates[-1, 0] >= 15)
    True
    """
    p, levels = resolve(parameters, PRESETS), check_coherences(coherence)
    task = task_for(p, task)
    check_stimulus(stimulus, task)
    if len(levels) != 1:
        raise InputError(f"a trial has one coherence, not {len(levels)}")
    means = mean_inputs(p, task, stimulus, float(levels[0]))
    planned = plan(p, task, levels[0], seed, means)._replace(
        perturbed=perturbations(p, task, perturb)
    )
    ((trial, activity),) = run_trials([planned], 1, backend, 1)
    return as_recording(trial, activity)


def as_recording(trial: Trial, activity: Activity) -> Recording:
    time = (np.arange(len(activity.counts)) + 1 - trial.onset) * BIN
    kept = ~(time > decide(trial, activity.counts)[1] + BIN / 2)
    return Recording(
        time[kept], windowed_rates(trial.parameters, activity.counts)[kept], activity.gating[kept]
    )


def run_trials(
    trials: Iterable[Trial], total: int, backend: str, jobs: int | None
) -> Iterator[tuple[Trial, Activity]]:
    check_backend(backend)
    count_workers(jobs)
    if backend == "fast":
        yield from parallel_map(_run_fast, trials, jobs=jobs, total=total, label="wang")
    else:
        yield from _run_in_brian(trials, total)


@never_in_a_study
def _run_in_brian(trials: Iterable[Trial], total: int) -> Iterator[tuple[Trial, Activity]]:
    from decisionbook.models.wang import reference
    from decisionbook.runtime.brian import workshop

    with workshop() as folder, progress("wang", total) as bar:  # serial: Brian2 has global state
        for trial in trials:
            yield trial, reference.run_with_spikes(trial, folder)[0]
            bar.update()


def _run_fast(trial: Trial) -> tuple[Trial, Activity]:
    from decisionbook.models.wang import kernel

    return trial, kernel.run(trial)
