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


def sampled_rates(
    p: Parameters, task: Task, samples: Samples, perturbed: Schedule, row: int
) -> np.ndarray:
    """As `input_rates`, for one row of the `samples`."""
    times = step_times(p, task)
    middles = times + p.dt / 2
    shown = slice(*np.searchsorted(middles, [0, samples.ends[row]]))
    evidence = samples.at(row, middles[shown], bridged=GAP)
    rates = np.zeros((len(times), 2))
    rates[shown] = np.nan_to_num(p.input_rates(evidence).T, nan=p.gap_input)
    return _completed(p, rates, times, shown, perturbed)


def last_slides(p: Parameters, task: Task, samples: Samples) -> np.ndarray | None:
    """The reading at which each row's choice is forced, if it is."""
    if not isinstance(task, FixedDuration):
        return None
    slides = np.rint((samples.ends + task.delay) / p.slide_time).astype(int).clip(1)
    return np.minimum(lead_slides(p, task) + slides, count_slides(p, task))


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

    state: dict[str, float]  # s1, s2, and any other variable of a reader's own, in SI units
    rates: tuple[float, float]  # Hz, which fill the read-out's window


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
    ends: np.ndarray | None = None  # each condition's last reading, if they differ

    @property
    def traced(self) -> list[str]:
        return traced_variables(self.text)


def traced_variables(text: Any) -> list[str]:
    """Those whose courses follow the two rates' in a trace."""
    return ["s1", "s2", *(text.others if text else ())]


class Outcome(NamedTuple):
    choice: np.ndarray  # +1, -1, or 0 if undecided
    slides: np.ndarray  # readings of the window up to the choice
    traces: np.ndarray  # trials × readings × (r1, r2, *traced); empty unless recorded


def blank_outcome(batch: Batch) -> Outcome:
    """Every trial undecided, and every trace at its start at first and NaN after it."""
    trials = len(batch.condition)
    slides = batch.inputs.shape[1] // batch.parameters.steps_a_slide
    first = [*batch.start.rates, *(batch.start.state.get(name, np.nan) for name in batch.traced)]
    traces = np.full((trials, slides + 1 if batch.record else 0, len(first)), np.nan, np.float32)
    traces[:, :1] = first
    return Outcome(np.zeros(trials, np.int8), np.zeros(trials, np.int32), traces)
