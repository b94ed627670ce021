"""One trial's inputs, what a back end records of it, and how the choice is read."""

from typing import Any, NamedTuple

import numpy as np

from decisionbook.errors import InputError
from decisionbook.models.wang import parameters as cell
from decisionbook.models.wang.parameters import BIN, POOLS, WINDOW_BINS, Parameters
from decisionbook.runtime.seeds import generator
from decisionbook.trials.evidence import Samples
from decisionbook.trials.perturbations import UNPERTURBED, Perturb, Schedule, schedule
from decisionbook.trials.samples import GAP
from decisionbook.trials.stimuli import Stimulus, delivered
from decisionbook.trials.tasks import ReactionTime, Task, check_rounding

_LONGEST = 100  # s
_MOST_STIMULATION = 100_000  # Hz; Euler steps stay stable well beyond it
_STRONGEST = 600  # Hz, as the largest mu0 gives at full coherence


class Trial(NamedTuple):
    parameters: Parameters
    input_rates: np.ndarray  # Hz: bins × pools
    voltages: np.ndarray  # mV, at the start
    onset: int  # bins before the stimulus
    timed: bool
    seed: int
    arrivals: np.ndarray | None = None  # steps × cells, in place of the Poisson input
    perturbed: Schedule = UNPERTURBED  # amounts are in Hz
    keeps_spikes: bool = False
    after: int = 0  # bins for which it runs on past the threshold
    carried: Any = None  # the `state` in which the same back end left the trial before
    hands_on: bool = False  # whether another trial will start from its own state


class Decision(NamedTuple):
    choice: int  # 0 if undecided
    time: float  # s after the onset; NaN without a threshold
    final: int  # the leader as the trial ends
    bins: int  # up to then


class Activity(NamedTuple):
    counts: np.ndarray  # spikes: bins × pools
    gating: np.ndarray  # mean NMDA gate at each bin's end: bins × the two selective pools
    voltages: np.ndarray  # mV, at the end
    spikes: np.ndarray  # (step, cell) of each, if they are kept
    state: Any = None  # as the trial ends, if it hands that on


def step_times(p: Parameters, task: Task) -> np.ndarray:
    """When each step of a trial starts, in s from the onset."""
    before = round(p.settle / BIN) + round(task.lead / BIN)
    steps = round(BIN / p.dt)
    return np.arange(-before * steps, round(task.length / BIN) * steps) * p.dt


def perturbations(p: Parameters, task: Task, perturb: Perturb) -> Schedule:
    found = schedule(perturb, dict(zip(POOLS, p.sizes, strict=True)), step_times(p, task))
    if ((found.added < -p.background) | (found.added > _MOST_STIMULATION)).any():
        raise InputError(
            f"a cell's stimulation must be from -{p.background:g} Hz, which cancels its "
            f"background, to {_MOST_STIMULATION:,} Hz"
        )
    return found


def mean_inputs(
    p: Parameters, task: Task, stimulus: Stimulus | None, coherence: float
) -> np.ndarray:
    """The two pools' mean stimulus in Hz, for each bin from the task's lead to the motion's end."""
    if not BIN <= task.length <= _LONGEST:
        raise InputError(f"a trial must last from {BIN} to {_LONGEST} s, not {task.length:g}")
    for name, asked in (("a lead", task.lead), ("a motion", task.shown), ("a trial", task.length)):
        check_rounding(name, asked, round(asked / BIN) * BIN, BIN)
    onset = round(task.lead / BIN)
    end = onset + round(task.shown / BIN)
    time = (np.arange(-onset, round(task.length / BIN)) * BIN).round(9)
    if stimulus is None:
        return np.outer(time[:end] >= 0, p.input_rates(coherence))
    means = delivered(stimulus, coherence, task, time, slice(onset, end))[:end]
    if not ((means >= 0) & (means <= _STRONGEST)).all():
        raise InputError(
            f"a stimulus is a rate of spikes, from 0 to {_STRONGEST} Hz; "
            f"at coherence {coherence:g} it spans {means.min():g} to {means.max():g}"
        )
    return means


def sampled_inputs(p: Parameters, task: Task, samples: Samples, row: int) -> np.ndarray:
    """As `mean_inputs`, for one row of the `samples`. It is NaN while none is shown."""
    duration = samples.sequences.duration
    if duration < BIN:
        raise InputError(f"this network's input changes every {BIN} s; give longer samples")
    onset = round(task.lead / BIN)
    middles = (np.arange(len(mean_inputs(p, task, None, 0))) - onset + 0.5) * BIN
    return p.input_rates(samples.at(row, middles, bridged=GAP)).T


def plan(
    p: Parameters, task: Task, coherence: float, seed: int, means: np.ndarray | None = None
) -> Trial:
    """`means`, from `mean_inputs`, replace the steady motion. Its noise starts at the onset."""
    means = mean_inputs(p, task, None, coherence) if means is None else means
    settle, shown = round(p.settle / BIN), round(task.shown / BIN)
    onset = settle + len(means) - shown
    deadline = shown
    if timed := isinstance(task, ReactionTime):
        deadline = round(task.timeout / BIN)
        check_rounding("after", task.after, (shown - deadline) * BIN, BIN)
    rng, hold = generator(seed, "trial"), round(cell.REDRAW / BIN)
    draws = rng.normal(0, p.sigma, (deadline // hold + 1, 2))
    voltages = rng.uniform(cell.V_RESET, cell.V_THRESHOLD, p.neurons)
    # The rest are drawn last, so that a trial which runs on is the same up to its choice.
    draws = np.vstack([draws, rng.normal(0, p.sigma, (shown // hold + 1 - len(draws), 2))])
    noisy = means + np.pad(np.repeat(draws, hold, axis=0)[:shown], ((onset - settle, 0), (0, 0)))
    rates = np.full((onset + round(task.length / BIN), 4), p.background)
    rates[settle : onset + shown, :2] += np.fmax(noisy, 0)
    return Trial(p, rates, voltages, onset, timed, seed, after=shown - deadline)


def windowed_rates(p: Parameters, counts: np.ndarray) -> np.ndarray:
    """Hz over the 50 ms up to each bin's end."""
    total = np.cumsum(np.pad(counts, ((WINDOW_BINS, 0), (0, 0))), axis=0)
    return (total[WINDOW_BINS:] - total[:-WINDOW_BINS]) / (p.sizes * WINDOW_BINS * BIN)


def spikes_to_decide(p: Parameters) -> int:
    """The fewest in a pool's window that `decide` takes for the threshold, with its rounding."""
    per_hz = p.sizes[0] * WINDOW_BINS * BIN
    least = int(p.threshold * per_hz)
    return least + int(least / per_hz < p.threshold)


def decide(trial: Trial, counts: np.ndarray) -> Decision:
    one, two = windowed_rates(trial.parameters, counts)[:, :2].T
    leader = np.sign(one - two).astype(int)
    if not trial.timed:
        return Decision(leader[-1], np.nan, leader[-1], len(counts))
    deadline = len(trial.input_rates) - trial.after
    is_over = (np.maximum(one, two) >= trial.parameters.threshold) & (leader != 0)
    for first in trial.onset + np.flatnonzero(is_over[trial.onset : deadline])[:1]:
        time, last = (first + 1 - trial.onset) * BIN, first + trial.after
        return Decision(leader[first], time, leader[last], last + 1)
    return Decision(0, np.nan, 0, deadline)
