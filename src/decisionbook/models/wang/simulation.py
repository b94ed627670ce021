"""Running trials of the spiking network on either back end."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.models.wang.parameters import BIN, DEFAULT_PRESET, POOLS, PRESETS, Parameters
from decisionbook.models.wang.session import Session, plan_session
from decisionbook.models.wang.task import (
    Activity,
    Decision,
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
from decisionbook.trials.sessions import Consecutive
from decisionbook.trials.stimuli import Stimulus, check_stimulus
from decisionbook.trials.table import check_coherences
from decisionbook.trials.tasks import COHERENCES, Task, task_for


@dataclass(frozen=True)
class Recording:
    """One trial's time course, every 5 ms."""

    time: np.ndarray  # s since stimulus onset
    rates: np.ndarray  # Hz over the last 50 ms: time × POOLS
    gating: np.ndarray  # mean NMDA gate: time × the two selective pools
    decision_time: float  # s; when it reached the threshold, or NaN


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Any = None,
    sample_duration: float | None = None,
    task: Task | None = None,
    session: Consecutive | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from the network.

    Args:
        parameters: A `Parameters`, or a preset's name. `book` is the chapter's reconstruction.
        trials: How many, in all. By default 1,000, or one for each row of `samples`.
        coherence: Signed fractions, over which the trials are spread evenly.
        samples: In place of those, trials × samples of signed coherence, or a table with samples.
            NaN ends a trial early, and by default the choice is read as its last sample ends.
        sample_duration: Of each sample in an array, in s. The input changes only every 5 ms.
        task: `ReactionTime()`, which adds a column `rt` in s, or `FixedDuration()`. By default
            it is the preset's.
        session: With `Consecutive(pause)`, each trial starts where the last one ended. The
            coherences are then shuffled, unless there is one for each trial.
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


def run(recorder: Recorder | None, backend: str, jobs: int | None, **design: Any) -> pd.DataFrame:
    """`simulate`, with the spikes handed to any `recorder`."""
    session = plan_session(**design)
    if recorder:
        p = session.parameters
        sizes = dict(zip(POOLS, p.sizes, strict=True))
        recorder.count_spikes(len(session.conditions), step_times(p, session.task), sizes)
    decisions = _decisions(recorder, session, backend, jobs)
    if recorder:
        recorder.decision_times = decisions[:, 1].round(9)
    return session.table(decisions)


@cached_in_a_chapter
def _decisions(
    recorder: Recorder | None, session: Session, backend: str, jobs: int | None
) -> np.ndarray:
    decisions = np.empty((len(session.conditions), len(Decision._fields)))
    for row, (trial, activity) in enumerate(run_session(session, backend, jobs, bool(recorder))):
        decisions[row] = decision = decide(trial, activity.counts)
        if recorder:
            steps, units = activity.spikes.T
            recorder.put_spikes(row, steps, units, decision.bins * round(BIN / trial.parameters.dt))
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
    with _back_end(backend) as run_one:
        return as_recording(planned, run_one(planned))


def as_recording(trial: Trial, activity: Activity) -> Recording:
    decision = decide(trial, activity.counts)
    time = (np.arange(decision.bins) + 1 - trial.onset) * BIN
    rates = windowed_rates(trial.parameters, activity.counts[: decision.bins])
    return Recording(time, rates, activity.gating[: decision.bins], decision.time)


def run_session(
    session: Session, backend: str, jobs: int | None, keeps_spikes: bool = False
) -> Iterator[tuple[Trial, Activity]]:
    count_workers(jobs)
    total, trials = len(session.conditions), session.trials(keeps_spikes)
    if backend == "fast" and not session.consecutive:
        yield from parallel_map(_with_activity, trials, jobs=jobs, total=total, label="wang")
        return
    with _back_end(backend) as run_one, progress("wang", total) as bar:
        apart = ((trial, run_one(trial)) for trial in trials)  # serial: Brian2 has global state
        for pair in session.in_turn(run_one, keeps_spikes) if session.consecutive else apart:
            yield pair
            bar.update()


def _back_end(backend: str) -> AbstractContextManager[Callable[[Trial], Activity]]:
    check_backend(backend)
    return nullcontext(_run_fast) if backend == "fast" else _in_brian()


@never_in_a_study
@contextmanager
def _in_brian() -> Iterator[Callable[[Trial], Activity]]:
    from decisionbook.models.wang import reference
    from decisionbook.runtime.brian import workshop

    with workshop() as folder:
        yield lambda trial: reference.run_with_spikes(trial, folder)[0]


def _run_fast(trial: Trial) -> Activity:
    from decisionbook.models.wang import kernel

    return kernel.run(trial)


def _with_activity(trial: Trial) -> tuple[Trial, Activity]:
    return trial, _run_fast(trial)
