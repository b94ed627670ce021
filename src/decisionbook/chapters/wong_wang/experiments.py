"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy.stats import qmc

from decisionbook.analysis import portraits
from decisionbook.analysis.phase_plane import runge_kutta
from decisionbook.analysis.roots import change_points
from decisionbook.chapters.wong_wang import measures, studies
from decisionbook.chapters.wong_wang.readings import (
    APPENDIX,
    MAIN_PRINTED,
    MAIN_READINGS,
    MAIN_TEXT,
    NO_EXCITATION,
    NOISE_FIRST,
    REPORT,
    diffusion_levels,
)
from decisionbook.chapters.wong_wang.results import (
    Basins,
    Behaviour,
    Bifurcations,
    Branches,
    MainText,
    Memory,
    Paths,
    Planes,
    Ramps,
)
from decisionbook.models.wong_wang.dynamics import PhasePlane, resting_state
from decisionbook.models.wong_wang.parameters import PRESETS, Parameters
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run
from decisionbook.runtime.variants import Table
from decisionbook.trials.tasks import LEVELS, FixedDuration, ReactionTime

SHOWN_LEVELS = (0.0, 0.128, 0.512)


def _circuits(printed: Parameters) -> dict[str, Parameters]:
    return {"printed": printed, "wong2006": APPENDIX, "no excitation": NO_EXCITATION}


@experiment
def behaviour(run: Run, parameters: Parameters = REPORT) -> Behaviour:
    table = studies.behaviour(run, parameters)
    solved = diffusion_levels(LEVELS).assign(reading="diffusion")
    return Behaviour(
        levels=pd.concat([table.rows("levels"), solved]), weibull=table.rows("weibull")
    )


@experiment
def ramps(run: Run, parameters: Parameters = REPORT) -> Ramps:
    """Rates on trials that pool 1 won, aligned to the stimulus and to the decision."""
    recording = measures.from_onset(
        measures.timed(measures.recordable(parameters)),
        ReactionTime(),
        NOISE_FIRST,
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


@experiment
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


@experiment
def paths(run: Run, parameters: Parameters = REPORT) -> Paths:
    """The first trial that each pool won, at zero and at weak coherence."""

    def firsts(name: str, level: float) -> np.ndarray:
        task, seed = FixedDuration(duration=2), run.seed_for("paths", name)
        p = measures.recordable(parameters)
        found = measures.from_onset(p, task, NOISE_FIRST, trials=256, coherence=level, seed=seed)
        choice = found.trials["choice"].fillna(0).to_numpy()
        return np.concatenate([measures.first(found.gating[choice == s], 1) for s in (1, -1)])

    return Paths(zero=firsts("zero", 0), weak=firsts("weak", 0.064))


@experiment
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


def pitchforks(p: Parameters) -> dict[str, float]:
    """The μ0 at which the lowest symmetric state stops being stable, and then is so again."""

    def stable(mu0: float) -> bool:
        points = PhasePlane(p, mu0=mu0).fixed_points()
        return next(each for each in points if abs(each.s1 - each.s2) < 1e-5).stable

    found = change_points(stable, np.linspace(0, 100, 41), 1e-3)
    return dict(zip(("lost", "regained"), [*found, np.nan, np.nan], strict=False))


@experiment
def main_text() -> MainText:
    """The phase planes and bifurcations of the 2006 paper's Figs 4, 5 and 10."""
    shown = {
        f"{100 * c:g}% coherence": PhasePlane(MAIN_TEXT, coherence=c) for c in (0.064, 0.512, 1)
    }
    shown = {"No stimulus": PhasePlane(MAIN_TEXT, mu0=0)} | shown
    return MainText(
        planes={title: portraits.portrait(plane) for title, plane in shown.items()},
        branches=portraits.branches(lambda mu0: PhasePlane(MAIN_TEXT, mu0=mu0), 100),
        pitchforks=pd.DataFrame({"reading": n, **pitchforks(p)} for n, p in MAIN_READINGS.items()),
        critical=critical_coherence(MAIN_TEXT),
        printed_rate=resting_state(MAIN_READINGS[MAIN_PRINTED]).rate,
    )


@experiment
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
    moves = runge_kutta(PhasePlane(parameters).flow, starts[:16], 0.005) - starts[:16]
    return Basins(areas=pd.DataFrame(rows), moves=moves)


@experiment
def memory(run: Run, parameters: Parameters = REPORT) -> Memory:
    """The delayed response: a second of motion, and two without."""
    table = studies.memory(run, parameters)
    shown = table["printed"]
    rates = np.mean([unit["rates"] for unit in shown], axis=0)
    return Memory(time=shown[0]["time"], rates=rates, **_memory_tables(table))


def _memory_tables(table: Table) -> dict[str, pd.DataFrame]:
    counts = pd.DataFrame(
        {"reading": reading, "seed": number, **unit["counts"]}
        for reading, units in table.by_reading().items()
        for number, unit in enumerate(units)
    )
    return {"counts": counts, "epochs": table.rows("epochs", number="seed")}


@experiment
def gaps(run: Run) -> Gaps:
    table = studies.gaps(run)
    fillings = {}
    for filling in table.fillings:
        timed = table.select(filling=filling, protocol=studies.TIMED)
        delayed = table.select(filling=filling, protocol=studies.DELAYED)
        choices = parts(Behaviour, levels=timed.rows("levels"), weibull=timed.rows("weibull"))
        fillings[filling] = choices | parts(Memory, **_memory_tables(delayed))
    return Gaps(fillings=fillings)
