"""What is measured on the circuit's trials. What a circuit never does is NaN, and no error."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.analysis.psychometrics import fit_weibull, summarise
from decisionbook.errors import InputError
from decisionbook.models.wong_wang.dynamics import PhasePlane, resting_state
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.models.wong_wang.simulation import Recording, record, simulate
from decisionbook.trials.tasks import LEVELS, FixedDuration, ReactionTime, Task

EPOCH = 0.5  # s
LEAD = 1e-3  # of one pool's S over the other's, at which a state stands for a choice
MEMORY_TASK = FixedDuration(duration=1.0, delay=2.0)
_SAMPLE = 0.005  # s, between the stored rates of a recording


def timed(p: Parameters) -> Parameters:
    """A circuit that rests above its threshold has nothing to cross, and so never decides."""
    return p if resting_state(p).rate < p.threshold else p.replace(threshold=1e30)


def recordable(p: Parameters) -> Parameters:
    return p.replace(slide=_SAMPLE, window=max(p.window, _SAMPLE))


def reaction_times(p: Parameters, lead: float, each: int, seed: int) -> dict[str, pd.DataFrame]:
    """The table of `summarise`, and the Weibull fit."""
    task = ReactionTime(lead=lead)
    trials = simulate(timed(p), trials=each * len(LEVELS), coherence=LEVELS, task=task, seed=seed)
    return psychometrics(trials)


def psychometrics(trials: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"levels": summarise(trials), "weibull": pd.DataFrame([weibull_row(trials)])}


def by_reading(found: Mapping[str, Mapping[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Each kind of table, stacked over the readings that have it."""
    kinds = dict.fromkeys(kind for tables in found.values() for kind in tables)
    return {
        kind: pd.concat(t[kind].assign(reading=name) for name, t in found.items() if kind in t)
        for kind in kinds
    }


def from_onset(p: Parameters, task: Task, lead: float, **options: Any) -> Recording:
    """As `record`, after `lead` seconds of noise alone, which are left out."""
    whole = record(p, task=task.replace(lead=lead), **options)
    onset = np.searchsorted(whole.time, -1e-9)
    time = whole.time[onset:].round(9)
    courses = whole.rates[:, onset:], whole.gating[:, onset:]
    return Recording(whole.trials, time, *courses, whole.decision_time)


def delayed_responses(p: Parameters, lead: float, each: int, seed: int) -> dict[str, Any]:
    size = {"trials": each * len(LEVELS), "seed": seed}
    recording = from_onset(recordable(p), MEMORY_TASK, lead, coherence=LEVELS, **size)
    winner = first_to_cross(recording, timed(p).threshold, MEMORY_TASK.duration)
    return {
        "counts": count_remembered(recording, winner, p),
        "epochs": epoch_rates(recording.time, mean_by_level(recording, winner)),
    }


def weibull_row(trials: pd.DataFrame) -> dict[str, float]:
    try:
        fit = fit_weibull(trials, lapse=0)  # the paper's own formula
        found = [(fit.alpha, *fit.intervals["alpha"]), (fit.beta, *fit.intervals["beta"])]
    except InputError:
        found = 2 * [(np.nan, np.nan, np.nan)]
    return {
        name + end: value
        for name, values in zip(("alpha", "beta"), found, strict=True)
        for end, value in zip(("", "_low", "_high"), values, strict=True)
    }


def mean_of_most(rates: np.ndarray) -> np.ndarray:
    """The mean over running trials, for as long as half of them run."""
    running = np.isfinite(rates).sum(axis=0)
    return np.nansum(rates, axis=0) / np.where(running >= max(len(rates) / 2, 1), running, np.nan)


def first_to_cross(recording: Recording, threshold: float, until: float) -> np.ndarray:
    """The pool (0 or 1) that first reached threshold ahead of the other, or -1."""
    rates = recording.rates[:, recording.time <= until + 1e-9]
    one, two = rates[..., 0], rates[..., 1]
    crossed = (np.maximum(one, two) >= threshold) & (one != two)
    winner = rates[np.arange(len(rates)), crossed.argmax(axis=1)].argmax(axis=1)
    return np.where(crossed.any(axis=1), winner, -1)


def count_remembered(recording: Recording, winner: np.ndarray, p: Parameters) -> dict[str, int]:
    """A choice is remembered if the delay ends inside the basin of the winner's memory state."""
    at_rest = PhasePlane(p, mu0=0)
    decided = winner >= 0
    leads = np.array([point.s1 - point.s2 for point in at_rest.fixed_points()] + [0])
    lead = leads[at_rest.basins(recording.gating[decided, -1])] if decided.any() else np.empty(0)
    remembered = np.where(winner[decided] == 0, lead, -lead) > LEAD
    return {
        "trials": len(winner),
        "decided": int(decided.sum()),
        "remembered": int(remembered.sum()),
    }


def mean_by_level(recording: Recording, winner: np.ndarray) -> np.ndarray:
    """Levels × time × pools, over the trials that pool 1 won."""
    coherence = recording.trials["coherence"].to_numpy()
    return np.array(
        [mean_of_most(recording.rates[(winner == 0) & (coherence == c)]) for c in LEVELS]
    )


def epoch_rates(time: np.ndarray, rates: np.ndarray) -> pd.DataFrame:
    """From the rates of `mean_by_level`."""
    start = np.floor((time - 1e-9) / EPOCH) * EPOCH
    return pd.DataFrame(
        {"epoch": epoch, "coherence": level, "winner": pools[0], "loser": pools[1]}
        for epoch in np.unique(start[1:])
        for level, pools in zip(LEVELS, rates[:, start == epoch].mean(axis=1), strict=True)
    )
