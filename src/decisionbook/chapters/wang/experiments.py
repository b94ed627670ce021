"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.wang import (
    brian_example,
    measures,
    protocols,
    published,
    pulse_task,
    readings,
    studies,
)
from decisionbook.chapters.wang.protocols import MEMORY_TASK, TIMED_TASK
from decisionbook.chapters.wang.readings import PRINTED, STRONGER
from decisionbook.chapters.wang.results import (
    Behaviour,
    BriansExample,
    BrianTrial,
    Convergence,
    Durations,
    Guesses,
    Pulses,
    Recurrence,
    Reversal,
    Rounding,
    Search,
    Stimuli,
    StrongRecurrence,
)
from decisionbook.chapters.wong_wang import readings as reduced
from decisionbook.models.wang.parameters import Parameters
from decisionbook.models.wang.simulation import as_recording
from decisionbook.models.wang.task import plan
from decisionbook.models.wong_wang.parameters import Parameters as Circuit
from decisionbook.models.wong_wang.simulation import simulate as simulate_reduced
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.cache import cached
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.results import where
from decisionbook.runtime.run import Run
from decisionbook.runtime.variants import Filling, Variant
from decisionbook.trials.tasks import LEVELS

RASTER_CELLS = 40
_CIRCUITS = {"ayers2008": reduced.as_printed(reduced.REPORT), "wong2006": reduced.APPENDIX}
_REVERSALS = (*studies.BY_TIME, *studies.BY_STRENGTH)


@experiment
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
        time=recording.time,
        inputs=trial.input_rates,
        voltages=trial.voltages,
        rates=recording.rates,
        spikes=spikes[within < RASTER_CELLS],
    )


@cached
def reduced_trials(run: Run, circuit: Circuit, lead: float = reduced.NOISE_FIRST) -> pd.DataFrame:
    return simulate_reduced(
        circuit.replace(non_decision_time=0),
        trials=len(LEVELS) * run.scale(paper=4000, quick=500),
        coherence=LEVELS,
        task=TIMED_TASK.replace(lead=lead),
        seed=run.seed_for("behaviour"),
    )


@experiment
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Behaviour:
    """Reaction-time trials of the network and of the reduced model."""
    blocks = studies.behaviour(run, parameters).by_reading()
    blocks[STRONGER] += studies.near_the_line(run, parameters)[Variant(STRONGER, studies.SLOWEST)]
    tables = {name: pd.concat(each, ignore_index=True) for name, each in blocks.items()}
    tables["coin"] = readings.coin(tables["printed"])
    circuits = _CIRCUITS | {"no excitation": reduced.NO_EXCITATION}
    tables |= {name: reduced_trials(run, circuit) for name, circuit in circuits.items()}
    histograms = measures.time_histograms(tables["printed"])
    return Behaviour(**measures.psychometrics(tables), histograms=histograms)


@experiment
def guesses(run: Run, parameters: Parameters = PRINTED) -> Guesses:
    """Wang's Fig. 3C."""
    (trials,) = studies.guesses(run, parameters)["printed"]
    return Guesses(trials=trials)


@experiment
def stimuli(run: Run, parameters: Parameters = PRINTED) -> Stimuli:
    """Wang's Fig. 4."""
    table = studies.stimuli(run, parameters)
    units = {str(variant.protocol): unit for variant, (unit,) in table.items()}
    trials = {name: measures.scored(unit["trials"]) for name, unit in units.items()}
    return Stimuli(**measures.psychometrics(trials), ramps=units["usual"]["ramps"])


@experiment
def durations(run: Run, parameters: Parameters = PRINTED) -> Durations:
    """Wang's Fig. 6."""
    levels = []
    fits = []
    for reading, tables in studies.durations(run, parameters).by_reading().items():
        for (duration, delay), trials in zip(studies.TIMINGS, tables, strict=True):
            found = measures.psychometrics({reading: measures.scored(trials)})
            levels.append(found["levels"].assign(duration=duration, delay=delay))
            fits.append(found["weibull"].assign(duration=duration, delay=delay))
    return Durations(levels=pd.concat(levels), weibull=pd.concat(fits))


@experiment
def recurrence(run: Run, parameters: Parameters = PRINTED) -> Recurrence:
    """The delayed response at the paper's three values of w+."""
    courses, tables = [], []
    for variant, (unit,) in studies.recurrence(run, parameters).items():
        reading, role = variant.reading, str(variant.protocol)
        w_plus = readings.roles(reading, parameters)[role].w_plus
        courses.append(unit["rate"])
        tables.append(unit["trials"].assign(reading=reading, role=role, w_plus=w_plus))
    return Recurrence(time=unit["time"], courses=np.array(courses), trials=pd.concat(tables))


@experiment
def convergence(run: Run, parameters: Parameters = PRINTED) -> Convergence:
    """The delayed response at shorter steps, down to the paper's."""
    table = studies.convergence(run, parameters)
    tables = []
    for dt in studies.STEPS:
        (unit,) = table[Variant("printed", dt)]
        tables.append(unit["trials"].assign(step=f"{1000 * dt:g}"))
    return Convergence(trials=pd.concat(tables))


@experiment
def strong_recurrence(run: Run, parameters: Parameters = PRINTED) -> StrongRecurrence:
    """Wang's Fig. 7B."""
    units = studies.strong_recurrence(run, parameters).by_reading()
    tables = {reading: trials for reading, (trials,) in units.items()}
    return StrongRecurrence(**measures.psychometrics(tables))


@experiment
def reversal(run: Run, parameters: Parameters = PRINTED) -> Reversal:
    """Wang's Fig. 8."""
    leads = studies.reversal(run, parameters).by_reading()
    more = studies.near_the_line(run, parameters)[Variant("printed", studies.STRONGEST)]
    leads["printed"][-1] = np.vstack([leads["printed"][-1], *more])
    tables = [_first_choices(name, units, -1) for name, units in leads.items()]
    tables += [_first_choices(name + readings.EARLY, units, 0) for name, units in leads.items()]
    exact = [readings.integrator(*each, published.REVERSED_LATE) for each in _REVERSALS]
    tables.append(tables[0].assign(reading="integrator", trials=0, share=exact))
    return Reversal(**_two_series(pd.concat(tables)))


def _first_choices(reading: str, leads: list[np.ndarray], read: int) -> pd.DataFrame:
    rows = [
        (reading, *condition, len(each), (each[:, read] > 0).mean())
        for condition, each in zip(_REVERSALS, leads, strict=True)
    ]
    return pd.DataFrame(rows, columns=["reading", "when", "strength", "trials", "share"])


def _two_series(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    weak = table["strength"] == protocols.FIRST_COHERENCE
    return {"by_time": table[weak], "by_strength": table[~weak]}


@experiment
def rounding(run: Run) -> Rounding:
    table = pd.DataFrame(studies.rounding(run)["g_gaba"], columns=["rate", "slow", "fast"])
    return Rounding(table=table.assign(g_gaba=studies.CONDUCTANCES))


@experiment
def brians_example(run: Run) -> BriansExample:
    time = np.arange(brian_example.BIN / 2, brian_example.LENGTH, brian_example.BIN)
    table = studies.brians_example(run)  # empty in a fresh build that lacks the example's file
    rates = table["rates"][0] if table else np.empty((0, len(time)))
    return BriansExample(time=time - brian_example.ONSET, rates=rates)


@experiment
def gaps(run: Run) -> Gaps:
    """The network's gaps, the reduced model's starting state, and the gaps of the 2007 paper."""
    own = recurrence(run).trials.query("reading == 'printed' and role != 'usual'")
    usual, strong = studies.gaps(run), studies.strong_gaps(run)
    fillings = {}
    for filling in usual.fillings:
        variant = Variant("printed", filling=filling)
        (trials,) = strong[variant]
        choices = parts(StrongRecurrence, "WA8", **measures.psychometrics({"printed": trials}))
        fillings[filling] = _varied(own, *usual[variant]) | choices
    leads = studies.reversal(run).by_reading().items()
    early = pd.concat(_first_choices(name, units, 0) for name, units in leads)
    fillings[Filling("the delay after a reversal", "0.5 s")] = parts(
        Reversal, "WA9 WA10", **_two_series(early)
    )
    quiet = {name: reduced_trials(run, circuit, 0) for name, circuit in _CIRCUITS.items()}
    fillings[Filling("the reduced model's start", "no noise first")] = parts(
        Behaviour, "WA5", **measures.psychometrics(quiet)
    )
    effects = pulses(run).effects
    for filling, reading in pulse_task.FILLINGS.items():
        other = where(effects, reading=reading).assign(reading=pulse_task.LATE_TARGETS)
        fillings[filling] = parts(Pulses, "WA6", effects=other)
    return Gaps(fillings=fillings)


def _varied(
    other_weights: pd.DataFrame, delayed: dict[str, Any], timed: pd.DataFrame, *leads: np.ndarray
) -> dict[str, Any]:
    usual = delayed["trials"].assign(reading="printed", role="usual", w_plus=readings.USUAL)
    found = parts(Recurrence, "WA1", trials=pd.concat([other_weights, usual]))
    found |= parts(Behaviour, "WA2 WA3 WA5", **measures.psychometrics({"printed": timed}))
    if leads:
        found |= parts(
            Reversal, "WA9 WA10", **_two_series(_first_choices("printed", list(leads), -1))
        )
    return found


@experiment
def search(run: Run) -> Search:
    """The two tuned values of the reconstructions."""
    rates = [unit["trials"]["winner"].mean() for unit in studies.search(run)["weights"]]
    return Search(
        rates=pd.DataFrame({"w_plus": studies.WEIGHTS, "rate": rates}),
        w_plus=np.interp(published.DELAY_RATES[readings.USUAL], rates, studies.WEIGHTS),
        residual=pulse_task.best_residual(),
    )


@experiment
def pulses(run: Run) -> Pulses:
    """Wong et al. (2007). Shifts are measured for the judged readings and the null alone."""
    units = [
        (reading, number, unit)
        for reading, some in studies.pulses(run).by_reading().items()
        for number, unit in enumerate(some)
    ]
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
