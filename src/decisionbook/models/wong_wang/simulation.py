"""Running trials of the circuit on either back end."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.wong_wang.dynamics import resting_state
from decisionbook.models.wong_wang.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.models.wong_wang.task import (
    Batch,
    Outcome,
    Stimulus,
    count_slides,
    input_currents,
    lead_slides,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import count_workers, parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.table import MAX_TRIALS, check_coherences, reward_lots, trial_table
from decisionbook.trials.tasks import COHERENCES, DEFAULT_TASK, ReactionTime, Task, check_task

STREAMED_ROWS = 2**18
_BATCH_TRIALS = 2048
_BATCH_CONDITIONS = 16
_MAX_TRACE_BYTES = 8e9


@dataclass(frozen=True)
class Recording:
    """Trials with their time courses, which are NaN once a trial has ended."""

    trials: pd.DataFrame  # the trial table
    time: np.ndarray  # s since stimulus onset
    rates: np.ndarray  # Hz over the read-out window: trials × time × pools
    gating: np.ndarray  # S: trials × time × pools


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

    `stimulus(time, coherence)` may replace the steady motion by any two inputs in Hz, such as
    `Parameters.input_rates` gives. It is called once for each entry of `coherence`, and `time` is
    an array of all the times, in s from onset. The delay of a `FixedDuration` is not among them,
    and gets no input. For a distractor there, make `duration` the whole trial, leave `delay` at 0,
    and have the stimulus return 0 once the motion has ended.

    `backend` is "fast" (Numba) or "reference" (Brian2). `jobs` limits the cores in use, and changes
    no result.

    >>> simulate("wong2006", trials=100, coherence=1.0)["choice"].unique().tolist()
    [1]
    """
    plan = _Plan(resolve(parameters, PRESETS), task, stimulus, trials, coherence, seed)
    return next(plan.run(backend, jobs, record=False, rows_at_once=trials)).trials


def stream(
    parameters: Parameters,
    *,
    task: Task,
    trials: int = 1000,
    coherence: ArrayLike = COHERENCES,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> Iterator[pd.DataFrame]:
    """The table of `simulate` in consecutive parts, so that memory does not grow with `trials`."""
    plan = _Plan(parameters, task, None, trials, coherence, seed)
    return (part.trials for part in plan.run(backend, jobs, False, STREAMED_ROWS))


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 100,
    coherence: ArrayLike = COHERENCES,
    task: Task = DEFAULT_TASK,
    stimulus: Stimulus | None = None,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> Recording:
    """The trials that `simulate` gives, with their time courses (16 bytes a trial and reading).

    `stimulus` is as for `simulate`: it gets an array of times, with none in the delay.

    >>> record(trials=3, coherence=0.128).rates.shape
    (3, 801, 2)
    """
    plan = _Plan(resolve(parameters, PRESETS), task, stimulus, trials, coherence, seed)
    return next(plan.run(backend, jobs, record=True, rows_at_once=trials))


class _Plan:
    """Checked input, cut into batches in a way that does not depend on the workers.

    The table's rows take the conditions in turn, but are run in a queue sorted by condition.
    """

    def __init__(
        self,
        parameters: Parameters,
        task: Task,
        stimulus: Stimulus | None,
        trials: int,
        coherence: ArrayLike,
        seed: int,
    ) -> None:
        check_task(task)
        if not (stimulus is None or callable(stimulus)):
            raise InputError("stimulus must be a function of (time, coherence)")
        check_count("seed", seed, least=0)
        self.parameters, self.task, self.seed = parameters, task, seed
        self.levels = check_coherences(coherence)
        check_count("trials", trials, most=MAX_TRIALS)
        each, extra = divmod(trials, len(self.levels))
        conditions = np.arange(len(self.levels) + 1)
        self.queued_before = each * conditions + np.minimum(conditions, extra)
        self.trials, self.size = trials, min(_BATCH_TRIALS, max(1, each) * _BATCH_CONDITIONS)
        self.currents = partial(input_currents, parameters, task, stimulus)
        self.timed = isinstance(task, ReactionTime)
        self.lead = lead_slides(parameters, task)
        self.rest = resting_state(parameters)
        if self.timed and self.rest.rate >= parameters.threshold:
            raise InputError(f"threshold must be above the resting rate, {self.rest.rate:.3g} Hz")

    def run(
        self, backend: str, jobs: int | None, record: bool, rows_at_once: int
    ) -> Iterator[Recording]:
        p, lots = self.parameters, reward_lots(self.seed)
        readings = count_slides(p, self.task) + 1 if record else 0
        if 16 * self.trials * readings > _MAX_TRACE_BYTES:
            raise InputError("these traces would take over 8 GB; record fewer or shorter trials")
        time = (np.arange(readings) - self.lead) * p.slide_time
        unfinished: dict[int, Outcome] = {}
        for start in range(0, self.trials, rows_at_once):
            rows = np.arange(start, min(start + rows_at_once, self.trials))
            part, unfinished = self._outcomes(rows, unfinished, readings, backend, jobs)
            table = self._table(rows, part, lots)
            yield Recording(table, time, part.traces[..., :2], part.traces[..., 2:])

    def _outcomes(
        self,
        rows: np.ndarray,
        earlier: dict[int, Outcome],
        readings: int,
        backend: str,
        jobs: int | None,
    ) -> tuple[Outcome, dict[int, Outcome]]:
        """These rows' outcomes, and by number the batches that also hold other rows."""
        turn, condition = np.divmod(rows, len(self.levels))
        number, place = np.divmod(self.queued_before[condition] + turn, self.size)
        groups = pd.RangeIndex(len(rows)).groupby(number)
        new = [each for each in groups if each not in earlier]
        outcomes = _run(self._batches(new, readings > 0), len(new), backend, jobs)
        known = [(each, earlier[each]) for each in groups if each in earlier]
        traces, shared = np.empty((len(rows), readings, 4), np.float32), {}
        whole = Outcome(np.empty(len(rows), np.int8), np.empty(len(rows), np.int32), traces)
        for each, outcome in chain(known, zip(new, outcomes, strict=True)):
            for array, part in zip(whole, outcome, strict=True):
                array[groups[each]] = part[place[groups[each]]]
            if len(groups[each]) < len(outcome.choice):
                shared[each] = outcome
        return whole, shared

    def _batches(self, numbers: list[int], record: bool) -> Iterator[Batch]:
        # A condition that spans batches keeps its stimulus, even a random one.
        currents = lru_cache(1)(lambda index: self.currents(float(self.levels[index])))
        for number in numbers:
            queued = np.arange(number * self.size, min((number + 1) * self.size, self.trials))
            levels = np.searchsorted(self.queued_before, queued, side="right") - 1
            present, condition = np.unique(levels, return_inverse=True)
            yield Batch(
                parameters=self.parameters,
                currents=np.array([currents(index) for index in present]),
                condition=condition,
                resting_gating=self.rest.gating,
                resting_rate=self.rest.rate,
                stop_at_threshold=self.timed,
                record=record,
                seed=derive_seed(self.seed, "batch", number, bits=63),
                lead=self.lead,
            )

    def _table(self, rows: np.ndarray, outcome: Outcome, lots: np.random.Generator) -> pd.DataFrame:
        p, coherence = self.parameters, self.levels[rows % len(self.levels)]
        table = trial_table(coherence, outcome.choice, lots)
        if self.timed:
            rt = (outcome.slides - self.lead) * p.slide_time + p.non_decision_time
            table["rt"] = np.where(outcome.choice == 0, np.nan, rt.round(9))
        return table


def _run(batches: Iterator[Batch], total: int, backend: str, jobs: int | None) -> Iterator[Outcome]:
    check_backend(backend)
    count_workers(jobs)
    if backend == "fast":
        from decisionbook.models.wong_wang import kernel

        return parallel_map(kernel.run_batch, batches, jobs=jobs, total=total, label="wong-wang")
    from decisionbook.models.wong_wang import reference

    return map(reference.run_batch, batches)  # serial: Brian2 has global state
