"""One trial's inputs, what a back end records of it, and how the choice is read."""

from typing import NamedTuple

import numpy as np

from decisionbook.errors import InputError
from decisionbook.models.wang import parameters as cell
from decisionbook.models.wang.parameters import BIN, POOLS, WINDOW_BINS, Parameters
from decisionbook.runtime.seeds import generator
from decisionbook.trials.perturbations import UNPERTURBED, Perturb, Schedule, schedule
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


class Activity(NamedTuple):
    counts: np.ndarray  # spikes: bins × pools
    gating: np.ndarray  # mean NMDA gate at each bin's end: bins × the two selective pools
    voltages: np.ndarray  # mV, at the end
    spikes: np.ndarray  # (step, cell) of each, if they are kept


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


def plan(
    p: Parameters, task: Task, coherence: float, seed: int, means: np.ndarray | None = None
) -> Trial:
    """`means`, from `mean_inputs`, replace the steady motion. Its noise starts at the onset."""
    means = mean_inputs(p, task, None, coherence) if means is None else means
    settle, shown = round(p.settle / BIN), round(task.shown / BIN)
    onset = settle + len(means) - shown
    rng, hold = generator(seed, "trial"), round(cell.REDRAW / BIN)
    noise = np.repeat(rng.normal(0, p.sigma, (shown // hold + 1, 2)), hold, axis=0)[:shown]
    noisy = means + np.pad(noise, ((onset - settle, 0), (0, 0)))
    rates = np.full((onset + round(task.length / BIN), 4), p.background)
    rates[settle : onset + shown, :2] += np.maximum(noisy, 0)
    voltages = rng.uniform(cell.V_RESET, cell.V_THRESHOLD, p.neurons)
    return Trial(p, rates, voltages, onset, isinstance(task, ReactionTime), seed)


def windowed_rates(p: Parameters, counts: np.ndarray) -> np.ndarray:
    """Hz over the 50 ms up to each bin's end."""
    total = np.cumsum(np.pad(counts, ((WINDOW_BINS, 0), (0, 0))), axis=0)
    return (total[WINDOW_BINS:] - total[:-WINDOW_BINS]) / (p.sizes * WINDOW_BINS * BIN)


def decide(trial: Trial, counts: np.ndarray) -> tuple[int, float]:
    """The choice (0 if undecided) and its time after stimulus onset."""
    one, two = windowed_rates(trial.parameters, counts)[trial.onset :, :2].T
    if not trial.timed:
        return int(np.sign(one[-1] - two[-1])), np.nan
    over = np.flatnonzero((np.maximum(one, two) >= trial.parameters.threshold) & (one != two))
    return (int(np.sign(one - two)[over[0]]), (over[0] + 1) * BIN) if over.size else (0, np.nan)
