"""The chapter's studies: many networks, the timed tasks, more walks, and the search."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import pandas as pd

from decisionbook.chapters.cisek import fenced, published, search
from decisionbook.chapters.cisek.measures import (
    robustness,
    sensitivity,
    single_trials,
    timing,
    walking,
)
from decisionbook.chapters.cisek.readings import (
    BOOK,
    FIRST_RUN,
    FORMS,
    KEEPS_EQ3,
    POOLED,
    PRINTED,
    RECONSTRUCTION,
    WALK_DT,
    protocol_for,
)
from decisionbook.models.cisek import random_walk
from decisionbook.models.cisek.parameters import PRESETS, Parameters
from decisionbook.models.cisek.task import CRITERION, TASKS, Task
from decisionbook.models.cisek.walk_rules import WALKED
from decisionbook.runtime.run import Run
from decisionbook.runtime.studies import Plan, Unit, Variant, study
from decisionbook.runtime.variants import Filling

WALKS = {
    "printed": 5,
    RECONSTRUCTION: 40,
    KEEPS_EQ3: 20,
    "10 ms": 10,
    "strict": 3,
    "no cue": 20,
    "coin": 100,
}
_STEP = "the walk's step"
STEPS: dict[Filling, dict[str, Any]] = {
    Filling(_STEP, "5%"): {"step_size": 0.05},
    Filling(_STEP, "10%"): {"step_size": 0.1},
    Filling(_STEP, "40%"): {"step_size": 0.4},
    Filling(_STEP, "20% of the present value"): {"step_rule": "proportional"},
}
NETWORKS = "networks"  # beside the walks of a fenced protocol, its single trials
_OF_TIMING = (published.DECISION_LEVEL, timing.SETTINGS)
_OF_A_WALK = (CRITERION, random_walk.PATIENCE, random_walk.LEG)


def readings(p: Parameters) -> dict[str, Parameters]:
    """The two models, and the nulls."""
    return {
        "printed": PRINTED,
        RECONSTRUCTION: p,
        "no cue": p.replace(pfc_cue_input=0),
        "ω = 0": p.replace(omega=0),
        "no competition": p.replace(lateral_gain=0),
    }


@cache
def _networks(run: Run) -> list[int]:
    return [run.seed_for("controls", n) for n in range(run.scale(paper=400, quick=30, probe=4))]


def _cued(p: Parameters, task: Task, seeds: Sequence[int]) -> pd.DataFrame:
    return pd.DataFrame(single_trials.both_cues(p, seed, task) for seed in seeds)


@study("cisek-controls", settings=CRITERION)
def controls(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The shares of networks that pass, under each model and under harder conditions."""
    task, models = protocol_for(parameters).task, readings(parameters)
    conditions = {
        **{name: (models[name], task) for name in ("printed", RECONSTRUCTION, "no cue")},
        "longer step": (parameters.replace(dt=WALK_DT), task),
        "3 s of memory": (parameters, _with_memory(task, 3)),
        "Θ as white noise": (parameters.replace(noise_step=1), task),
        KEEPS_EQ3: (POOLED, TASKS["searched"]),
        f"{KEEPS_EQ3}, no cue": (POOLED.replace(pfc_cue_input=0), TASKS["searched"]),
    }
    return {name: [partial(_cued, *each, _networks(run))] for name, each in conditions.items()}


@study("cisek-forms", settings=CRITERION)
def forms(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The shares of networks that pass with other forms of f."""
    task, models = protocol_for(parameters).task, readings(parameters)
    return {
        name: [
            partial(_cued, models[name].replace(f_power=n), task, _networks(run))
            for n in FORMS.values()
        ]
        for name in ("printed", RECONSTRUCTION)
    }


def _with_memory(task: Task, memory: float) -> Task:
    delay = task.targets[0].off + memory - task.cue_on
    return task.replace(**{n: getattr(task, n) + delay for n in ("cue_on", "cue_off", "go", "end")})


def _gated(p: Parameters, task: Task, seeds: Sequence[int]) -> pd.DataFrame:
    pfc_alone, ppc_alone = p.replace(target_input=0), p.replace(pfc_target_input=0, pfc_cue_input=0)
    return pd.DataFrame(
        single_trials.motor_response(p, seed, task)
        | {"pfc_lead": single_trials.peak_lead(pfc_alone, seed, task)}
        | {"ppc_lead": single_trials.peak_lead(ppc_alone, seed, task)}
        for seed in seeds
    )


@study("cisek-gates")
def gates(run: Run, parameters: Parameters = BOOK) -> Plan:
    """In the verdicts, whether M1 waits for GO and whether PFC or PPC alone can excite PMd."""
    task, models = protocol_for(parameters).task, readings(parameters)
    names = ("printed", RECONSTRUCTION, "no cue", "ω = 0")
    return {name: [partial(_gated, models[name], task, _networks(run))] for name in names}


def _fillings() -> dict[Filling, tuple[dict[str, Any], Task]]:
    """Each with its changes to a model, and its task."""
    task = protocol_for(BOOK).task
    inputs = {name: getattr(BOOK, name) for name in search.INPUTS if "input" in name}
    return {
        Filling("the memory's length", "1.5 s"): ({}, _with_memory(task, 1.5)),
        Filling("the memory's length", "3 s"): ({}, _with_memory(task, 3)),
        Filling("the noise's time scale", "40 ms"): ({"noise_step": 0.04}, task),
        Filling("the noise's time scale", "1 s"): ({"noise_step": 1}, task),
        Filling("the inputs", "half"): ({name: size / 2 for name, size in inputs.items()}, task),
        Filling("the inputs", "double"): ({name: size * 2 for name, size in inputs.items()}, task),
    }


@study("cisek-gaps", settings=CRITERION)
def gaps(run: Run) -> Plan:
    """Both models' trials, with one gap at a time filled otherwise."""
    plan = {}
    for filling, (changes, task) in _fillings().items():
        for name, p in {"printed": PRINTED, RECONSTRUCTION: BOOK}.items():
            given = p.replace(**changes), task, _networks(run)
            plan[Variant(name, filling=filling)] = [partial(_cued, *given), partial(_gated, *given)]
    return plan


@cache
def _trials(run: Run, count: int, *labels: str) -> list[int]:
    numbers = range(run.scale(paper=count, quick=count // 25, probe=3))
    return [run.seed_for("times", *labels, number) for number in numbers]


def _reaches(run: Run, p: Parameters) -> dict[str, list[Unit]]:
    return {
        "numbers": [
            partial(timing.reactions, p, places, 1.3, 0.1, _trials(run, 300, "number", label))
            for label, places in timing.NUMBERS.items()
        ],
        "spans": [
            partial(timing.reactions, p, places, 0.8, 0.3, _trials(run, 100, "span", label))
            for label, places in timing.SPANS.items()
        ],
    }


def _decisions(run: Run, p: Parameters, task: Task) -> list[Unit]:
    return [
        partial(
            timing.decisions,
            p.replace(pfc_cue_input=share * p.pfc_cue_input),
            task,
            _trials(run, 1000, "cue", label),
        )
        for label, share in timing.CUE_SHARES.items()
    ]


@study("cisek-times", settings=_OF_TIMING)
def reaction_times(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The three timed tasks, for both models and for each task's null."""
    models = readings(parameters) | {FIRST_RUN: PRESETS["searched"]}
    plan: dict[Variant, list[Unit]] = {}
    for name in ("printed", RECONSTRUCTION, FIRST_RUN, "no competition"):
        for kind, units in _reaches(run, models[name]).items():
            plan[Variant(name, kind)] = units
    for name in ("printed", RECONSTRUCTION, FIRST_RUN, "no cue"):
        task = protocol_for(models[name] if name == FIRST_RUN else parameters).task
        plan[Variant(name, "cues")] = _decisions(run, models[name], task)
    return plan


@study("cisek-gap-times", settings=_OF_TIMING)
def gap_times(run: Run) -> Plan:
    """Both models' timed tasks, with one gap at a time filled otherwise."""
    plan: dict[Variant, list[Unit]] = {}
    for filling, (changes, task) in _fillings().items():
        for name, p in {"printed": PRINTED, RECONSTRUCTION: BOOK}.items():
            varied = p.replace(**changes)
            tasks = _reaches(run, varied) | {"cues": _decisions(run, varied, task)}
            plan |= {Variant(name, kind, filling): units for kind, units in tasks.items()}
    return plan


def walk_plan(run: Run, p: Parameters, kind: str, number: int) -> walking.Walk:
    protocol, models = protocol_for(p), readings(p) | {KEEPS_EQ3: POOLED}
    steps = run.scale(paper=published.SIMULATIONS, quick=120, probe=44)
    audited = kind in ("printed", RECONSTRUCTION)
    return walking.Walk(
        parameters=models.get(kind, p).replace(dt=0.01 if kind == "10 ms" else WALK_DT),
        task=TASKS["searched"] if kind == KEEPS_EQ3 else protocol.task,
        steps=steps // 4 if kind == "strict" else steps,
        step_size=protocol.step_size,
        step_rule="additive",
        criterion=kind if kind in ("strict", "coin") else "paper",
        audits=audited * run.scale(paper=25, quick=4),
        seed=run.seed_for("walks", kind, number),
    )


@study("cisek-walks", settings=_OF_A_WALK)
def walks(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The walks of each model and each null."""
    most = run.scale(paper=max(WALKS.values()), quick=5, probe=1)
    return {
        kind: [
            partial(walking.summary, walk_plan(run, parameters, kind, number))
            for number in range(min(count, most))
        ]
        for kind, count in WALKS.items()
    }


@study("cisek-steps", settings=_OF_A_WALK)
def step_sizes(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The walks of the reconstruction, and of the coin, with other steps."""
    return {
        Variant(kind, filling=step): [
            partial(
                walking.summary, walk_plan(run, parameters, kind, n)._replace(audits=0, **changes)
            )
            for n in range(run.scale(paper=count, quick=2, probe=1))
        ]
        for step, changes in STEPS.items()
        for kind, count in {RECONSTRUCTION: 10, "coin": 20}.items()
    }


def _fenced_walk(
    run: Run,
    protocol: fenced.Protocol,
    kind: str,
    label: str,
    number: int,
    box: Mapping[str, tuple[float, float]] = fenced.BOX,
) -> Unit:
    """`kind` is as in `WALKS`. Walks with different labels share no seed."""
    planned = walk_plan(run, fenced.MODELS[protocol.model], kind, number)._replace(
        step_size=protocol.step, step_rule="box", audits=0, seed=run.seed_for(label, kind, number)
    )
    return partial(walking.summary, planned, bounds=box, restart=protocol.restart)


@study("cisek-fenced-search", settings=_OF_A_WALK)
def fenced_search(run: Run) -> Plan:
    """The walks inside a fence, by model, step and rule for a new start."""
    numbers = range(run.scale(paper=5, quick=1))
    return {
        Variant(RECONSTRUCTION, protocol): [
            _fenced_walk(run, protocol, RECONSTRUCTION, "fenced", n) for n in numbers
        ]
        for protocol in fenced.PROTOCOLS
    }


@study("cisek-fenced", settings=_OF_A_WALK)
def fenced_tests(run: Run) -> Plan:
    """New walks of the chosen protocol inside a fence, and the nulls of all those in the gaps."""
    plan: dict[Variant, list[Unit]] = {}
    for protocol in fenced.FILLINGS.values():
        counts = {"no cue": 5, "coin": 20} | (
            {RECONSTRUCTION: 20} if protocol == fenced.CHOSEN else {}
        )
        for kind, count in counts.items():
            numbers = range(run.scale(paper=count, quick=1))
            plan[Variant(kind, protocol)] = [
                _fenced_walk(run, protocol, kind, "tested", n) for n in numbers
            ]
        model = fenced.MODELS[protocol.model]
        plan[Variant(NETWORKS, protocol)] = [
            partial(_cued, model, TASKS[RECONSTRUCTION], _networks(run))
        ]
    return plan


@study("cisek-ceilings", settings=_OF_A_WALK)
def ceilings(run: Run) -> Plan:
    """Walks of the chosen protocol, under other ceilings on four parameters."""
    numbers = range(run.scale(paper=8, quick=1))
    return {
        f"{ceiling:g}": [
            _fenced_walk(run, fenced.CHOSEN, RECONSTRUCTION, "ceilings", n, fenced.under(ceiling))
            for n in numbers
        ]
        for ceiling in fenced.CEILINGS
    }


@study("cisek-sweeps", settings=CRITERION)
def sweeps(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The share of networks that do the task, along each parameter's published range."""
    values, count = run.scale(paper=(21, 100), quick=(5, 4), probe=(5, 1))
    given, seeds = (parameters, protocol_for(parameters).task), _networks(run)[:count]
    return {name: [partial(robustness.shares, *given, name, values, seeds)] for name in WALKED}


@study("cisek-sobol")
def sobol(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The Sobol indices."""
    given = parameters.replace(dt=WALK_DT), protocol_for(parameters).task
    count, samples = run.scale(paper=(16, 1024), quick=(2, 16), probe=(1, 8))
    seeds = (run.seed_for("sobol", number) for number in range(count))
    return {"estimates": [partial(sensitivity.indices, *given, samples, seed) for seed in seeds]}


@study("cisek-search", settings=search.SETTINGS)
def readings_search(run: Run) -> Plan:
    """The search over readings of the equations."""
    effort = run.scale(paper=search.THOROUGH, quick=search.BRIEF, probe=search.TOKEN)
    tried = search.readings()[:: run.scale(paper=1, quick=1, probe=13)]
    return {
        name: [partial(search.finalists, reading, one_input, effort) for reading in tried]
        for name, one_input in (("free inputs", False), ("one input", True))
    }
