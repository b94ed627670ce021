"""The pools' rates and inputs in many trials, which take far less memory than every cell's."""

from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from decisionbook.models.wang.parameters import BIN, DEFAULT_PRESET, POOLS, PRESETS, Parameters
from decisionbook.models.wang.session import Session, plan_session
from decisionbook.models.wang.simulation import as_recording, run_session
from decisionbook.models.wang.task import Decision, decide, step_times
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.parameters import resolve
from decisionbook.trials.perturbations import Perturb
from decisionbook.trials.provenance import attributes
from decisionbook.trials.recorder import check_memory, trial_labels
from decisionbook.trials.sessions import Consecutive
from decisionbook.trials.stimuli import Stimulus
from decisionbook.trials.tasks import COHERENCES, Task

_DIMENSIONS = ("trial", "time", "population")


def record_pools(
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
) -> Any:
    """The trials that `simulate` gives with the same arguments, and each pool's course in them.

    By default there are 10 `trials`, or one for each row of `samples`.

    Returns:
        An xarray `Dataset`, by `trial`, `time` (s, every 5 ms) and `population`. `activity` is the
        rate over the last 50 ms, and `stimulus` the input above the background in the last 5 ms,
        with its jitter. Both are in Hz, and NaN once a trial has ended. The trial table's columns
        label the trials, as does `decision_time`.

    >>> dict(record_pools(trials=2).sizes)
    {'trial': 2, 'time': 500, 'population': 4}
    """
    import xarray as xr

    if trials is None and samples is None:
        trials = 10
    evidence = coherence, samples, sample_duration
    planned = plan_session(parameters, trials, *evidence, task, session, stimulus, perturb, seed)
    p, steps = planned.parameters, round(BIN / planned.parameters.dt)
    time = (step_times(p, planned.task)[::steps] + BIN).round(9)
    shape = (len(planned.conditions), len(time), len(POOLS))
    check_memory(shape, 2 * prod(shape) * np.float32().itemsize, "record fewer trials")
    decisions, rates, inputs = _courses(planned, shape, backend, jobs)
    table = planned.table(decisions).assign(decision_time=decisions[:, 1].round(9))
    made_by: dict[str, Any] = {"parameters": resolve(parameters, PRESETS)}
    made_by |= {"task": planned.task, "session": session}
    made_by |= {"stimulus": stimulus, "perturb": perturb, "seed": seed, "backend": backend}
    in_hz = {"units": "Hz"}
    return xr.Dataset(
        {"activity": (_DIMENSIONS, rates, in_hz), "stimulus": (_DIMENSIONS, inputs, in_hz)},
        coords={
            "trial": np.arange(len(table)),
            "time": ("time", time, {"units": "s"}),
            "population": list(POOLS),
            **trial_labels(table),
        },
        attrs=attributes("wang", made_by),
    )


@cached_in_a_chapter
def _courses(
    session: Session, shape: tuple[int, int, int], backend: str, jobs: int | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    decisions = np.empty((len(session.conditions), len(Decision._fields)))
    rates = np.full(shape, np.nan, np.float32)
    inputs = rates.copy()
    for row, (trial, activity) in enumerate(run_session(session, backend, jobs)):
        decisions[row] = decide(trial, activity.counts)
        course = as_recording(trial, activity).rates
        rates[row, : len(course)] = course
        inputs[row, : len(course)] = trial.input_rates[: len(course)] - trial.parameters.background
    return decisions, rates, inputs
