"""Running trials of the circuit on either back end."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain
from math import prod
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_choice, check_count
from decisionbook.models.wong_wang.dynamics import PhasePlane, own_text, resting_state
from decisionbook.models.wong_wang.parameters import (
    DEFAULT_PRESET,
    POPULATIONS,
    Parameters,
    circuit_of,
)
from decisionbook.models.wong_wang.task import (
    Batch,
    Outcome,
    Start,
    count_slides,
    input_rates,
    last_slides,
    lead_slides,
    sampled_rates,
    step_times,
    traced_variables,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.fitted import Fitted
from decisionbook.runtime.parallel import count_workers, parallel_map
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.evidence import Samples
from decisionbook.trials.perturbations import Perturb, schedule
from decisionbook.trials.recorder import Recorder, check_memory
from decisionbook.trials.responses import Responder
from decisionbook.trials.stimuli import Stimulus, check_stimulus, trial_conditions
from decisionbook.trials.table import MAX_TRIALS, check_coherences
from decisionbook.trials.tasks import COHERENCES, ReactionTime, Task, task_for

STREAMED_ROWS = 2**18
_BATCH_TRIALS = 2048
_BATCH_CONDITIONS = 16
_SIZES = dict.fromkeys(POPULATIONS, 1)

State = Sequence[float] | Mapping[str, Any]


@dataclass(frozen=True)
class Recording:
    """Trials with their time courses, which are NaN once a trial has ended."""

    trials: pd.DataFrame  # the trial table
    time: np.ndarray  # s since stimulus onset
    rates: np.ndarray  # Hz over the read-out window: trials × time × pools
    gating: np.ndarray  # S: trials × time × pools


@cached_in_a_chapter
def simulate(
    parameters: Parameters | Fitted | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Any = None,
    sample_duration: float | None = None,
    task: Task | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    start: State | None = None,
    equations: str | None = None,
    constants: Mapping[str, Any] | None = None,
    seed: int = 0,
    backend: str | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from the circuit.

    Args:
        parameters: A `Parameters`, a fit, or a preset's name. `book` is the chapter's model.
        trials: How many, in all. By default 1,000, or one for each row of `samples`.
        coherence: Signed fractions, over which the trials are spread evenly.
        samples: In place of those, trials × samples of signed coherence, or a table with samples.
            NaN ends a trial early, and by default the choice is read as its last sample ends.
        sample_duration: Of each sample in an array, in s.
        task: `ReactionTime()`, which adds a column `rt` in s, or `FixedDuration()`. By default
            it is the preset's.
        stimulus: `stimulus(time, coherence)` replaces the steady motion by any two inputs in Hz,
            such as `Parameters.input_rates` gives. `time` is an array, in s from onset. It is on
            from the onset to the task's delay. If it draws random numbers, each trial gets a draw.
        perturb: A list of `Stimulate`, with amounts in Hz of stimulus, and `Silence`.
        start: (S1, S2) as the trial begins; or a dict of any variables. By default, rest.
            It takes the place of the lead in a preset's task.
        equations: Your own edit of `EQUATIONS`. It must define s1, s2, r1 and r2, and may use the
            names of `Parameters`, with their units. input1 and input2 are the stimulus, and t
            counts from its onset. Noise whose size depends on a variable is read as Stratonovich's.
        constants: Values for any other names in it, with units from Brian2.
        seed: Fixes all noise.
        backend: "fast" (Numba), which is the default; or "reference" (Brian2), which alone runs
            your own equations.
        jobs: How many cores to use; by default, all. It changes no result.

    >>> simulate("wong2006", trials=100, coherence=1.0)["choice"].unique().tolist()
    [1]
    """
    return run(None, **locals())


def record(
    parameters: Parameters | Fitted | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Any = None,
    sample_duration: float | None = None,
    task: Task | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    start: State | None = None,
    equations: str | None = None,
    constants: Mapping[str, Any] | None = None,
    seed: int = 0,
    backend: str | None = None,
    jobs: int | None = None,
) -> Recording:
    """The trials that `simulate` gives, with their time courses (16 bytes a trial and reading).

    The arguments are those of `simulate`, but there are 100 `trials` by default.

    >>> record(trials=3, coherence=0.128).rates.shape
    (3, 901, 2)
    """
    if trials is None and samples is None:
        trials = 100
    plan = _Plan(**locals())
    ((table, traces),) = plan.parts(record=True, rows_at_once=plan.trials)
    return Recording(table, plan.reading_times, traces[..., :2], traces[..., 2:4])


def stream(**arguments: Any) -> Iterator[pd.DataFrame]:
    """The table of `simulate` in consecutive parts, so that memory does not grow with `trials`."""
    return (table for table, _ in _Plan(**arguments).parts(False, STREAMED_ROWS))


def run(recorder: Recorder | None, **arguments: Any) -> pd.DataFrame:
    """`simulate`, given all of its arguments, with the activity handed to any `recorder`."""
    plan = _Plan(**arguments)
    if recorder is None:
        return next(plan.parts(False, plan.trials))[0]
    recorder.sample(plan.trials, plan.reading_times, _SIZES, "Hz")
    ((table, traces),) = plan.parts(True, plan.trials)
    every = slice(None)
    recorder.put(every, traces[..., :2])
    recorder.put_course("gating", every, traces[..., 2:4])
    for column, name in enumerate(traced_variables(plan.text)[2:], 4):
        recorder.put_own(name, traces[..., column])
    return table


def _start(p: Parameters, text: Any, given: State | None, time: float) -> Start:
    if text is None:
        rest = resting_state(p)
        state = {"s1": rest.gating, "s2": rest.gating}
    else:
        time = text.just_before(time)
        state = text.at_rest(time)
    if given is None and text is None:
        return Start(state, (rest.rate, rest.rate))
    state |= _named(given, list(state)) if given is not None else {}
    if text is None:
        rates = PhasePlane(p, mu0=0).rates([state["s1"], state["s2"]])
    else:
        rates = text.rates(state, (0, 0), time)
    return Start(state, (float(rates[0]), float(rates[1])))


def _named(given: State, variables: list[str]) -> dict[str, float]:
    try:
        named = given if isinstance(given, Mapping) else dict(zip(("s1", "s2"), given, strict=True))
        values = {name: float(value) for name, value in named.items()}
    except (TypeError, ValueError):
        raise InputError(f"start must be (S1, S2), or a dict of numbers, not {given!r}") from None
    for name, value in values.items():
        check_choice("variable", name, variables)
        if name in ("s1", "s2") and not 0 <= value <= 1:
            raise InputError(f"{name} must start from 0 to 1, not at {value:g}")
    return values


class _Plan:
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
        stimulus: Stimulus | None,
        perturb: Perturb,
        start: State | None,
        equations: str | None,
        constants: Mapping[str, Any] | None,
        seed: int,
        backend: str | None,
        jobs: int | None,
    ) -> None:
        self.parameters = p = circuit_of(parameters)
        self.samples = Samples.of(samples, sample_duration, coherence)
        if self.samples and stimulus is not None:
            raise InputError("samples take the place of a stimulus; give one of the two")
        task = (self.samples.task if self.samples else task_for)(p, task, start is not None)
        if trials is None:
            trials = len(self.samples.levels) if self.samples else 1000
        check_stimulus(stimulus, task)
        check_count("seed", seed, least=0)
        check_count("trials", trials, most=MAX_TRIALS)
        count_workers(jobs)
        if backend == "fast" and equations is not None:
            raise InputError("your own equations run in Brian2; leave out backend")
        self.backend = (
            ("fast" if equations is None else "reference") if backend is None else backend
        )
        check_backend(self.backend)
        self.task, self.seed, self.jobs = task, seed, jobs
        self.perturbed = perturbed = schedule(perturb, _SIZES, step_times(p, task))
        self.at_coherence = partial(input_rates, p, task, stimulus, perturbed)
        self.levels = self.samples.levels if self.samples else check_coherences(coherence)
        self.ends = last_slides(p, task, self.samples) if self.samples else None
        if stimulus is not None:
            self.levels = trial_conditions(self.at_coherence, self.levels, trials)
        each, extra = divmod(trials, len(self.levels))
        conditions = np.arange(len(self.levels) + 1)
        self.queued_before = each * conditions + np.minimum(conditions, extra)
        self.trials, self.size = trials, min(_BATCH_TRIALS, max(1, each) * _BATCH_CONDITIONS)
        self.silent = perturbed.silent[perturbed.level] if perturbed.silent.any() else None
        self.timed = isinstance(task, ReactionTime)
        self.lead = lead_slides(p, task)
        self.reading_times = (np.arange(count_slides(p, task) + 1) - self.lead) * p.slide_time
        self.text = own_text(p, equations, constants)
        self.start = _start(p, self.text, start, self.reading_times[0])
        if self.timed and start is None and (rate := max(self.start.rates)) >= p.threshold:
            raise InputError(f"threshold must be above the resting rate, {rate:.3g} Hz")

    def parts(self, record: bool, rows_at_once: int) -> Iterator[tuple[pd.DataFrame, np.ndarray]]:
        """Consecutive rows of the table, with their traces."""
        responder = Responder(self.parameters, self.task, self.seed)
        shape = (len(self.reading_times) * record, 2 + len(traced_variables(self.text)))
        if record:
            size = 4 * self.trials * prod(shape)
            check_memory((self.trials, *shape), size, "record fewer or shorter trials")
        unfinished: dict[int, Outcome] = {}
        for start in range(0, self.trials, rows_at_once):
            rows = np.arange(start, min(start + rows_at_once, self.trials))
            part, unfinished = self._outcomes(rows, unfinished, shape)
            yield self._table(rows, part, responder), part.traces

    def _outcomes(
        self, rows: np.ndarray, earlier: dict[int, Outcome], trace_shape: tuple[int, int]
    ) -> tuple[Outcome, dict[int, Outcome]]:
        """These rows' outcomes, and by number the batches that also hold other rows."""
        turn, condition = np.divmod(rows, len(self.levels))
        number, place = np.divmod(self.queued_before[condition] + turn, self.size)
        groups = pd.RangeIndex(len(rows)).groupby(number)
        new = [each for each in groups if each not in earlier]
        outcomes = _run(self._batches(new, trace_shape[0] > 0), len(new), self.backend, self.jobs)
        known = [(each, earlier[each]) for each in groups if each in earlier]
        traces, shared = np.empty((len(rows), *trace_shape), np.float32), {}
        whole = Outcome(np.empty(len(rows), np.int8), np.empty(len(rows), np.int32), traces)
        for each, outcome in chain(known, zip(new, outcomes, strict=True)):
            for array, part in zip(whole, outcome, strict=True):
                array[groups[each]] = part[place[groups[each]]]
            if len(groups[each]) < len(outcome.choice):
                shared[each] = outcome
        return whole, shared

    def _inputs(self, condition: int) -> np.ndarray:
        if not self.samples:
            return self.at_coherence(float(self.levels[condition]))
        return sampled_rates(self.parameters, self.task, self.samples, self.perturbed, condition)

    def _batches(self, numbers: list[int], record: bool) -> Iterator[Batch]:
        inputs = lru_cache(1)(self._inputs)
        for number in numbers:
            queued = np.arange(number * self.size, min((number + 1) * self.size, self.trials))
            levels = np.searchsorted(self.queued_before, queued, side="right") - 1
            present, condition = np.unique(levels, return_inverse=True)
            yield Batch(
                parameters=self.parameters,
                inputs=np.array([inputs(index) for index in present]),
                condition=condition,
                start=self.start,
                stop_at_threshold=self.timed,
                record=record,
                seed=derive_seed(self.seed, "batch", number, bits=63),
                lead=self.lead,
                silent=self.silent,
                text=self.text,
                ends=None if self.ends is None else self.ends[present],
            )

    def _table(self, rows: np.ndarray, outcome: Outcome, responder: Responder) -> pd.DataFrame:
        condition = rows % len(self.levels)
        time = (outcome.slides - self.lead) * self.parameters.slide_time
        table = responder.table(self.levels[condition], outcome.choice, time)
        return self.samples.added_to(table, condition) if self.samples else table


def _run(batches: Iterator[Batch], total: int, backend: str, jobs: int | None) -> Iterator[Outcome]:
    if backend == "fast":
        from decisionbook.models.wong_wang import kernel

        return parallel_map(kernel.run_batch, batches, jobs=jobs, total=total, label="wong-wang")
    return _run_in_brian(batches)


@never_in_a_study
def _run_in_brian(batches: Iterator[Batch]) -> Iterator[Outcome]:
    from decisionbook.models.wong_wang import reference

    return map(reference.run_batch, batches)  # serial: Brian2 has global state
