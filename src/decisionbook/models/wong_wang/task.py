"""The input that a trial delivers to the circuit, and what a back end takes and gives back."""

from typing import Any, NamedTuple

import numpy as np

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.trials.evidence import Samples
from decisionbook.trials.perturbations import Schedule
from decisionbook.trials.samples import GAP
from decisionbook.trials.stimuli import Stimulus, delivered
from decisionbook.trials.tasks import FixedDuration, Task, check_rounding

MAX_STEPS = 20_000_000
RATES, NOISES = ("r1", "r2"), ("noise1", "noise2")
_NEVER = 2 * MAX_STEPS


def lead_slides(parameters: Parameters, task: Task) -> int:
    return round(task.lead / parameters.slide_time)


def count_slides(parameters: Parameters, task: Task) -> int:
    """How many times a trial's rates are read, at most."""
    length = task.length
    if (task.lead + length) / parameters.dt > MAX_STEPS:
        raise InputError(f"a trial of {length:g} s has over {MAX_STEPS:,} steps; shorten it")
    slides = int(length / parameters.slide_time + 1e-6)
    if not slides:
        raise InputError(f"a trial of {length:g} s ends before its rates are read; lengthen it")
    lead, step = lead_slides(parameters, task), parameters.slide_time
    check_rounding("a trial", length, slides * step, step)
    check_rounding("a lead", task.lead, lead * step, step)
    if parameters.window > parameters.dt:
        check_rounding("a window", parameters.window, parameters.slides_a_window * step, step)
    return lead + slides


def step_times(p: Parameters, task: Task) -> np.ndarray:
    """When each step starts, in s from the onset."""
    steps, lead = (count(p, task) * p.steps_a_slide for count in (count_slides, lead_slides))
    return (np.arange(steps) - lead) * p.dt


def input_rates(
    p: Parameters, task: Task, stimulus: Stimulus | None, perturbed: Schedule, coherence: float
) -> np.ndarray:
    """The stimulus, and any urgency and stimulation, in Hz, as steps × pools."""
    times = step_times(p, task)
    onset = lead_slides(p, task) * p.steps_a_slide
    shown = slice(onset, onset + round(task.shown / p.dt))
    if stimulus is None:
        rates = np.zeros((len(times), 2))
        rates[shown] = p.input_rates(coherence)
    else:
        rates = delivered(stimulus, coherence, task, times, shown)
    return _completed(p, rates, times, shown, perturbed)


def without_samples(p: Parameters, task: Task, perturbed: Schedule) -> np.ndarray:
    """As `input_rates`, for what trials with samples share. Urgency lasts as long as the task's stimulus."""
    times = step_times(p, task)
    shown = slice(*np.searchsorted(times + p.dt / 2, [0, task.shown]))
    return _completed(p, np.zeros((len(times), 2)), times, shown, perturbed)


class OwnInputs(NamedTuple):
    """What each trial gets on top of its condition's input. Each holds until the next starts."""

    starts: np.ndarray  # steps: trials × changes, rising, and the last one never comes
    rates: np.ndarray  # Hz: trials × changes × pools


def sampled_inputs(p: Parameters, task: Task, samples: Samples, rows: np.ndarray) -> OwnInputs:
    """A step has the input that is shown at its middle."""
    times, evidence = samples.changes(rows, bridged=GAP)
    rates = np.nan_to_num(np.moveaxis(p.input_rates(evidence), 0, -1), nan=p.gap_input)
    rates[times >= samples.ends[rows, None] - 1e-9] = 0
    steps = lead_slides(p, task) * p.steps_a_slide + np.ceil(times / p.dt - 0.5 - 1e-6)
    starts = np.pad(np.minimum(steps, _NEVER), ((0, 0), (0, 1)), constant_values=_NEVER)
    return OwnInputs(starts.astype(np.int64), np.pad(rates, ((0, 0), (0, 1), (0, 0))))


def last_slides(p: Parameters, task: Task, samples: Samples) -> np.ndarray | None:
    """The reading at which each row's choice is forced, if it is."""
    if not isinstance(task, FixedDuration):
        return None
    slides = np.rint((samples.ends + task.delay) / p.slide_time).astype(int).clip(1)
    return np.minimum(lead_slides(p, task) + slides, count_slides(p, task))


def slides_after(p: Parameters, task: Task) -> int:
    """For how many readings a trial runs on past the threshold."""
    if isinstance(task, FixedDuration):
        return 0
    slides = count_slides(p, task) - count_slides(p, task.replace(after=0))
    check_rounding("after", task.after, slides * p.slide_time, p.slide_time)
    return slides


def _completed(
    p: Parameters, rates: np.ndarray, times: np.ndarray, shown: slice, perturbed: Schedule
) -> np.ndarray:
    if p.urgency:
        rates[shown] += p.urgency_at(times[shown])[:, None]
    if perturbed.active:
        rates += perturbed.added[perturbed.level]
    p.check_step(rates.max())
    return rates


class Start(NamedTuple):
    """The state in which a trial begins."""

    state: dict[str, float]  # s1, s2 and the other variables; a reader's own are in SI units
    rates: tuple[float, ...]  # Hz, of those that are read, which fill the read-out's window
    spreads: dict[str, float]  # the SD that each of NOISES gets on top, if it is drawn anew


class Batch(NamedTuple):
    """Trials that run side by side."""

    parameters: Parameters
    inputs: np.ndarray  # Hz: conditions × steps × pools
    condition: np.ndarray  # a trial's index into `inputs`, ascending
    start: Start
    stop_at_threshold: bool
    record: bool
    seed: int
    lead: int = 0  # readings at which no choice is made yet
    silent: np.ndarray | None = None  # steps × pools
    text: Any = None  # a reader's own equations, as `own_equations.Text`
    ends: np.ndarray | None = None  # each trial's last reading, if they differ
    after: int = 0  # readings for which a trial runs on past the threshold
    own: OwnInputs | None = None
    race: tuple[str, ...] = RATES  # the first of these at the threshold is the choice

    @property
    def read(self) -> list[str]:
        return rates_read(self.race)

    @property
    def traced(self) -> list[str]:
        return traced_variables(self.text)

    def inputs_of(self, trial: int, steps: np.ndarray) -> np.ndarray:
        """All of one trial's, in Hz, at these steps."""
        shared = self.inputs[self.condition[trial], steps]
        if self.own is None:
            return shared
        latest = np.searchsorted(self.own.starts[trial], steps, side="right") - 1
        return shared + self.own.rates[trial, latest]  # before the first, that of the last: none


def rates_read(race: tuple[str, ...]) -> list[str]:
    """Those that are averaged over the window."""
    return list(dict.fromkeys([*RATES, *race]))


def traced_variables(text: Any) -> list[str]:
    """Those whose courses follow the rates' in a trace. Variables come before subexpressions."""
    others = sorted(text.others, key=lambda name: name not in text.variables) if text else []
    held = [name for name in RATES if text and name in text.variables]
    return ["s1", "s2", *held, *others]


class Outcome(NamedTuple):
    choice: np.ndarray  # the winner's number in the race, from 1; or 0 if undecided
    slides: np.ndarray  # readings of the window up to the choice
    final: np.ndarray  # as `choice`, the leader as the trial ends
    last: np.ndarray  # readings up to then
    end: np.ndarray  # trials × (*read, *the start's variables), then
    traces: np.ndarray  # trials × readings × (*read, *traced); empty unless recorded


def blank_outcome(batch: Batch) -> Outcome:
    """Every trial undecided, and every trace at its start at first and NaN after it."""
    trials, start = len(batch.condition), batch.start
    slides = batch.inputs.shape[1] // batch.parameters.steps_a_slide
    first = [*start.rates, *(start.state.get(name, np.nan) for name in batch.traced)]
    traces = np.full((trials, slides + 1 if batch.record else 0, len(first)), np.nan, np.float32)
    traces[:, :1] = first
    return Outcome(
        choice=np.zeros(trials, np.int8),
        slides=np.zeros(trials, np.int32),
        final=np.zeros(trials, np.int8),
        last=np.full(trials, slides - batch.after if batch.ends is None else batch.ends, np.int32),
        end=np.zeros((trials, len(start.rates) + len(start.state)), np.float32),
        traces=traces,
    )
