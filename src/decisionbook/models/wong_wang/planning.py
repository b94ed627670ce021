"""Checking what was asked for, and running its trials: side by side, or one after another."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import chain
from math import prod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.wong_wang.dynamics import own_text
from decisionbook.models.wong_wang.parameters import POPULATIONS, Parameters, circuit_of
from decisionbook.models.wong_wang.races import Race
from decisionbook.models.wong_wang.starting import State, start_of
from decisionbook.models.wong_wang.task import (
    Batch,
    Outcome,
    Start,
    count_slides,
    input_rates,
    last_slides,
    lead_slides,
    rates_read,
    sampled_inputs,
    slides_after,
    step_times,
    traced_variables,
    without_samples,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.fitted import Fitted
from decisionbook.runtime.parallel import count_workers, parallel_map, progress
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.evidence import Samples, count_trials
from decisionbook.trials.perturbations import Perturb, schedule
from decisionbook.trials.recorder import check_memory
from decisionbook.trials.responses import Responder
from decisionbook.trials.sessions import Consecutive, check_session, shuffled
from decisionbook.trials.stimuli import Stimulus, check_stimulus, trial_conditions
from decisionbook.trials.table import MAX_HELD_TRIALS, MAX_TRIALS, check_coherences
from decisionbook.trials.tasks import ReactionTime, Task, task_for

SIZES = dict.fromkeys(POPULATIONS, 1)
_BATCH_TRIALS = 2048
_BATCH_CONDITIONS = 16
_BATCH_IN_BRIAN = 128  # trials with samples, each of which has its input at every step


class Part(NamedTuple):
    """Consecutive rows of the table."""

    table: pd.DataFrame
    decision_times: np.ndarray  # s; NaN where no threshold was reached
    traces: np.ndarray  # as in an `Outcome`


class Plan:
    """Checked input, cut into batches in a way that does not depend on the workers.

    The table's rows take the conditions in turn, but are run in a queue sorted by condition.
    """

    def __init__(
        self,
        parameters: Parameters | Fitted | str,
        trials: int | None,
        coherence: ArrayLike,
        samples: Any,
        sample_duration: float | None,
        task: Task | None,
        session: Consecutive | None,
        stimulus: Stimulus | None,
        perturb: Perturb,
        start: State | None,
        equations: str | None,
        constants: Mapping[str, Any] | None,
        race: Sequence[str] | None,
        seed: int,
        backend: str | None,
        jobs: int | None,
    ) -> None:
        self.parameters = p = circuit_of(parameters)
        self.samples = Samples.of(samples, sample_duration, coherence, stimulus)
        task = (self.samples.task if self.samples else task_for)(p, task, start is not None)
        self.trials = count_trials(trials, self.samples)
        self.backend = "fast" if backend is None else backend
        check_session(session)
        check_count("seed", seed, least=0)
        check_count("trials", self.trials, most=MAX_HELD_TRIALS if session else MAX_TRIALS)
        check_backend(self.backend)
        count_workers(jobs)
        self.session, self.seed, self.jobs = session, seed, jobs
        self.first_lead = lead_slides(p, task)
        # In a session each trial's lead is the pause, and the task's own comes once before all.
        self.task = task = task.replace(lead=session.pause) if session else task
        check_stimulus(stimulus, task)
        self.perturbed = schedule(perturb, SIZES, step_times(p, task))
        self.at_coherence = partial(input_rates, p, task, stimulus, self.perturbed)
        self.levels = self._levels(coherence, stimulus)
        self.lead = lead_slides(p, task)
        self.reading_times = (np.arange(count_slides(p, task) + 1) - self.lead) * p.slide_time
        self.text = own_text(p, equations, constants)
        self.timed = isinstance(task, ReactionTime)
        self.race = Race(self.text, race, self.timed)
        self.read, self.traced = rates_read(self.race.names), traced_variables(self.text)
        self.start = start_of(p, self.text, start, self.read, self.reading_times[0])
        rate = max(self.start.rates[self.read.index(name)] for name in self.race.names[:2])
        if self.timed and start is None and rate >= p.threshold:
            raise InputError(f"threshold must be above the resting rate, {rate:.3g} Hz")

    def _levels(self, coherence: ArrayLike, stimulus: Stimulus | None) -> np.ndarray:
        if self.samples:
            shared = without_samples(self.parameters, self.task, self.perturbed)
            strongest = np.nanmax(self.parameters.input_rates(self.samples.sequences.evidence))
            self.parameters.check_step(shared.max() + max(strongest, self.parameters.gap_input))
            return self.samples.levels
        levels = check_coherences(coherence)
        if self.session:
            return shuffled(levels, self.trials, self.seed)
        return trial_conditions(self.at_coherence, levels, self.trials) if stimulus else levels

    def whole(self, record: bool) -> Part:
        return next(self.parts(record, self.trials))

    def parts(self, record: bool, rows_at_once: int) -> Iterator[Part]:
        responder = Responder(self.parameters, self.task, self.seed)
        if record:
            shape = (self.trials, len(self.reading_times), len(self.read) + len(self.traced))
            check_memory(shape, 4 * prod(shape), "record fewer or shorter trials")
        if self.session:
            whole = Outcome(*map(np.concatenate, zip(*self._in_turn(record), strict=True)))
            yield self._part(np.arange(self.trials), whole, responder)
            return
        unfinished: dict[int, Outcome] = {}
        for start in range(0, self.trials, rows_at_once):
            rows = np.arange(start, min(start + rows_at_once, self.trials))
            outcome, unfinished = self._side_by_side(rows, unfinished, record)
            yield self._part(rows, outcome, responder)

    def _side_by_side(
        self, rows: np.ndarray, earlier: dict[int, Outcome], record: bool
    ) -> tuple[Outcome, dict[int, Outcome]]:
        """These rows' outcomes, and by number the batches that also hold other rows."""
        queued_before, size = self._queue()
        turn, condition = np.divmod(rows, len(queued_before) - 1)
        number, place = np.divmod(queued_before[condition] + turn, size)
        groups = pd.RangeIndex(len(rows)).groupby(number)
        new = [each for each in groups if each not in earlier]
        outcomes = self._run(self._batches(new, record), len(new))
        known = [(each, earlier[each]) for each in groups if each in earlier]
        whole: list[np.ndarray] = []
        shared = {}
        for each, outcome in chain(known, zip(new, outcomes, strict=True)):
            whole = whole or [np.empty((len(rows), *a.shape[1:]), a.dtype) for a in outcome]
            for array, part in zip(whole, outcome, strict=True):
                array[groups[each]] = part[place[groups[each]]]
            if len(groups[each]) < len(outcome.choice):
                shared[each] = outcome
        return Outcome(*whole), shared

    def _queue(self) -> tuple[np.ndarray, int]:
        """How many trials come before each condition's, and a batch's size. Samples are one condition."""
        conditions = 1 if self.samples else len(self.levels)
        each, extra = divmod(self.trials, conditions)
        numbers = np.arange(conditions + 1)
        most = _BATCH_IN_BRIAN if self.samples and self.backend != "fast" else _BATCH_TRIALS
        size = min(most, max(1, each) * _BATCH_CONDITIONS)
        return each * numbers + np.minimum(numbers, extra), size

    def _batches(self, numbers: list[int], record: bool) -> Iterator[Batch]:
        inputs, (queued_before, size) = lru_cache(1)(self._inputs), self._queue()
        for number in numbers:
            queued = np.arange(number * size, min((number + 1) * size, self.trials))
            levels = np.searchsorted(queued_before, queued, side="right") - 1
            present, condition = np.unique(levels, return_inverse=True)
            shared = np.array([inputs(index) for index in present])
            yield self._batch(number, queued, shared, condition, record)

    def _inputs(self, condition: int) -> np.ndarray:
        if self.samples:
            return without_samples(self.parameters, self.task, self.perturbed)
        return self.at_coherence(float(self.levels[condition]))

    def _batch(
        self, number: int, rows: np.ndarray, inputs: np.ndarray, condition: np.ndarray, record: bool
    ) -> Batch:
        p, task, perturbed = self.parameters, self.task, self.perturbed
        batch = Batch(
            parameters=p,
            inputs=inputs,
            condition=condition,
            start=self.start,
            stop_at_threshold=self.timed,
            record=record,
            seed=derive_seed(self.seed, "batch", number, bits=63),
            lead=self.lead,
            silent=perturbed.silent[perturbed.level] if perturbed.silent.any() else None,
            text=self.text,
            after=slides_after(p, task),
            race=self.race.names,
        )
        if not self.samples:
            return batch
        rows, ends = rows % len(self.levels), last_slides(p, task, self.samples)
        own = sampled_inputs(p, task, self.samples, rows)
        return batch._replace(own=own, ends=None if ends is None else ends[rows])

    def _in_turn(self, record: bool) -> Iterator[Outcome]:
        """A session. Each trial is a batch of one, whose lead is the pause."""
        assert self.session
        p, alone = self.parameters, np.zeros(1, np.int64)
        fading = self.session.fading(np.arange(len(step_times(p, self.task))) * p.dt)[:, None]
        start, inhibition = self._after_the_first_lead(), 0.0
        with progress("wong-wang", self.trials) as bar:
            for row in range(self.trials):
                inputs = self._inputs(row % len(self.levels)) - inhibition * fading
                batch = self._batch(row, alone + row, inputs[None], alone, record)
                outcome = self._run_one(batch._replace(start=start))
                elapsed, chose = outcome.last[0] * p.slide_time, outcome.choice[0] > 0
                start = self._start_after(outcome)
                inhibition = self.session.next_inhibition(inhibition, elapsed, chose)
                bar.update()
                yield outcome

    def _after_the_first_lead(self) -> Start:
        if not self.first_lead:
            return self.start
        p, seed = self.parameters, derive_seed(self.seed, "lead", bits=63)
        nothing = np.zeros((1, self.first_lead * p.steps_a_slide, 2))
        batch = Batch(p, nothing, np.zeros(1, np.int64), self.start, True, False, seed)
        before = batch._replace(
            lead=self.first_lead + self.lead, text=self.text, race=self.race.names
        )
        return self._start_after(_back_end(self.backend, self.text)(before))

    def _start_after(self, outcome: Outcome) -> Start:
        rates, state = np.split(outcome.end[0].astype(float), [len(self.read)])
        return Start(dict(zip(self.start.state, state, strict=True)), tuple(rates), {})

    def _run_one(self, batch: Batch) -> Outcome:
        return _checked(self.backend, self.race, batch)

    def _run(self, batches: Iterable[Batch], total: int) -> Iterator[Outcome]:
        run = partial(_checked, self.backend, self.race)
        if self.backend != "fast":
            return map(run, batches)  # serial: Brian2 has global state
        return parallel_map(run, batches, jobs=self.jobs, total=total, label="wong-wang")

    def _part(self, rows: np.ndarray, outcome: Outcome, responder: Responder) -> Part:
        condition = rows % len(self.levels)
        time = (outcome.slides - self.lead) * self.parameters.slide_time
        choice, final = map(self.race.choices, (outcome.choice, outcome.final))
        table = self.race.named_in(responder.table(self.levels[condition], choice, time, final))
        table = self.samples.added_to(table, condition) if self.samples else table
        reached = self.timed & (outcome.choice > 0)
        return Part(table, np.where(reached, time.round(9), np.nan), outcome.traces)


def _checked(backend: str, race: Race, batch: Batch) -> Outcome:
    return race.check(batch, _back_end(backend, batch.text)(batch))


def _back_end(backend: str, text: Any) -> Any:
    if backend != "fast" or text:
        return _with_brian(backend)
    from decisionbook.models.wong_wang import kernel

    return kernel.run_batch


@never_in_a_study
def _with_brian(backend: str) -> Any:
    from decisionbook.models.wong_wang import own_kernel, reference

    return own_kernel.run_batch if backend == "fast" else reference.run_batch
