"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Mapping
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy.stats import qmc

from decisionbook.analysis import portraits
from decisionbook.analysis.psychometrics import summarise
from decisionbook.analysis.roots import change_points
from decisionbook.chapters.wong_wang import measures
from decisionbook.chapters.wong_wang.readings import (
    APPENDIX,
    COIN,
    NO_EXCITATION,
    REPORT,
    as_printed,
    diffusion_trials,
)
from decisionbook.chapters.wong_wang.results import (
    Basins,
    Behaviour,
    Bifurcations,
    Branches,
    Memory,
    Paths,
    Planes,
    Ramps,
)
from decisionbook.models.wong_wang.dynamics import PhasePlane, resting_state
from decisionbook.models.wong_wang.parameters import PRESETS, Parameters
from decisionbook.models.wong_wang.simulation import record, simulate
from decisionbook.runtime.cache import cached
from decisionbook.runtime.run import Run
from decisionbook.trials.tasks import LEVELS, FixedDuration

SEEDS = 5
SHOWN_LEVELS = (0.0, 0.128, 0.512)
MEMORY_TASK = FixedDuration(duration=1.0, delay=2.0)
_READING = 0.005  # s, between the stored rates of a recording


def _circuits(printed: Parameters) -> dict[str, Parameters]:
    return {"printed": printed, "wong2006": APPENDIX, "no excitation": NO_EXCITATION}


def _timed(p: Parameters) -> Parameters:
    """A circuit that rests above its threshold has nothing to cross, and so never decides."""
    return p if resting_state(p).rate < p.threshold else p.replace(threshold=1e30)


def _recordable(p: Parameters) -> Parameters:
    return p.replace(slide=_READING, window=max(p.window, _READING))


@cached
def behaviour(run: Run, parameters: Parameters = REPORT) -> Behaviour:
    """Reaction-time trials: from several seeds for the two readings that earn verdicts."""
    each = run.scale(paper=10_000, quick=1000)
    seeds = [run.seed_for("behaviour", number) for number in range(SEEDS)]

    def task(p: Parameters, count: int) -> list[pd.DataFrame]:
        trials = partial(simulate, _timed(p), trials=each * len(LEVELS), coherence=LEVELS)
        return [trials(seed=seed) for seed in seeds[:count]]

    tables = {
        "printed": task(as_printed(parameters), SEEDS),
        "wong2006": task(APPENDIX, SEEDS),
        "windowed": task(parameters, 1),
        "coin": task(COIN, 1),
        "diffusion": [diffusion_trials(LEVELS, each, seeds[0])],
    }
    pooled = {(name,): pd.concat(group, ignore_index=True) for name, group in tables.items()}
    apart = {(name, n): table for name, group in tables.items() for n, table in enumerate(group)}
    levels, weibull = _psychometrics(pooled, "reading")
    seed_levels, seed_weibull = _psychometrics(apart, "reading", "seed")
    return Behaviour(
        levels=levels, weibull=weibull, seed_levels=seed_levels, seed_weibull=seed_weibull
    )


def _psychometrics(
    tables: Mapping[tuple, pd.DataFrame], *names: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    labelled = [(dict(zip(names, key, strict=True)), table) for key, table in tables.items()]
    return (
        pd.concat(summarise(table).assign(**labels) for labels, table in labelled),
        pd.DataFrame({**labels, **measures.weibull_row(table)} for labels, table in labelled),
    )


@cached
def ramps(run: Run, parameters: Parameters = REPORT) -> Ramps:
    """Rates on trials that pool 1 won, aligned to the stimulus and to the decision."""
    recording = record(
        _timed(_recordable(parameters)),
        trials=len(SHOWN_LEVELS) * run.scale(paper=2000, quick=500),
        coherence=SHOWN_LEVELS,
        seed=run.seed_for("ramps"),
    )
    table, time = recording.trials, recording.time[recording.time <= 1.2]
    chose = table["choice"].fillna(0) == 1
    won = [recording.rates[chose & (table["coherence"] == level)] for level in SHOWN_LEVELS]
    ends = [measures.backwards(rates[..., 0], len(time)) for rates in won]
    return Ramps(
        time=time,
        threshold=parameters.threshold,
        rates=np.array([measures.first(rates, 5)[:, : len(time)] for rates in won]),
        from_onset=np.array([measures.mean_of_most(rates[:, : len(time), 0]) for rates in won]),
        to_decision=np.array([measures.mean_of_most(rates) for rates in ends]),
    )


@cached
def planes(parameters: Parameters = REPORT) -> Planes:
    def judged(p: Parameters) -> dict[str, PhasePlane]:
        weak = PhasePlane(p, coherence=0.064)
        return {"rest": PhasePlane(p, mu0=0), "zero": PhasePlane(p), "weak": weak}

    shown = judged(parameters) | {
        "strong": PhasePlane(parameters, coherence=0.512),
        "full": PhasePlane(parameters, coherence=1),
        "strong2006": PhasePlane(APPENDIX, coherence=0.512),
        "full2006": PhasePlane(APPENDIX, coherence=1),
    }
    kinds = pd.DataFrame(
        {"reading": reading, "plane": name, "kind": point.kind}
        for reading, p in _circuits(parameters).items()
        for name, plane in judged(p).items()
        for point in plane.fixed_points()
    )
    return Planes(kinds=kinds, **{name: portraits.portrait(plane) for name, plane in shown.items()})


@cached
def paths(run: Run, parameters: Parameters = REPORT) -> Paths:
    """The first trial that each pool won, at zero and at weak coherence."""

    def firsts(name: str, level: float) -> np.ndarray:
        task, seed = FixedDuration(duration=2), run.seed_for("paths", name)
        found = record(_recordable(parameters), trials=256, coherence=level, task=task, seed=seed)
        choice = found.trials["choice"].fillna(0).to_numpy()
        return np.concatenate([measures.first(found.gating[choice == s], 1) for s in (1, -1)])

    return Paths(zero=firsts("zero", 0), weak=firsts("weak", 0.064))


@cached
def bifurcations(parameters: Parameters = REPORT) -> Bifurcations:
    """Fixed points against coherence and μ0, and a search for the report's critical coherence."""
    p = parameters.replace(dt=1e-6)  # no step is taken, so none should be refused as too long
    later_weight = PRESETS["wong2007"].j_ext
    readings = _circuits(p) | {
        "f = 1, as in 2006": p.replace(coherence_gain=1),
        "J_ext = 0.0011 nA/Hz, as in 2007": p.replace(j_ext=later_weight),
        "both of those": p.replace(coherence_gain=1, j_ext=later_weight),
    }
    critical = pd.DataFrame(
        {"reading": name, "can_err": _can_err(each, 0), "coherence": critical_coherence(each)}
        for name, each in readings.items()
    )
    return Bifurcations(printed=_branches(p), wong2006=_branches(APPENDIX), critical=critical)


def _branches(p: Parameters) -> Branches:
    def by_mu0(mu0: float) -> PhasePlane:
        return PhasePlane(p, mu0=mu0)

    return Branches(
        coherence=portraits.branches(lambda coherence: PhasePlane(p, coherence=coherence), 1),
        mu0=portraits.branches(by_mu0, 100),
        mu0_points=np.array(portraits.bifurcation_points(by_mu0, 100)),
    )


def _can_err(p: Parameters, coherence: float) -> bool:
    points = PhasePlane(p, coherence=coherence).fixed_points()
    return any(point.stable and point.s2 - point.s1 > measures.LEAD for point in points)


def critical_coherence(parameters: Parameters) -> float:
    """The coherence at which the wrong choice's attractor vanishes; NaN if it never does."""
    changes = change_points(partial(_can_err, parameters), np.linspace(0, 1, 41), 1e-6)
    return next(iter(changes), np.nan)


@cached
def basins(parameters: Parameters = REPORT) -> Basins:
    """The share of the unit square that flows to the correct attractor."""
    # The same evenly spread starts at every level, so that differences are not sampling noise.
    starts = qmc.Sobol(2, rng=0).random_base2(14)
    rows = []
    for (name, p), level in product(_circuits(parameters).items(), (*LEVELS, 1.0)):
        plane = PhasePlane(p, coherence=level)
        leads = np.array([point.s1 - point.s2 for point in plane.fixed_points()])
        inside = np.isin(plane.basins(starts), np.flatnonzero(leads > measures.LEAD))
        error = abs(inside[: len(inside) // 2].mean() - inside.mean())
        rows.append({"reading": name, "coherence": level, "area": inside.mean(), "error": error})
    return Basins(areas=pd.DataFrame(rows))


@cached
def memory(run: Run, parameters: Parameters = REPORT) -> Memory:
    """The delayed response: a second of motion, and two without."""
    trials = len(LEVELS) * run.scale(paper=1000, quick=100)
    readings = _circuits(as_printed(parameters)) | {"windowed": parameters}
    kept, epochs, traces = [], [], []
    for (name, p), number in product(readings.items(), range(SEEDS)):
        seed, labels = run.seed_for("memory", number), {"reading": name, "seed": number}
        found = record(_recordable(p), trials=trials, coherence=LEVELS, task=MEMORY_TASK, seed=seed)
        winner = measures.first_to_cross(found, _timed(p).threshold, MEMORY_TASK.duration)
        rates = measures.mean_by_level(found, winner)
        kept.append(labels | measures.count_kept(found, winner, p))
        epochs.append(measures.epoch_rates(found.time, rates).assign(**labels))
        if name == "printed":
            time = found.time
            traces.append(rates)
    return Memory(
        time=time, rates=np.mean(traces, axis=0), kept=pd.DataFrame(kept), epochs=pd.concat(epochs)
    )
