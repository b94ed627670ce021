"""Wang's tasks, run on the spiking network."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.analysis.psychometrics import summarise
from decisionbook.chapters.wang import published
from decisionbook.models.wang.parameters import BIN, Parameters
from decisionbook.models.wang.pools import record_pools
from decisionbook.models.wang.simulation import Recording, record, simulate
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.tasks import LEVELS, FixedDuration, ReactionTime

TIMED_TASK = ReactionTime(timeout=2)  # Fig. 5
MEMORY_TASK = FixedDuration(duration=1, delay=2)  # Fig. 2
REVERSAL_TASK = FixedDuration(duration=2, delay=2)  # Fig. 8
SHORT_DELAY = 0.5  # s, with which its claims were first run
FIRST_COHERENCE = 0.064
WINNER_LEVELS = (0.064, 0.128, 0.256, 0.512)
WEAK_LEVELS = (0.032, 0.064, 0.128, 0.256)  # Fig. 4
RAMP_TIMES = np.linspace(-0.15, 1, 47)  # s
WON = 30.0  # Hz: with w+ = 1.8, a pool that gets here stays the winner


def reaction_times(p: Parameters, each: int, seed: int) -> pd.DataFrame:
    p = p.replace(non_decision_time=0)
    return simulate(p, trials=each * len(LEVELS), coherence=LEVELS, task=TIMED_TASK, seed=seed)


def weakest_level(p: Parameters, trials: int, seed: int) -> pd.DataFrame:
    """As `reaction_times`, at 3.2% alone, where times vary most."""
    p = p.replace(non_decision_time=0)
    return simulate(p, trials=trials, coherence=LEVELS[1], task=TIMED_TASK, seed=seed)


def two_times(p: Parameters, each: int, seed: int) -> np.ndarray:
    """The mean time of correct trials in s, at the two coherences for which Wang's is known."""
    levels = list(published.DECISION_TIMES)
    table = simulate(p, trials=2 * each, coherence=levels, task=TIMED_TASK, seed=seed)
    return summarise(table)["rt_correct"].to_numpy(float)


def winners(p: Parameters, each: int, seed: int) -> pd.DataFrame:
    """Fig. 7B's two seconds of motion, cut short once a pool has won."""
    p, trials = p.replace(threshold=WON), each * len(WINNER_LEVELS)
    return simulate(p, trials=trials, coherence=WINNER_LEVELS, task=TIMED_TASK, seed=seed)


def guesses(p: Parameters, trials: int, seed: int) -> pd.DataFrame:
    """Fig. 3C: the `choice` at zero coherence (0 if a tie), and pool 1's `excess` of input spikes."""
    task = FixedDuration(duration=1)
    found = record_pools(p.replace(sigma=10), task=task, coherence=0, trials=trials, seed=seed)
    summed = BIN * found["stimulus"].sum("time").values
    choices = np.nan_to_num(found["choice"].values)
    return pd.DataFrame({"choice": choices, "excess": summed[:, 0] - summed[:, 1]})


def _ties_broken(coherence: ArrayLike, choices: ArrayLike, seed: int) -> pd.DataFrame:
    """Where the pools end level, a coin decides."""
    table = pd.DataFrame({"coherence": coherence, "choice": choices}, dtype=float)
    coins = generator(seed, "coins").choice([-1, 1], len(table))
    return table.fillna({"choice": pd.Series(coins)})


def choices_after(
    p: Parameters, duration: float, delay: float, each: int, seed: int
) -> pd.DataFrame:
    """Fig. 6: each trial's `coherence`, and its `choice` at the end of the delay."""
    task = FixedDuration(duration=duration, delay=delay)
    levels = LEVELS[1:]
    table = simulate(p, trials=each * len(levels), coherence=levels, task=task, seed=seed)
    return _ties_broken(table["coherence"], table["choice"], seed)


def choices_and_ramps(
    p: Parameters, each: int, seed: int, lopsided: bool = False
) -> dict[str, Any]:
    """Fig. 4: the `trials` as in `choices_after`, and the `ramps` of their first second."""

    def uneven(time: np.ndarray, coherence: float) -> tuple[float, float]:
        return p.mu0 * (1 + 2 * coherence), p.mu0 * (1 - coherence / 2)

    found = record_pools(
        p,
        task=FixedDuration(duration=2),
        coherence=WEAK_LEVELS,
        trials=each * len(WEAK_LEVELS),
        stimulus=uneven if lopsided else None,
        seed=seed,
    )
    trials = _ties_broken(found["coherence"].values, found["choice"].values, seed)
    rates = found["activity"].sel(time=RAMP_TIMES, method="nearest").values[..., :2]
    return {"trials": trials, "ramps": _mean_ramps(trials, rates)}


def _mean_ramps(trials: pd.DataFrame, rates: np.ndarray) -> pd.DataFrame:
    """The mean rates of the `chosen` and the `other` pool, by `coherence`, `choice` and `time`."""
    ramps = []
    for (coherence, choice), rows in trials.groupby(["coherence", "choice"]).indices.items():
        first, second = rates[rows].mean(axis=0).T
        chosen, other = (first, second) if choice == 1 else (second, first)
        columns = {"time": RAMP_TIMES, "chosen": chosen, "other": other}
        ramps.append(pd.DataFrame(columns).assign(coherence=coherence, choice=choice))
    return pd.concat(ramps, ignore_index=True)


def reversing(time: np.ndarray, when: float, strength: float) -> np.ndarray:
    """The signed coherence at each time, of motion that turns round."""
    return np.where(time < when, FIRST_COHERENCE, -strength)


def final_leads(p: Parameters, when: float, strength: float, trials: int, seed: int) -> np.ndarray:
    """The first direction's lead in Hz, though the motion reverses: trials × (short, whole delay)."""

    def stimulus(time: np.ndarray, _coherence: float) -> np.ndarray:
        return p.input_rates(reversing(time, when, strength))

    seeds = (derive_seed(seed, "trial", number, bits=63) for number in range(trials))
    read = [-1 - round((REVERSAL_TASK.delay - SHORT_DELAY) / BIN), -1]
    ends = np.array(
        [record(p, task=REVERSAL_TASK, stimulus=stimulus, seed=s).rates[read] for s in seeds]
    )
    return ends[..., 0] - ends[..., 1]


def recordings(
    p: Parameters, coherence: float, task: FixedDuration, trials: int, seed: int
) -> list[Recording]:
    def one(number: int) -> Recording:
        return record(p, coherence=coherence, task=task, seed=derive_seed(seed, number))

    return list(parallel_map(one, range(trials), total=trials, label="wang"))


def delayed_responses(p: Parameters, trials: int, seed: int) -> dict[str, np.ndarray]:
    """The `time`, and `rates` as trials × time × POOLS, at 51.2% coherence."""
    found = recordings(p, 0.512, MEMORY_TASK, trials, seed)
    return {"time": found[0].time.round(9), "rates": np.array([each.rates for each in found])}


def mean_rates(responses: dict[str, np.ndarray], start: float, end: float) -> np.ndarray:
    """Trials × POOLS, between two times."""
    time = responses["time"]
    return responses["rates"][:, (time > start) & (time <= end)].mean(axis=1)
