"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

import numpy as np
import pandas as pd

from decisionbook.analysis.portraits import portrait
from decisionbook.chapters.wang import measures, protocols, published, pulse_task, readings, studies
from decisionbook.chapters.wang.protocols import MEMORY_TASK, TIMED_TASK
from decisionbook.chapters.wang.readings import NETWORKS, PRINTED
from decisionbook.chapters.wang.results import (
    Behaviour,
    BrianTrial,
    Convergence,
    Paths,
    Planes,
    Pulses,
    Recurrence,
    Reversal,
    Search,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang import readings as reduced
from decisionbook.models.wang.parameters import Parameters
from decisionbook.models.wang.simulation import as_recording
from decisionbook.models.wang.task import plan
from decisionbook.models.wong_wang.dynamics import PhasePlane
from decisionbook.models.wong_wang.parameters import Parameters as Circuit
from decisionbook.models.wong_wang.simulation import simulate as simulate_reduced
from decisionbook.runtime.cache import assembled, cached
from decisionbook.runtime.run import Run
from decisionbook.trials.tasks import LEVELS, FixedDuration

RASTER_CELLS = 40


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


@cached
def reduced_trials(run: Run, circuit: Circuit) -> pd.DataFrame:
    return simulate_reduced(
        circuit.replace(non_decision_time=0),
        trials=len(LEVELS) * run.scale(paper=7500, quick=500),
        coherence=LEVELS,
        task=TIMED_TASK,
        seed=run.seed_for("behaviour"),
    )


@assembled
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Behaviour:
    """Reaction-time trials of the network and of the reduced model."""
    tables = {"printed": protocols.reaction_times(parameters, *studies.timed_size(run))}
    (tables[readings.STRONGER],) = studies.behaviour(run, parameters)[readings.STRONGER]
    tables["coin"] = readings.coin(tables["printed"])
    circuits = {
        "ayers2008": reduced.as_printed(reduced.REPORT),
        "wong2006": reduced.APPENDIX,
        "no excitation": reduced.NO_EXCITATION,
    }
    tables |= {name: reduced_trials(run, circuit) for name, circuit in circuits.items()}
    return Behaviour(**measures.psychometrics(tables))


@assembled
def recurrence(run: Run, parameters: Parameters = PRINTED) -> Recurrence:
    """The delayed response at the paper's three values of w+."""
    kept, courses, tables = studies.recurrence(run, parameters), [], []
    for name in NETWORKS:
        for role, p in readings.roles(name, parameters).items():
            own = name == "printed"
            found = studies.delay_course(p, *studies.delayed_size(run)) if own else kept[role][0]
            courses.append(found["rate"])
            tables.append(found["trials"].assign(reading=name, role=role, w_plus=p.w_plus))
    return Recurrence(time=found["time"], courses=np.array(courses), trials=pd.concat(tables))


@assembled
def convergence(run: Run, parameters: Parameters = PRINTED) -> Convergence:
    """The delayed response at shorter steps, down to the paper's."""
    steps = studies.convergence(run, parameters).items()
    return Convergence(
        trials=pd.concat(unit["trials"].assign(step=step) for step, (unit,) in steps)
    )


@assembled
def strong_recurrence(run: Run, parameters: Parameters = PRINTED) -> StrongRecurrence:
    """Wang's Fig. 7B."""
    tables = {name: table for name, (table,) in studies.strong_recurrence(run, parameters).items()}
    return StrongRecurrence(**measures.psychometrics(tables))


@assembled
def reversal(run: Run, parameters: Parameters = PRINTED) -> Reversal:
    """Wang's Fig. 8."""
    leads, rows = studies.reversal(run, parameters), []
    for number, (when, strength) in enumerate([*studies.BY_TIME, *studies.BY_STRENGTH]):
        shares = {name: (units[number] > 0).mean() for name, units in leads.items()}
        shares["integrator"] = readings.integrator(when, strength, published.REVERSED_LATE)
        counts = {name: len(units[number]) for name, units in leads.items()}
        rows += [
            (n, when, strength, counts.get(n, counts["printed"]), s) for n, s in shares.items()
        ]
    table = pd.DataFrame(rows, columns=["reading", "when", "strength", "trials", "share"])
    cut = len(studies.BY_TIME) * (len(leads) + 1)
    return Reversal(by_time=table[:cut], by_strength=table[cut:])


@assembled
def search(run: Run) -> Search:
    """The two tuned values of the reconstructions."""
    rates = [unit["trials"]["winner"].mean() for unit in studies.search(run)["weights"]]
    return Search(
        rates=pd.DataFrame({"w_plus": studies.WEIGHTS, "rate": rates}),
        w_plus=np.interp(published.DELAY_RATES[readings.USUAL], rates, studies.WEIGHTS),
        residual=pulse_task.best_residual(),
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


@assembled
def pulses(run: Run) -> Pulses:
    """Wong et al. (2007). Shifts are measured for the judged readings and the null alone."""
    units = [(name, *each) for name, arm in studies.pulses(run).items() for each in enumerate(arm)]
    judged = ("printed", pulse_task.LATE_TARGETS)
    effects = [
        (name, number, sign, *effect)
        for name, number, unit in units
        for sign, effect in zip(pulse_task.SIGNS, unit["effects"], strict=True)
    ]
    shifts = [
        (name, number, *shift)
        for name, number, unit in units
        for shift in zip(pulse_task.ONSETS, unit["shifts"], strict=False)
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
