"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import published
from decisionbook.chapters.cisek.measures import single_trials, timing
from decisionbook.chapters.cisek.measures.ranges import log_ranges
from decisionbook.chapters.cisek.measures.sensitivity import sobol
from decisionbook.chapters.cisek.readings import RECONSTRUCTION, WALK_DT, protocol_for
from decisionbook.chapters.cisek.results import (
    Controls,
    Examples,
    ReactionTimes,
    Sensitivity,
    StepSizes,
    Trial,
    Walks,
    WalkSet,
)
from decisionbook.models.cisek.parameters import PRESETS, Parameters
from decisionbook.models.cisek.random_walk import WALKED, coin_walk, walk
from decisionbook.models.cisek.simulation import record, score, simulate, trial_seeds
from decisionbook.models.cisek.task import CRITERION, TASKS, Task
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.run import Run

PRINTED, SEARCHED = PRESETS["printed"], PRESETS[RECONSTRUCTION]
FRAME = 0.05  # s, between the stored columns of a map
FINE_DT = 0.005  # s
WALKS = {"printed": 5, RECONSTRUCTION: 5, "10 ms": 3, "strict": 3, "no cue": 3, "coin": 5}


def _readings(p: Parameters) -> dict[str, Parameters]:
    """The two models, and the nulls."""
    return {
        "printed": PRINTED,
        RECONSTRUCTION: p,
        "no cue": p.replace(pfc_cue_input=0),
        "ω = 0": p.replace(omega=0),
        "no competition": p.replace(lateral_gain=0),
    }


@cached
def examples(run: Run, parameters: Parameters = SEARCHED) -> Examples:
    """One trial of each task, and the first error under a cue of a hundredth the strength."""
    seed, task = run.seed_for("examples"), protocol_for(parameters).task
    weak = parameters.replace(pfc_cue_input=parameters.pfc_cue_input / 100)
    table = simulate(weak, trials=100, task=task, seed=seed)
    wrong = (table["correct"].fillna(1) == 0) & (table["cue"] == "red")
    trials = {
        "printed": _trial(PRINTED, task, seed),
        "two-target": _trial(parameters, task, seed),
        "one-target": _trial(parameters, task.replace(targets=task.targets[:1]), seed),
        "colour-first": _trial(parameters, TASKS["colour-first"], seed),
        "weak cue": _trial(weak, task, int(trial_seeds(seed, len(table))[wrong.argmax()])),
    }
    return Examples(trials=trials, erred=bool(wrong.any()))


def _trial(p: Parameters, task: Task, seed: int) -> Trial:
    activity = record(p, task=task, seed=seed).activity
    kept = np.round(np.arange(0, task.end - FRAME / 2, FRAME) / p.dt).astype(int)
    events = np.array([task.targets[0].on, task.cue_on, task.go])
    return Trial(activity=activity[kept].astype(np.float16), events=events)


@cached
def controls(run: Run, parameters: Parameters = SEARCHED) -> Controls:
    """Shares of 200 networks that pass, under each model and under harder conditions."""
    seeds = [run.seed_for("controls", n) for n in range(run.scale(paper=200, quick=30))]
    task, readings = protocol_for(parameters).task, _readings(parameters)
    conditions = {
        **{name: (readings[name], task) for name in ("printed", RECONSTRUCTION, "no cue")},
        "longer step": (parameters.replace(dt=WALK_DT), task),
        "3 s of memory": (parameters, _with_memory(task, 3)),
        "Θ as white noise": (parameters.replace(noise_step=1), task),
    }

    def shares(name: str) -> dict[str, Any]:
        p, timed = conditions[name]
        rows = pd.DataFrame(single_trials.both_cues(p, seed, timed) for seed in seeds)
        return {"reading": name, **rows.mean()}

    def gates(name: str) -> dict[str, Any]:
        p = readings[name]
        pfc_alone = p.replace(target_input=0)
        ppc_alone = p.replace(pfc_target_input=0, pfc_cue_input=0)
        return {
            "reading": name,
            "waits": np.mean([single_trials.waits_then_wins(p, seed, task) for seed in seeds]),
            "pfc_peak": np.mean([single_trials.has_peak(pfc_alone, seed, task) for seed in seeds]),
            "ppc_peak": np.mean([single_trials.has_peak(ppc_alone, seed, task) for seed in seeds]),
        }

    return Controls(
        networks=len(seeds),
        passes=pd.DataFrame(parallel_map(shares, conditions)),
        gates=pd.DataFrame(parallel_map(gates, ["printed", RECONSTRUCTION, "no cue", "ω = 0"])),
    )


def _with_memory(task: Task, memory: float) -> Task:
    delay = task.targets[0].off + memory - task.cue_on
    return task.replace(**{n: getattr(task, n) + delay for n in ("cue_on", "cue_off", "go", "end")})


@cached
def reaction_times(run: Run, parameters: Parameters = SEARCHED) -> ReactionTimes:
    """The three tasks of the 2007 review, for both models and for each task's null."""
    readings, task = _readings(parameters), protocol_for(parameters).task

    def seeds(count: int, *labels: str) -> list[int]:
        trials = range(run.scale(paper=count, quick=count // 25))
        return [run.seed_for("times", *labels, trial) for trial in trials]

    def by_number(p: Parameters, name: str) -> pd.DataFrame:
        return timing.reactions(p, timing.NUMBERS[name], 1.3, 0.1, seeds(300, "number", name))

    def by_span(p: Parameters, name: str) -> pd.DataFrame:
        return timing.reactions(p, timing.SPANS[name], 0.8, 0.3, seeds(100, "span", name))

    def by_cue(p: Parameters, name: str) -> pd.DataFrame:
        weaker = p.replace(pfc_cue_input=timing.CUE_SHARES[name] * p.pfc_cue_input)
        return timing.decisions(weaker, task, seeds(200, "cue", name))

    def timed(measure: Callable[..., pd.DataFrame], conditions: Iterable[str], null: str) -> Any:
        cases = list(product(("printed", RECONSTRUCTION, null), conditions))
        tables = parallel_map(lambda case: measure(readings[case[0]], case[1]), cases)
        return dict(zip(cases, tables, strict=True))

    cues = timed(by_cue, timing.CUE_SHARES, "no cue")
    return ReactionTimes(
        numbers=_summarised(timed(by_number, timing.NUMBERS, "no competition")),
        spans=_summarised(timed(by_span, timing.SPANS, "no competition")),
        cues=_summarised(cues),
        decision_times=np.array([cues[RECONSTRUCTION, name]["time"] for name in timing.CUE_SHARES]),
    )


def _summarised(tables: Mapping[tuple[str, str], pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "reading": reading,
            "condition": condition,
            "trials": len(table),
            "timed": table["time"].count(),
            "correct": table["correct"].sum(),
            "mean": table["time"].mean(),
            "sd": table["time"].std(),
        }
        for (reading, condition), table in tables.items()
    )


def _walk_settings(run: Run, p: Parameters) -> dict[str, Any]:
    protocol = protocol_for(p)
    return {
        "parameters": p.replace(dt=WALK_DT),
        "steps": run.scale(paper=published.SIMULATIONS, quick=120),
        "task": protocol.task,
        "step_rule": protocol.step_rule,
        "step_size": protocol.step_size,
    }


@cached
def walks(run: Run, parameters: Parameters = SEARCHED) -> Walks:
    """Walks for each model, each null, a shorter time step and the strict criterion."""
    usual, readings = _walk_settings(run, parameters), _readings(parameters)
    kinds: dict[str, dict[str, Any]] = {
        "printed": {"parameters": PRINTED.replace(dt=WALK_DT)},
        RECONSTRUCTION: {},
        "10 ms": {"parameters": parameters.replace(dt=0.01)},
        "strict": {"steps": usual["steps"] // 4, "criterion": "strict"},
        "no cue": {"parameters": readings["no cue"].replace(dt=WALK_DT)},
        "coin": {},
    }

    def one(case: tuple[str, int]) -> pd.DataFrame:
        settings: dict[str, Any] = usual | kinds[case[0]] | {"seed": run.seed_for("walks", *case)}
        if case[0] != "coin":
            return walk(**settings)
        del settings["task"]
        return coin_walk(published.SUCCESSES / published.SIMULATIONS, **settings)

    numbers = {kind: range(count) for kind, count in WALKS.items()}
    cases = [(kind, number) for kind in kinds for number in numbers[kind]]
    found = dict(zip(cases, parallel_map(one, cases, total=len(cases), label="walks"), strict=True))
    tables = {kind: [found[kind, number] for number in numbers[kind]] for kind in kinds}
    audits = (
        {"reading": name, **_audit(run, pd.concat(tables[name]), readings[name], usual["task"])}
        for name in ("printed", RECONSTRUCTION)
    )
    return Walks(
        sets={kind: _walk_set(some) for kind, some in tables.items()},
        path=_path(tables[RECONSTRUCTION][0]),
        audit=pd.DataFrame(audits),
    )


def _walk_set(tables: list[pd.DataFrame]) -> WalkSet:
    ranges = np.array([log_ranges(table) for table in tables])
    return WalkSet(counts=pd.DataFrame(map(tally, tables)), ranges=ranges)


def tally(table: pd.DataFrame) -> dict[str, float]:
    """A walk's counts, for 10,000 simulations whatever its length.

    Dead-ends before the first success say only where our own restarts land, and are kept apart.
    """
    started = table["success"].cummax()
    return {
        "simulations": len(table),
        "successes": published.SIMULATIONS * table["success"].mean(),
        "dead_ends": published.SIMULATIONS * (table["dead_end"] & started).mean(),
        "false_starts": published.SIMULATIONS * (table["dead_end"] & ~started).mean(),
        "blow_ups": table["performance"].isna().sum(),
    }


def _path(table: pd.DataFrame) -> pd.DataFrame:
    accepted = table[list(WALKED)].where(table["success"]).ffill()
    return accepted.assign(dead_ends=table["dead_end"].cumsum())[::10].reset_index(names="step")


def _audit(run: Run, table: pd.DataFrame, p: Parameters, task: Task) -> dict[str, float]:
    """Of some of the successes, the shares that pass again, each on a new network."""
    passed, rows = table.loc[table["success"], list(WALKED)], []
    picked = np.linspace(0, len(passed) - 1, min(len(passed), run.scale(paper=500, quick=20)))
    for number, values in enumerate(passed.iloc[picked.astype(int)].to_dict("records")):
        seed = run.seed_for("audit", number)
        again = single_trials.both_cues(p.replace(**values, dt=WALK_DT), seed, task)
        fine = score(p.replace(**values, dt=FINE_DT), seed, task=task) > CRITERION
        rows.append((again["red"], again["both"], fine))
    return dict(pd.DataFrame(rows, columns=["again", "strict", "fine"], dtype=float).mean())


@cached
def step_sizes(run: Run, parameters: Parameters = SEARCHED) -> StepSizes:
    """One whole walk at each of two other step sizes."""

    def counts(size: float) -> dict[str, float]:
        settings: dict[str, Any] = _walk_settings(run, parameters) | {"step_size": size}
        return {"step_size": size, **tally(walk(**settings, seed=run.seed_for("step size")))}

    sizes = protocol_for(parameters).other_sizes
    return StepSizes(counts=pd.DataFrame(parallel_map(counts, sizes)))


@cached
def sensitivity(run: Run, parameters: Parameters = SEARCHED) -> Sensitivity:
    """Sobol indices of the strict score."""
    samples, task = run.scale(paper=512, quick=32), protocol_for(parameters).task
    return Sensitivity(sobol=sobol(parameters.replace(dt=WALK_DT), samples, run.seed, task))
