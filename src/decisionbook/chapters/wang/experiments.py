"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from itertools import product

import numpy as np
import pandas as pd

from decisionbook.analysis.portraits import portrait
from decisionbook.chapters.wang import measures, protocols, published, pulse_task, readings
from decisionbook.chapters.wang.protocols import FIRST_COHERENCE, MEMORY_TASK, TIMED_TASK
from decisionbook.chapters.wang.readings import NETWORKS, PRINTED, STRONG, WEAK, networks, weight
from decisionbook.chapters.wang.results import (
    Behaviour,
    BrianTrial,
    Convergence,
    Paths,
    Planes,
    Pulses,
    Recurrence,
    Reversal,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang import readings as reduced
from decisionbook.models.wang.parameters import Parameters
from decisionbook.models.wang.simulation import as_recording
from decisionbook.models.wang.task import plan
from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.models.wong_wang.parameters import Parameters as Circuit
from decisionbook.models.wong_wang.simulation import simulate as simulate_reduced
from decisionbook.runtime.cache import cached
from decisionbook.runtime.run import Run
from decisionbook.trials.tasks import LEVELS, FixedDuration

STEPS = (1e-4, 5e-5, 2e-5)  # s
REVERSAL_TIMES = (0.0, 0.4, 0.8, 1.2)  # s
REVERSED_STRENGTHS = (0.25, 0.5, 0.7, 0.85)
SEEDS, RASTER_CELLS = 5, 40


@cached
def brian_trial(run: Run, parameters: Parameters = PRINTED) -> BrianTrial:
    """One trial in Brian2: in C++ if there is a compiler, and otherwise in NumPy."""
    from decisionbook.models.wang import reference
    from decisionbook.runtime.brian import workshop

    task = MEMORY_TASK.replace(delay=run.scale(paper=1, quick=0))
    trial = plan(parameters, task, 0.256, run.seed_for("brian"))
    with workshop() as compiler:
        folder = run.scale(paper=compiler, quick=None)  # a short trial does not repay compiling
        activity, times, cells = reference.run_with_spikes(trial, folder)
    recording, ends = as_recording(trial, activity), parameters.sizes.cumsum()
    pool = np.searchsorted(ends, cells, side="right")
    within = cells - (ends - parameters.sizes)[pool]
    spikes = pd.DataFrame({"time": times - parameters.settle, "pool": pool, "cell": within})
    return BrianTrial(
        target="NumPy" if folder is None else "C++ standalone",
        time=recording.time,
        inputs=trial.input_rates,
        voltages=trial.voltages,
        rates=recording.rates,
        spikes=spikes[within < RASTER_CELLS],
    )


def timed_trials(run: Run, network: Parameters) -> pd.DataFrame:
    each = run.scale(paper=300, quick=15)
    return protocols.reaction_times(network, each, run.seed_for("behaviour"))


def reduced_trials(run: Run, circuit: Circuit) -> pd.DataFrame:
    return simulate_reduced(
        circuit.replace(non_decision_time=0),
        trials=len(LEVELS) * run.scale(paper=7500, quick=500),
        coherence=LEVELS,
        task=TIMED_TASK,
        seed=run.seed_for("behaviour"),
    )


@cached
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Behaviour:
    """Reaction-time trials of the network and of the reduced model."""
    tables = {name: timed_trials(run, p) for name, p in networks(parameters).items()}
    tables["coin"] = readings.coin(tables["printed"])
    circuits = {
        "ayers2008": reduced.as_printed(reduced.REPORT),
        "wong2006": reduced.APPENDIX,
        "no excitation": reduced.NO_EXCITATION,
    }
    tables |= {name: reduced_trials(run, circuit) for name, circuit in circuits.items()}
    return Behaviour(**measures.psychometrics(tables))


def delayed_responses(run: Run, network: Parameters) -> dict[str, np.ndarray]:
    trials = run.scale(paper=16, quick=2)
    return protocols.delayed_responses(network, trials, run.seed_for("recurrence"))


@cached
def recurrence(run: Run, parameters: Parameters = PRINTED) -> Recurrence:
    """The delayed response at the paper's three values of w+."""
    courses, tables = [], []
    for name, usual in networks(parameters).items():
        roles = {"weak": weight(name, WEAK), "usual": usual.w_plus, "strong": weight(name, STRONG)}
        for role, w_plus in roles.items():
            found = delayed_responses(run, usual.replace(w_plus=w_plus))
            courses.append(found["rates"][:, 9::10, 0].mean(axis=0))
            table = measures.delay_trials(found, usual.threshold)
            tables.append(table.assign(reading=name, role=role, w_plus=w_plus))
    time = found["time"][9::10]
    return Recurrence(time=time, courses=np.array(courses), trials=pd.concat(tables))


@cached
def convergence(run: Run, parameters: Parameters = PRINTED) -> Convergence:
    """The delayed response at shorter steps, down to the paper's."""

    def trials(dt: float) -> pd.DataFrame:
        found = delayed_responses(run, parameters.replace(dt=dt))
        return measures.delay_trials(found, parameters.threshold).assign(step=f"{1000 * dt:g}")

    return Convergence(trials=pd.concat(map(trials, STEPS)))


@cached
def strong_recurrence(run: Run, parameters: Parameters = PRINTED) -> StrongRecurrence:
    """Wang's Fig. 7B."""
    each, seed = run.scale(paper=250, quick=10), run.seed_for("strong")
    tables = {
        name: protocols.winners(parameters.replace(w_plus=weight(name, STRONG)), each, seed)
        for name in NETWORKS
    }
    return StrongRecurrence(**measures.psychometrics(tables))


@cached
def reversal(run: Run, parameters: Parameters = PRINTED) -> Reversal:
    """Wang's Fig. 8. Every condition meets the same noise, so that they differ less by chance."""

    def table(conditions: list[tuple[float, float]], trials: int) -> pd.DataFrame:
        rows, seed = [], run.seed_for("reversal")
        for when, strength in conditions:
            shares = {
                name: protocols.first_choices(p, when, strength, trials, seed) / trials
                for name, p in networks(parameters).items()
            }
            shares["integrator"] = readings.integrator(when, strength, published.REVERSED_LATE)
            rows += [(name, when, strength, trials, share) for name, share in shares.items()]
        return pd.DataFrame(rows, columns=["reading", "when", "strength", "trials", "share"])

    by_time = [(when, FIRST_COHERENCE) for when in REVERSAL_TIMES]
    by_strength = [(1.0, strength) for strength in REVERSED_STRENGTHS]
    return Reversal(
        by_time=table(by_time, run.scale(paper=200, quick=6)),
        by_strength=table(by_strength, run.scale(paper=60, quick=3)),
    )


@cached
def paths(run: Run, parameters: Parameters = PRINTED) -> Paths:
    task, trials = FixedDuration(duration=2.5), run.scale(paper=8, quick=4)
    found = protocols.recordings(parameters, 0.064, task, trials, run.seed_for("paths"))
    return Paths(gating=np.array([each.gating[each.time >= 0][::4] for each in found]))


@cached
def planes() -> Planes:
    return Planes(
        ayers2008=portrait(PhasePlane(reduced.REPORT, coherence=0.064)),
        wong2006=portrait(PhasePlane(reduced.APPENDIX, coherence=0.064)),
    )


@cached
def pulses(run: Run) -> Pulses:
    """Wong et al. (2007). Shifts are measured for the judged readings and the null alone."""
    trials = run.scale(paper=2100, quick=280)
    seeds = list(enumerate(run.seed_for("pulses", number) for number in range(SEEDS)))
    percent, ms = published.PULSE_EFFECTS[0]
    models = pulse_task.READINGS | {"diffusion": pulse_task.Diffusion(percent / 100, ms / 1000)}
    judged = ("printed", pulse_task.LATE_TARGETS)
    effects = [
        (name, number, sign, *pulse_task.effect(models[name], sign, trials, seed))
        for name, (number, seed), sign in product(models, seeds, pulse_task.SIGNS)
    ]
    shifts = [
        (name, number, onset, pulse_task.shift(models[name], onset, trials, seed))
        for name, (number, seed), onset in product((*judged, "diffusion"), seeds, pulse_task.ONSETS)
    ]
    residuals = {name: pulse_task.READINGS[name].residual for name in judged}
    saddles = [
        (name, *pulse_task.saddle_times(residual, pulse_task.COHERENCE))
        for name, residual in residuals.items()
    ]
    saddles.append(("coin", *pulse_task.saddle_times(residuals[pulse_task.LATE_TARGETS], 0)))
    return Pulses(
        effects=pd.DataFrame(effects, columns=["reading", "seed", "sign", "correct", "time"]),
        shifts=pd.DataFrame(shifts, columns=["reading", "seed", "onset", "shift"]),
        saddles=pd.DataFrame(saddles, columns=["reading", "stable", "unstable"]),
    )
