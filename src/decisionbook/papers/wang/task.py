"""One trial's inputs, what a back end records of it, and how the choice is read."""

from typing import NamedTuple

import numpy as np

from decisionbook.errors import InputError
from decisionbook.papers.wang import parameters as cell
from decisionbook.papers.wang.parameters import BIN, WINDOW_BINS, Parameters
from decisionbook.runtime.seeds import generator
from decisionbook.trials.tasks import ReactionTime, Task

_LONGEST = 100  # s


class Trial(NamedTuple):
    parameters: Parameters
    input_rates: np.ndarray  # Hz: bins × pools
    voltages: np.ndarray  # mV, at the start
    onset: int  # bins before the stimulus
    timed: bool
    seed: int
    arrivals: np.ndarray | None = None  # steps × cells, in place of the Poisson input


class Activity(NamedTuple):
    counts: np.ndarray  # spikes: bins × pools
    gating: np.ndarray  # mean NMDA gate at each bin's end: bins × the two selective pools
    voltages: np.ndarray  # mV, at the end


def plan(p: Parameters, task: Task, coherence: float, seed: int) -> Trial:
    timed = isinstance(task, ReactionTime)
    if not BIN <= task._length <= _LONGEST:
        raise InputError(f"a trial must last from {BIN} to {_LONGEST} s, not {task._length:g}")
    onset, shown = round((p.settle + task._lead) / BIN), round(task._shown / BIN)
    rng, hold = generator(seed, "trial"), round(cell.REDRAW / BIN)
    draws = rng.normal(
        p.mu0 * np.array([1 + coherence, 1 - coherence]), p.sigma, (shown // hold + 1, 2)
    )
    rates = np.full((onset + round(task._length / BIN), 4), p.background)
    rates[onset : onset + shown, :2] += np.repeat(np.maximum(draws, 0), hold, axis=0)[:shown]
    return Trial(
        p, rates, rng.uniform(cell.V_RESET, cell.V_THRESHOLD, p.neurons), onset, timed, seed
    )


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
