"""Running trials of the spiking network on either back end."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.models.wang.parameters import BIN, DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.models.wang.task import (
    Activity,
    Stimulus,
    Trial,
    decide,
    mean_inputs,
    plan,
    windowed_rates,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import count_workers, parallel_map, progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.table import check_coherences, spread_evenly, trial_table
from decisionbook.trials.tasks import COHERENCES, DEFAULT_TASK, ReactionTime, Task, check_task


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
    task: Task = DEFAULT_TASK,
    stimulus: Stimulus | None = None,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table of `trials` rows, spread evenly over the signed fractions in `coherence`.

    `parameters` is a preset or its name. `task` is `ReactionTime()`, which adds a column `rt` in
    s, or `FixedDuration()`. `stimulus(time, coherence)` may replace the steady motion by any two
    mean rates in Hz, to which the noise `sigma` is added from time 0. It is called once for each
    entry of `coherence`, with an array of times in s, 5 ms apart. The delay of a `FixedDuration`
    is not among them, and gets no input. For a distractor there, make `duration` the whole trial,
    leave `delay` at 0, and have the stimulus return 0 once the motion has ended.

    `seed` fixes all noise. `backend` is "fast" (Numba) or "reference" (Brian2). `jobs` limits the
    cores in use, and changes no result.

    >>> def backwards(time, coherence):
    ...     return Parameters().input_rates(-coherence)
    >>> simulate(trials=2, coherence=1.0, stimulus=backwards)["choice"].tolist()
    [-1, -1]
    """
    p, levels = resolve(parameters, PRESETS), check_coherences(coherence)
    check_task(task)
    conditions = spread_evenly(trials, len(levels))
    means = cache(lambda index: mean_inputs(p, task, stimulus, float(levels[index])))
    planned = (
        plan(p, task, levels[index], derive_seed(seed, "trial", n, bits=63), means(index))
        for n, index in enumerate(conditions)
    )
    done = _run(planned, trials, backend, jobs)
    choice, time = np.array([decide(trial, activity.counts) for trial, activity in done]).T
    table = trial_table(levels[conditions], choice, seed)
    return (
        table.assign(rt=(time + p.non_decision_time).round(9))
        if isinstance(task, ReactionTime)
        else table
    )


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    coherence: float = 0.0,
    task: Task = DEFAULT_TASK,
    stimulus: Stimulus | None = None,
    seed: int = 0,
    backend: str = "fast",
) -> Recording:
    """One trial's population rates and NMDA gates, up to the choice.

    The arguments, `stimulus` too, are those of `simulate`, with a single `coherence`.

    >>> bool(record(coherence=1.0).rates[-1, 0] >= 15)
    True
    """
    p, levels = resolve(parameters, PRESETS), check_coherences(coherence)
    check_task(task)
    if len(levels) != 1:
        raise InputError(f"a trial has one coherence, not {len(levels)}")
    means = mean_inputs(p, task, stimulus, float(levels[0]))
    ((trial, activity),) = _run([plan(p, task, levels[0], seed, means)], 1, backend, 1)
    return as_recording(trial, activity)


def as_recording(trial: Trial, activity: Activity) -> Recording:
    time = (np.arange(len(activity.counts)) + 1 - trial.onset) * BIN
    kept = ~(time > decide(trial, activity.counts)[1] + BIN / 2)
    return Recording(
        time[kept], windowed_rates(trial.parameters, activity.counts)[kept], activity.gating[kept]
    )


def _run(
    trials: Iterable[Trial], total: int, backend: str, jobs: int | None
) -> Iterator[tuple[Trial, Activity]]:
    check_backend(backend)
    count_workers(jobs)
    if backend == "fast":
        yield from parallel_map(_run_fast, trials, jobs=jobs, total=total, label="wang")
        return
    from decisionbook.models.wang import reference
    from decisionbook.runtime.brian import workshop

    with workshop() as folder, progress("wang", total) as bar:  # serial: Brian2 has global state
        for trial in trials:
            yield trial, reference.run_with_spikes(trial, folder)[0]
            bar.update()


def _run_fast(trial: Trial) -> tuple[Trial, Activity]:
    from decisionbook.models.wang import kernel

    return trial, kernel.run(trial)
