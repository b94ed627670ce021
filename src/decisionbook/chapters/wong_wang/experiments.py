"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy.stats import qmc

from decisionbook.analysis.phase_plane import runge_kutta
from decisionbook.analysis.roots import change_points
from decisionbook.chapters.wong_wang import measures, studies
from decisionbook.chapters.wong_wang.readings import (
    APPENDIX,
    MAIN_PRINTED,
    MAIN_READINGS,
    MAIN_TEXT,
    NO_EXCITATION,
    REPORT,
    diffusion_levels,
)
from decisionbook.chapters.wong_wang.results import (
    Basins,
    Behaviour,
    Bifurcations,
    MainText,
    Memory,
    Planes,
)
from decisionbook.models.wong_wang.dynamics import PhasePlane, resting_state
from decisionbook.models.wong_wang.parameters import PRESETS, Parameters
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run
from decisionbook.runtime.variants import Table
from decisionbook.trials.tasks import LEVELS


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
def planes(parameters: Parameters = REPORT) -> Planes:
    def judged(p: Parameters) -> dict[str, PhasePlane]:
        weak = PhasePlane(p, coherence=0.064)
        return {"rest": PhasePlane(p, mu0=0), "zero": PhasePlane(p), "weak": weak}

    kinds = pd.DataFrame(
        {"reading": reading, "plane": name, "kind": point.kind}
        for reading, p in _circuits(parameters).items()
        for name, plane in judged(p).items()
        for point in plane.fixed_points()
    )
    return Planes(kinds=kinds)


@experiment
def bifurcations(parameters: Parameters = REPORT) -> Bifurcations:
    """A search for the report's critical coherence."""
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
    return Bifurcations(critical=critical)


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
    """The bifurcations of the 2006 paper's Figs 5 and 10."""
    return MainText(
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
    return Memory(**_memory_tables(studies.memory(run, parameters)))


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
        choices = parts(
            Behaviour,
            "WW3 WW4 WW5 WW11 WW12",
            levels=timed.rows("levels"),
            weibull=timed.rows("weibull"),
        )
        fillings[filling] = choices | parts(Memory, "WW7 WW8", **_memory_tables(delayed))
    return Gaps(fillings=fillings)
