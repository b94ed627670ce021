"""The chapter's studies: Wang's tasks at full size, the gaps, the pulses and the search for w+."""

from functools import partial
from math import ceil
from typing import Any

import numpy as np

from decisionbook.chapters.wang import brian_example, measures, protocols, published, pulse_task
from decisionbook.chapters.wang.readings import (
    FILLINGS,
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
from decisionbook.runtime.studies import Plan, Unit, Variant, data_file, study

STEPS = (1e-4, 5e-5, 2e-5)  # s
BY_TIME = [(when, protocols.FIRST_COHERENCE) for when in (0.0, 0.4, 0.8, 1.2)]  # s, and strength
BY_STRENGTH = [(1.0, strength) for strength in (0.25, 0.5, 0.7, 0.85)]
# Fig. 6 also has 0.25 s, but its threshold there lies far above our strongest motion.
DURATIONS = (0.3, 0.4, 0.5, 0.7, 1.0, 1.2, 1.5)  # s
TIMINGS = [*((duration, 2.0) for duration in DURATIONS), (1.0, 0.0)]  # s of motion, and of delay
SLOWEST, STRONGEST = "slowest time", "strongest reversal"  # the criteria that lie near
WEIGHTS = (1.7, 1.71, 1.72, 1.73, 1.74)  # tried by the search
CONDUCTANCES = (1.28, 1.285, 1.29, 1.295, 1.3, 1.305, 1.31, 1.32)  # nS


def timed_size(run: Run, block: int = 0) -> tuple[int, int]:
    """A block's trials a level, and their seed."""
    return run.scale(paper=300, quick=15, probe=1), run.seed_for("behaviour", block)


def delayed_size(run: Run) -> tuple[int, int]:
    return run.scale(paper=16, quick=2, probe=1), run.seed_for("recurrence")


def fixed_size(run: Run, label: str) -> tuple[int, int]:
    return run.scale(paper=200, quick=4, probe=1), run.seed_for(label)


@study("wang-behaviour")
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices and times of both networks."""
    sizes = [timed_size(run, block) for block in range(run.scale(paper=5, quick=2))]
    return {
        reading: [partial(protocols.reaction_times, p, *size) for size in sizes]
        for reading, p in networks(parameters).items()
    }


@study("wang-guesses")
def guesses(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The printed network's choices at zero coherence, and the inputs that it had."""
    trials = run.scale(paper=1000, quick=20, probe=2)
    return {"printed": [partial(protocols.guesses, parameters, trials, run.seed_for("guesses"))]}


@study("wang-stimuli")
def stimuli(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The printed network's choices and rates, with 2 s of each of three stimuli."""
    size = fixed_size(run, "fixed")
    steady = parameters.replace(sigma=0)
    return {
        Variant("printed", "usual"): [partial(protocols.choices_and_ramps, parameters, *size)],
        Variant("printed", "steady"): [partial(protocols.choices_and_ramps, steady, *size)],
        Variant("printed", "lopsided"): [
            partial(protocols.choices_and_ramps, parameters, *size, lopsided=True)
        ],
    }


@study("wang-durations")
def durations(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices of both networks after motion of seven durations."""
    timings = run.scale(paper=TIMINGS, quick=TIMINGS, probe=TIMINGS[:1])
    size = fixed_size(run, "duration")
    return {
        reading: [partial(protocols.choices_after, p, *timing, *size) for timing in timings]
        for reading, p in networks(parameters).items()
    }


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
    """The delayed responses of both networks, at three values of w+."""
    return {
        Variant(reading, role): [partial(delay_course, p, *delayed_size(run))]
        for reading in NETWORKS
        for role, p in roles(reading, parameters).items()
    }


@study("wang-steps")
def convergence(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The delayed response at each time step."""
    return {
        Variant("printed", dt): [
            partial(delay_course, parameters.replace(dt=dt), *delayed_size(run))
        ]
        for dt in STEPS
    }


@study("wang-strong")
def strong_recurrence(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices of both networks under strong recurrence."""
    size = run.scale(paper=500, quick=10, probe=1), run.seed_for("strong")
    return {
        name: [partial(protocols.winners, parameters.replace(w_plus=weight(name, STRONG)), *size)]
        for name in NETWORKS
    }


def _reversals(run: Run, p: Parameters, share: float = 1) -> list[Unit]:
    """Every condition meets the same noise, so that they differ less by chance."""
    # Most trials go where a criterion is near.
    counts = run.scale(
        paper=(600, 200, 600, 600, 100, 200, 100, 400), quick=8 * (4,), probe=8 * (1,)
    )
    units = [
        partial(protocols.final_leads, p, *condition, ceil(share * n), run.seed_for("reversal"))
        for condition, n in zip([*BY_TIME, *BY_STRENGTH], counts, strict=True)
    ]
    return run.scale(paper=units, quick=units, probe=units[1::4])


@study("wang-reversal")
def reversal(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """The choices of both networks when the motion reverses."""
    return {name: _reversals(run, p) for name, p in networks(parameters).items()}


@study("wang-near-the-line")
def near_the_line(run: Run, parameters: Parameters = PRINTED) -> Plan:
    """More trials for two criteria that lie near: the slowest time, and the strongest reversal."""
    count, slow, reversed_ = run.scale(paper=(4, 1500, 200), quick=(1, 15, 4), probe=(1, 2, 1))
    seeds = [run.seed_for("near", n) for n in range(count)]
    stronger = networks(parameters)[STRONGER]
    return {
        Variant(STRONGER, SLOWEST): [
            partial(protocols.weakest_level, stronger, slow, seed) for seed in seeds
        ],
        Variant("printed", STRONGEST): [
            partial(protocols.final_leads, parameters, *BY_STRENGTH[-1], reversed_, seed)
            for seed in seeds
        ],
    }


@study("wang-strong-gaps")
def strong_gaps(run: Run) -> Plan:
    """The printed network under strong recurrence, with one gap at a time filled otherwise."""
    size = run.scale(paper=200, quick=10, probe=1), run.seed_for("strong")
    return {
        Variant("printed", filling=filling): [
            partial(protocols.winners, PRINTED.replace(w_plus=STRONG, **changes), *size)
        ]
        for filling, changes in FILLINGS.items()
    }


@study("wang-gaps")
def gaps(run: Run) -> Plan:
    """The printed network, with one gap at a time filled otherwise."""

    def units(changes: dict[str, float]) -> list[Unit]:
        p, trials = PRINTED.replace(**changes), run.scale(paper=48, quick=2, probe=1)
        delayed = partial(delay_course, p, trials, run.seed_for("gaps"))
        timed = partial(protocols.reaction_times, p, *timed_size(run))
        # Reversals are costly, and are left to the gap that moves the attractors.
        more = _reversals(run, p, 1 / 3) if "g_gaba" in changes else []
        return run.scale(
            paper=[delayed, timed, *more], quick=[delayed, timed, *more], probe=[delayed]
        )

    return {
        Variant("printed", filling=filling): units(changes) for filling, changes in FILLINGS.items()
    }


def _memory_and_times(p: Parameters, delayed: int, timed: int, seed: int) -> np.ndarray:
    winner = delay_course(p, delayed, seed)["trials"]["winner"].mean()
    return np.append(winner, protocols.two_times(p, timed, seed))


@study("wang-rounding")
def rounding(run: Run) -> Plan:
    """The rate in the delay and the decision times, for conductances that all print as 1.3 nS."""
    size = *run.scale(paper=(24, 150), quick=(2, 8), probe=(1, 2)), run.seed_for("rounding")
    tried = run.scale(paper=CONDUCTANCES, quick=CONDUCTANCES, probe=CONDUCTANCES[:1])
    return {"g_gaba": [partial(_memory_and_times, PRINTED.replace(g_gaba=g), *size) for g in tried]}


@study("wang-brian-example", settings=brian_example.PROTOCOL, optional=True)
def brians_example(run: Run) -> Plan:
    """The delayed responses of Brian2's own example, which shares no code with ours."""
    seeds = [derive_seed(0, "example", number) for number in range(10)]
    return {"rates": [partial(brian_example.rates, data_file(run, brian_example.FILE), seeds)]}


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
    trials, count = run.scale(paper=(4200, 10), quick=(280, 5), probe=(210, 1))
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
