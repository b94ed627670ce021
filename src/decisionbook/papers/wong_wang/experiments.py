"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from dataclasses import asdict
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import qmc

from decisionbook.analysis.psychometrics import fit_weibull, summarise
from decisionbook.analysis.roots import change_points
from decisionbook.papers.wong_wang import portraits
from decisionbook.papers.wong_wang.dynamics import PhasePlane
from decisionbook.papers.wong_wang.parameters import PRESETS, Parameters
from decisionbook.papers.wong_wang.simulation import Recording, record, simulate
from decisionbook.runtime.cache import cached
from decisionbook.runtime.results import Results
from decisionbook.runtime.run import Run
from decisionbook.trials.tasks import LEVELS, FixedDuration

PRINTED, APPENDIX = PRESETS["ayers2008"], PRESETS["wong2006"]
SEEDS = 5
SHOWN_LEVELS = (0.0, 0.128, 0.512)
MEMORY_TASK = FixedDuration(duration=1.0, delay=2.0)
EPOCH = 0.5  # s


@cached
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Results:
    """Reaction-time trials from several seeds, and under two other readings for comparison."""
    trials = len(LEVELS) * run.scale(paper=10_000, quick=1000)
    task = partial(simulate, trials=trials, coherence=LEVELS)
    seeds = [run.seed_for("behaviour", number) for number in range(SEEDS)]
    tables = [task(parameters, seed=seed) for seed in seeds]
    readings = {
        "printed": pd.concat(tables, ignore_index=True),
        "instantaneous": task(parameters.replace(window=0), seed=seeds[0]),
        "wong2006": task(APPENDIX, seed=seeds[0]),
        **{f"seed {number}": table for number, table in enumerate(tables)},
    }
    return {
        "levels": pd.concat(summarise(t).assign(reading=name) for name, t in readings.items()),
        "weibull": pd.DataFrame(_weibull_row(name, table) for name, table in readings.items()),
    }


def _weibull_row(reading: str, trials: pd.DataFrame) -> dict[str, object]:
    row = asdict(fit_weibull(trials))
    for name, (low, high) in row.pop("intervals").items():
        row |= {f"{name}_low": low, f"{name}_high": high}
    return {"reading": reading, **row}


@cached
def ramps(run: Run, parameters: Parameters = PRINTED) -> Results:
    """Rates on trials that pool 1 won, aligned to the stimulus and to the decision."""
    trials = len(SHOWN_LEVELS) * run.scale(paper=2000, quick=500)
    recording = record(
        parameters, trials=trials, coherence=SHOWN_LEVELS, seed=run.seed_for("ramps")
    )
    table, time = recording.trials, recording.time[recording.time <= 1.2]
    chose = table["choice"].fillna(0) == 1
    won = [recording.rates[chose & (table["coherence"] == level)] for level in SHOWN_LEVELS]
    return {
        "time": time,
        "threshold": parameters.threshold,
        "sample_rates": np.array([rates[:5, : len(time)] for rates in won]),
        "from_onset": np.array([_mean_of_most(rates[:, : len(time), 0]) for rates in won]),
        "to_decision": np.array(
            [_mean_of_most(_backwards(rates[..., 0], len(time))) for rates in won]
        ),
    }


def _backwards(rates: np.ndarray, length: int) -> np.ndarray:
    """Each trial from its last reading back."""
    index = np.isfinite(rates).sum(axis=1, keepdims=True) - 1 - np.arange(length)
    return np.where(index >= 0, np.take_along_axis(rates, np.maximum(index, 0), axis=1), np.nan)


def _mean_of_most(rates: np.ndarray) -> np.ndarray:
    """The mean over running trials, for as long as half of them run."""
    running = np.isfinite(rates).sum(axis=0)
    return np.nansum(rates, axis=0) / np.where(running >= len(rates) / 2, running, np.nan)


@cached
def planes(parameters: Parameters = PRINTED) -> Results:
    cases = {
        "rest": PhasePlane(parameters, mu0=0),
        "zero": PhasePlane(parameters, coherence=0),
        "weak": PhasePlane(parameters, coherence=0.064),
        "strong": PhasePlane(parameters, coherence=0.512),
        "full": PhasePlane(parameters, coherence=1),
        "strong2006": PhasePlane(APPENDIX, coherence=0.512),
        "full2006": PhasePlane(APPENDIX, coherence=1),
    }
    parts = (portraits.portrait(name, plane) for name, plane in cases.items())
    return {key: value for part in parts for key, value in part.items()}


@cached
def paths(run: Run, parameters: Parameters = PRINTED) -> Results:
    """The first trial that each pool won, at zero and at weak coherence."""
    results = {}
    for name, level in (("zero", 0), ("weak", 0.064)):
        task, seed = FixedDuration(duration=2), run.seed_for("paths", name)
        recording = record(parameters, trials=256, coherence=level, task=task, seed=seed)
        choice = recording.trials["choice"].fillna(0).to_numpy()
        firsts = [np.flatnonzero(choice == side)[:1] for side in (1, -1)]
        results[f"sample_{name}"] = recording.gating[np.concatenate(firsts)]
    return results


@cached
def bifurcations(parameters: Parameters = PRINTED) -> Results:
    """Fixed points against coherence and μ0, and a search for the report's critical coherence."""
    results: Results = {}
    for name, p in (("printed", parameters), ("wong2006", APPENDIX)):
        by_coherence, by_mu0 = partial(_at_coherence, p), partial(_at_mu0, p)
        results[f"{name}.coherence"] = portraits.branches(by_coherence, 1)
        results[f"{name}.mu0"] = portraits.branches(by_mu0, 100)
        results[f"{name}.mu0_points"] = portraits.bifurcation_points(by_mu0, 100)
    later_weight = PRESETS["wong2007"].j_ext
    readings = {
        "the printed values": parameters,
        "f = 1, as in 2006": parameters.replace(coherence_gain=1),
        "J_ext = 0.0011 nA/Hz, as in 2007": parameters.replace(j_ext=later_weight),
        "both of those": parameters.replace(coherence_gain=1, j_ext=later_weight),
        "the 2006 appendix's parameters": APPENDIX,
    }
    results["critical"] = pd.DataFrame(
        {"reading": name, "coherence": critical_coherence(p)} for name, p in readings.items()
    )
    return results


def _at_coherence(parameters: Parameters, coherence: float) -> PhasePlane:
    return PhasePlane(parameters, coherence=coherence)


def _at_mu0(parameters: Parameters, mu0: float) -> PhasePlane:
    return PhasePlane(parameters, mu0=mu0)


def critical_coherence(parameters: Parameters) -> float:
    """The coherence at which the wrong choice's attractor vanishes; NaN if it never does."""

    def can_err(coherence: float) -> bool:
        points = PhasePlane(parameters, coherence=coherence).fixed_points()
        return any(point.stable and point.s2 > point.s1 for point in points)

    return next(iter(change_points(can_err, np.linspace(0, 1, 41), 1e-6)), np.nan)


@cached
def basins(parameters: Parameters = PRINTED) -> Results:
    """The share of the unit square that flows to the correct attractor."""
    # The same evenly spread starts at every level, so that differences are not sampling noise.
    starts = qmc.Sobol(2, rng=0).random_base2(14)
    rows = []
    for name, p in (("printed", parameters), ("wong2006", APPENDIX)):
        for level in (*LEVELS, 1.0):
            plane = PhasePlane(p, coherence=level)
            correct = [i for i, point in enumerate(plane.fixed_points()) if point.s1 > point.s2]
            inside = np.isin(plane.basins(starts), correct)
            error = abs(inside[: len(inside) // 2].mean() - inside.mean())
            rows.append(
                {"reading": name, "coherence": level, "area": inside.mean(), "error": error}
            )
    return {"areas": pd.DataFrame(rows)}


@cached
def memory(run: Run, parameters: Parameters = PRINTED) -> Results:
    """The delayed response: a second of motion, and two without."""
    trials = len(LEVELS) * run.scale(paper=1000, quick=100)
    kept, epochs, traces = [], [], []
    for name, p in (("printed", parameters), ("wong2006", APPENDIX)):
        for number in range(SEEDS):
            seed = run.seed_for("memory", number)
            task = partial(record, trials=trials, coherence=LEVELS, task=MEMORY_TASK, seed=seed)
            # The same trials twice: a trailing window would move rate from epoch to epoch.
            windowed, unsmoothed = task(p), task(p.replace(window=p.slide))
            winner = _first_to_cross(windowed, p.threshold)
            kept.append({"reading": name, "seed": number, **_count_kept(windowed, winner, p)})
            for source, recording in ((name, unsmoothed), (f"{name}, windowed", windowed)):
                epochs.append(_epoch_rates(recording, winner).assign(reading=source, seed=number))
            if name == "printed":
                traces.append(_mean_by_level(windowed, winner))
    return {
        "time": windowed.time,
        "rates": np.mean(traces, axis=0),
        "kept": pd.DataFrame(kept),
        "epochs": pd.concat(epochs),
    }


def _first_to_cross(recording: Recording, threshold: float) -> np.ndarray:
    """The pool (0 or 1) that first reached threshold during the motion, or -1."""
    rates = recording.rates[:, recording.time <= MEMORY_TASK.duration + 1e-9]
    crossed = np.maximum(rates[..., 0], rates[..., 1]) >= threshold
    winner = rates[np.arange(len(rates)), crossed.argmax(axis=1)].argmax(axis=1)
    return np.where(crossed.any(axis=1), winner, -1)


def _count_kept(recording: Recording, winner: np.ndarray, p: Parameters) -> dict[str, int]:
    """Kept means that the delay ends inside the basin of the winner's memory state."""
    rest, decided = PhasePlane(p, mu0=0), winner >= 0
    leads = np.array([point.s1 - point.s2 for point in rest.fixed_points()] + [0])
    lead = leads[rest.basins(recording.gating[decided, -1])]
    kept = np.where(winner[decided] == 0, lead, -lead) > 1e-3
    return {"trials": len(winner), "decided": int(decided.sum()), "kept": int(kept.sum())}


def _mean_by_level(recording: Recording, winner: np.ndarray) -> np.ndarray:
    """Levels × time × pools, over the trials that pool 1 won."""
    coherence = recording.trials["coherence"].to_numpy()
    return np.array(
        [recording.rates[(winner == 0) & (coherence == c)].mean(axis=0) for c in LEVELS]
    )


def _epoch_rates(recording: Recording, winner: np.ndarray) -> pd.DataFrame:
    rates = _mean_by_level(recording, winner)
    start = np.floor((recording.time - 1e-9) / EPOCH) * EPOCH
    return pd.DataFrame(
        {"epoch": epoch, "coherence": level, "winner": pools[0], "loser": pools[1]}
        for epoch in np.unique(start[1:])
        for level, pools in zip(LEVELS, rates[:, start == epoch].mean(axis=1), strict=True)
    )
