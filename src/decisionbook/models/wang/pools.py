"""The pools' rates and inputs in many trials, which take far less memory than every cell's."""

from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from decisionbook.models.wang.parameters import BIN, DEFAULT_PRESET, POOLS, Parameters
from decisionbook.models.wang.session import Session, plan_session
from decisionbook.models.wang.simulation import as_recording, run_trials
from decisionbook.models.wang.task import decide
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.trials.perturbations import Perturb
from decisionbook.trials.recorder import check_memory, trial_labels
from decisionbook.trials.stimuli import Stimulus
from decisionbook.trials.tasks import COHERENCES, Task

_DIMENSIONS = ("trial", "time", "population")


def record_pools(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 10,
    coherence: ArrayLike = COHERENCES,
    task: Task | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> Any:
    """The trials that `simulate` gives with the same arguments, and each pool's course in them.

    Returns:
        An xarray `Dataset`, by `trial`, `time` (s, every 5 ms) and `population`. `activity` is the
        rate over the last 50 ms, and `stimulus` the input above the background in the last 5 ms,
        with its jitter. Both are in Hz, and NaN once a trial has ended. The trial table's columns
        label the trials.

    >>> dict(record_pools(trials=2).sizes)
    {'trial': 2, 'time': 500, 'population': 4}
    """
    import xarray as xr

    session = plan_session(parameters, trials, coherence, task, stimulus, perturb, seed)
    first = next(session.trials())
    time = ((np.arange(len(first.input_rates)) + 1 - first.onset) * BIN).round(9)
    shape = (trials, len(time), len(POOLS))
    check_memory(shape, 2 * prod(shape) * np.float32().itemsize, "record fewer trials")
    decisions, rates, inputs = _courses(session, shape, backend, jobs)
    in_hz = {"units": "Hz"}
    return xr.Dataset(
        {"activity": (_DIMENSIONS, rates, in_hz), "stimulus": (_DIMENSIONS, inputs, in_hz)},
        coords={
            "trial": np.arange(trials),
            "time": ("time", time, {"units": "s"}),
            "population": list(POOLS),
            **trial_labels(session.table(*decisions)),
        },
    )


@cached_in_a_chapter
def _courses(
    session: Session, shape: tuple[int, int, int], backend: str, jobs: int | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    count = len(session.conditions)
    decisions = np.empty((2, count))
    rates = np.full(shape, np.nan, np.float32)
    inputs = rates.copy()
    for row, (trial, activity) in enumerate(run_trials(session.trials(), count, backend, jobs)):
        decisions[:, row] = decide(trial, activity.counts)
        course = as_recording(trial, activity).rates
        rates[row, : len(course)] = course
        inputs[row, : len(course)] = trial.input_rates[: len(course)] - trial.parameters.background
    return decisions, rates, inputs
