"""The chapter's studies: the reconstruction, the other tasks, and the search for w+."""

from functools import partial
from typing import Any

import numpy as np

from decisionbook.chapters.wang import measures, protocols, published, pulse_task
from decisionbook.chapters.wang.readings import (
    NETWORKS,
    PRINTED,
    STRONG,
    STRONGER,
    networks,
    roles,
    weight,
)
from decisionbook.models.wang.parameters import Parameters
from decisionbook.runtime.run import Run
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.studies import Plan, study

STEPS = (1e-4, 5e-5, 2e-5)  # s
BY_TIME = [(when, protocols.FIRST_COHERENCE) for when in (0.0, 0.4, 0.8, 1.2)]  # s, and strength
BY_STRENGTH = [(1.0, strength) for strength in (0.25, 0.5, 0.7, 0.85)]
WEIGHTS = (1.7, 1.71, 1.72, 1.73, 1.74)  # tried by the search
_PULSE_SEEDS = 5


def timed_size(run: Run) -> tuple[int, int]:
    """Trials a level, and their seed."""
    return run.scale(paper=300, quick=15, probe=1), run.seed_for("behaviour")


def delayed_size(run: Run) -> tuple[int, int]:
    return run.scale(paper=16, quick=2, probe=1), run.seed_for("recurrence")


@study("wang-behaviour")
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices and times of the reconstruction. Those of the printed network are computed."""
    network = networks(parameters)[STRONGER]
    return {STRONGER: [partial(protocols.reaction_times, network, *timed_size(run))]}


def delay_course(p: Parameters, trials: int, seed: int) -> dict[str, Any]:
    """Pool 1's mean `rate` at each `time`, and the table of `measures.delay_trials`."""
    found = protocols.delayed_responses(p, trials, seed)
    return {
        "time": found["time"][9::10],
        "rate": found["rates"][:, 9::10, 0].mean(axis=0),
        "trials": measures.delay_trials(found, p.threshold),
    }


@study("wang-recurrence")
def recurrence(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The delayed responses of the reconstruction. Those of the printed network are computed."""
    return {
        role: [partial(delay_course, p, *delayed_size(run))]
        for role, p in roles(STRONGER, parameters).items()
    }


@study("wang-steps")
def convergence(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The delayed response at each time step."""
    return {
        f"{1000 * dt:g}": [partial(delay_course, parameters.replace(dt=dt), *delayed_size(run))]
        for dt in STEPS
    }


@study("wang-strong")
def strong_recurrence(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices of both networks under strong recurrence."""
    size = run.scale(paper=250, quick=10, probe=1), run.seed_for("strong")
    return {
        name: [partial(protocols.winners, parameters.replace(w_plus=weight(name, STRONG)), *size)]
        for name in NETWORKS
    }


@study("wang-reversal")
def reversal(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices of both networks when the motion reverses."""
    # Every condition meets the same noise, so that they differ less by chance.
    seed, many, few = (
        run.seed_for("reversal"),
        *run.scale(paper=(200, 60), quick=(6, 3), probe=(1, 1)),
    )
    conditions = [(*each, many) for each in BY_TIME] + [(*each, few) for each in BY_STRENGTH]
    conditions = run.scale(paper=conditions, quick=conditions, probe=conditions[1::4])
    return {
        name: [partial(protocols.final_leads, p, *condition, seed) for condition in conditions]
        for name, p in networks(parameters).items()
    }


def _pulses(model: Any, onsets: tuple[float, ...], trials: int, seed: int) -> dict[str, np.ndarray]:
    return {
        "effects": np.array([pulse_task.effect(model, s, trials, seed) for s in pulse_task.SIGNS]),
        "shifts": np.array([pulse_task.shift(model, onset, trials, seed) for onset in onsets]),
    }


@study("wang-pulses", settings=(pulse_task.CIRCUIT, pulse_task.ONSETS))
def pulses(run: Run) -> Plan:
    """The effects of motion pulses, for each reading of Wong et al. (2007) and for the null."""
    percent, ms = published.PULSE_EFFECTS[0]
    models = pulse_task.READINGS | {"diffusion": pulse_task.Diffusion(percent / 100, ms / 1000)}
    trials, count = run.scale(paper=(2100, _PULSE_SEEDS), quick=(280, _PULSE_SEEDS), probe=(210, 1))
    judged = ("printed", pulse_task.LATE_TARGETS, "diffusion")  # only these need their shifts
    onsets = run.scale(
        paper=pulse_task.ONSETS, quick=pulse_task.ONSETS, probe=pulse_task.ONSETS[2:3]
    )
    return {
        name: [
            partial(
                _pulses, model, onsets if name in judged else (), trials, run.seed_for("pulses", n)
            )
            for n in range(count)
        ]
        for name, model in models.items()
    }


@study("wang-search")
def search(run: Run) -> Plan:
    """The search for w+, on seeds that the rest of the chapter does not use."""
    size = run.scale(paper=24, quick=4, probe=1), derive_seed(0, "search")
    weights = run.scale(paper=WEIGHTS, quick=WEIGHTS, probe=WEIGHTS[-1:])
    return {"weights": [partial(delay_course, PRINTED.replace(w_plus=w), *size) for w in weights]}
