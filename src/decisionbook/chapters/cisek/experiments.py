"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import fenced, search, studies
from decisionbook.chapters.cisek.measures import robustness, single_trials, timing
from decisionbook.chapters.cisek.measures.sensitivity import sobol
from decisionbook.chapters.cisek.readings import BOOK, FORMS, PRINTED, RECONSTRUCTION
from decisionbook.chapters.cisek.results import (
    Controls,
    Fenced,
    ReactionTimes,
    Search,
    Sensitivity,
    StepSizes,
    Sweeps,
    Walks,
    WalkSet,
)
from decisionbook.models.cisek.parameters import Parameters
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run
from decisionbook.runtime.variants import Filling, Table, Variant

_OF_WALKS = "CI2 CI3 CI4 CI5"


@experiment
def controls(run: Run, parameters: Parameters = BOOK) -> Controls:
    """Shares of networks that pass, under each model and under harder conditions."""
    cued = studies.controls(run, parameters).by_reading()
    forms = studies.forms(run, parameters).by_reading()
    gated = studies.gates(run, parameters).by_reading()
    return Controls(
        networks=len(cued[RECONSTRUCTION][0]),
        passes=pd.DataFrame(_passes(name, rows) for name, (rows,) in cued.items()),
        forms=pd.DataFrame(
            _passes(name, rows) | {"form": form}
            for name, units in forms.items()
            for form, rows in zip(FORMS, units, strict=True)
        ),
        gates=pd.DataFrame(_gates(name, parameters, rows) for name, (rows,) in gated.items()),
    )


def _passes(reading: str, rows: pd.DataFrame) -> dict[str, Any]:
    return {"reading": reading, **rows.mean()}


def _gates(reading: str, p: Parameters, rows: pd.DataFrame) -> dict[str, Any]:
    return {
        "reading": reading,
        "waits": single_trials.waits_then_wins(PRINTED if reading == "printed" else p, rows).mean(),
        "pfc_peak": (rows["pfc_lead"] > single_trials.PEAK).mean(),
        "ppc_peak": (rows["ppc_lead"] > single_trials.PEAK).mean(),
    }


@experiment
def reaction_times(run: Run, parameters: Parameters = BOOK) -> ReactionTimes:
    """The three tasks of the 2007 review, for both models and for each task's null."""
    table = studies.reaction_times(run, parameters)
    cued = table[Variant(RECONSTRUCTION, "cues")]
    decision_times = np.array([trials["time"] for trials in cued])
    return ReactionTimes(**_timed_tasks(table), decision_times=decision_times)


def _timed_tasks(table: Table) -> dict[str, Any]:
    def summarised(task: str, conditions: Iterable[str]) -> pd.DataFrame:
        return pd.DataFrame(
            {"reading": reading, "condition": condition, **_timing(trials)}
            for reading, units in table.by_reading(protocol=task).items()
            for condition, trials in zip(conditions, units, strict=True)
        )

    return {
        "numbers": summarised("numbers", timing.NUMBERS),
        "spans": summarised("spans", timing.SPANS),
        "cues": summarised("cues", timing.CUE_SHARES),
    }


def _timing(table: pd.DataFrame) -> dict[str, float]:
    times = table["time"]
    counts = {"trials": len(table), "timed": times.count(), "correct": table["correct"].sum()}
    return counts | {"mean": times.mean(), "sd": times.std()}


@experiment
def walks(run: Run, parameters: Parameters = BOOK) -> Walks:
    """Walks for each model, each null, a shorter time step and the strict criterion."""
    table = studies.walks(run, parameters)
    audits = {
        reading: pd.concat(walk["audit"] for walk in table[reading])
        for reading in ("printed", RECONSTRUCTION)
    }
    return Walks(
        sets=_walk_sets(table.by_reading()),
        audit=pd.DataFrame(
            {"reading": reading, **rows[["again", "strict", "fine"]].mean()}
            for reading, rows in audits.items()
        ),
    )


def _walk_sets(by_kind: Mapping[str, list[Any]]) -> dict[str, WalkSet]:
    return {kind: _walk_set(summaries) for kind, summaries in by_kind.items()}


def _walk_set(summaries: list[dict[str, Any]]) -> WalkSet:
    ranges = np.array([each["ranges"] for each in summaries])
    return WalkSet(counts=pd.DataFrame(each["counts"] for each in summaries), ranges=ranges)


@experiment
def step_sizes(run: Run, parameters: Parameters = BOOK) -> StepSizes:
    table = studies.step_sizes(run, parameters)
    return StepSizes(
        counts=pd.DataFrame(
            {"step_size": changes["step_size"], **each["counts"]}
            for step, changes in studies.STEPS.items()
            if "step_size" in changes
            for each in table[Variant(RECONSTRUCTION, filling=step)]
        )
    )


@experiment
def gaps(run: Run) -> Gaps:
    fillings = {}
    trials, timed = studies.gaps(run), studies.gap_times(run)
    for filling in trials.fillings:
        both = trials.by_reading(filling=filling).items()
        fillings[filling] = parts(
            Controls,
            "CI1 CI6 CI7",
            passes=pd.DataFrame(_passes(name, cued) for name, (cued, _) in both),
            gates=pd.DataFrame(_gates(name, BOOK, gated) for name, (_, gated) in both),
        )
        times = _timed_tasks(timed.select(filling=filling))
        fillings[filling] |= parts(ReactionTimes, "CI8 CI9 CI10", **times)
    steps = studies.step_sizes(run)
    for filling in steps.fillings:
        fillings[filling] = parts(
            Walks, _OF_WALKS, sets=_walk_sets(steps.by_reading(filling=filling))
        )
    finer = {RECONSTRUCTION: studies.walks(run)["10 ms"]}
    fillings[Filling("the walk's time step", "10 ms")] = parts(
        Walks, _OF_WALKS, sets=_walk_sets(finer)
    )
    searched, tested = studies.fenced_search(run), studies.fenced_tests(run)
    for filling, protocol in fenced.FILLINGS.items():
        # The chosen protocol's new walks take the place of those that chose it.
        results = searched.by_reading(protocol=protocol) | tested.by_reading(protocol=protocol)
        sets, passes = _walks_and_passes(results)
        fillings[filling] = parts(Walks, _OF_WALKS, sets=sets) | parts(
            Controls, "CI1", passes=passes
        )
    return Gaps(fillings=fillings)


@experiment
def fenced_walks(run: Run) -> Fenced:
    """Every protocol that was tried inside a fence, and new walks of the one that was chosen."""
    searched = studies.fenced_search(run)
    tried = pd.DataFrame(
        protocol._asdict() | fenced.summarised(searched[Variant(RECONSTRUCTION, protocol)])
        for protocol in fenced.PROTOCOLS
    )
    sets, passes = _walks_and_passes(studies.fenced_tests(run).by_reading(protocol=fenced.CHOSEN))
    return Fenced(
        tried=fenced.ranked(tried).reset_index(drop=True),
        sets=sets,
        passes=passes,
        ceilings=_walk_sets(studies.ceilings(run).by_reading()),
    )


def _walks_and_passes(results: dict[str, list[Any]]) -> tuple[dict[str, WalkSet], pd.DataFrame]:
    """A fenced protocol's walks by their kind, and the shares of its networks that pass."""
    (cued,) = results.pop(studies.NETWORKS)
    return _walk_sets(results), pd.DataFrame([_passes(RECONSTRUCTION, cued)])


@experiment
def sweeps(run: Run, parameters: Parameters = BOOK) -> Sweeps:
    """Each parameter along its published range, with the others fixed and with them scattered."""
    return Sweeps(
        shares=pd.DataFrame(
            {"parameter": name, "value": value, "others": others, "share": share}
            for name, (shares,) in studies.sweeps(run, parameters).by_reading().items()
            for others, row in zip(robustness.OTHERS, shares, strict=True)
            for value, share in zip(robustness.swept(name, len(row)), row, strict=True)
        )
    )


@experiment
def sensitivity(run: Run, parameters: Parameters = BOOK) -> Sensitivity:
    """Sobol indices of the strict score."""
    return Sensitivity(sobol=sobol(np.array(studies.sobol(run, parameters)["estimates"])))


@experiment
def readings_search(run: Run) -> Search:
    units = [unit for some in studies.readings_search(run).values() for unit in some]
    tried = sum(int(unit["tried"].iloc[0]) for unit in units)
    return Search(finalists=search.ranked(pd.concat(units, ignore_index=True)), tried=tried)
