"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from decisionbook.analysis.psychometrics import summarise
from decisionbook.papers.wang import published, pulse_task
from decisionbook.papers.wang.parameters import Parameters
from decisionbook.papers.wang.simulation import Recording, as_recording, record, simulate
from decisionbook.papers.wang.task import plan
from decisionbook.papers.wong_wang import portraits
from decisionbook.papers.wong_wang import simulation as reduced
from decisionbook.papers.wong_wang.dynamics import PhasePlane
from decisionbook.papers.wong_wang.parameters import PRESETS as REDUCED_PRESETS
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import Results
from decisionbook.runtime.run import Run
from decisionbook.trials.tasks import LEVELS, FixedDuration

PRINTED = Parameters()
TUNED_WEIGHT = 1.72  # on other seeds, the w+ that gave the published 20 Hz in the delay
TUNED_MU0 = 21  # Hz: on other seeds, it gave the 2006 circuit the network's time at 3.2%
WEIGHTS = (1.4, 1.6, 1.7, TUNED_WEIGHT, 1.75, 1.8)
STEPS = (1e-4, 5e-5, 2e-5)
REDUCED = ("ayers2008", "wong2006")
MEMORY_TASK = FixedDuration(duration=1, delay=2)
SEEDS, RASTER_CELLS = 5, 40


@cached
def brian_trial(run: Run, parameters: Parameters = PRINTED) -> Results:
    """One trial in Brian2: in C++ if there is a compiler, and otherwise in NumPy."""
    from decisionbook.papers.wang import model
    from decisionbook.runtime.brian import workshop

    trial = plan(
        parameters,
        MEMORY_TASK.replace(delay=run.scale(paper=1, quick=0)),
        0.256,
        run.seed_for("brian"),
    )
    with workshop() as compiler:
        folder = run.scale(paper=compiler, quick=None)  # a short trial does not repay compiling
        activity, times, cells = model.run_with_spikes(trial, folder)
    recording, firsts = as_recording(trial, activity), np.append(0, parameters.sizes.cumsum()[:-1])
    edges = (np.arange(RASTER_CELLS + 1) - 0.5, np.arange(5 * len(recording.time) + 1) / 1000)
    return {
        "note_target": "NumPy" if folder is None else "C++ standalone",
        "time": recording.time,
        "sample_rates": recording.rates,
        "sample_raster": [np.histogram2d(cells - first, times, edges)[0] > 0 for first in firsts],
    }


@cached
def behaviour(run: Run, parameters: Parameters = PRINTED) -> Results:
    """Reaction-time trials of the network and of the reduced model, as seeds × LEVELS."""
    each, results = run.scale(paper=60, quick=4), {}
    spiking = {"printed": parameters, "tuned": parameters.replace(w_plus=TUNED_WEIGHT)}
    seeds = [run.seed_for("behaviour", n) for n in range(SEEDS)]
    tables = {
        name: [simulate(p, trials=each * len(LEVELS), coherence=LEVELS, seed=s) for s in seeds]
        for name, p in spiking.items()
    }
    circuits = {name: REDUCED_PRESETS[name] for name in REDUCED}
    for name, circuit in {
        **circuits,
        "weaker": circuits["wong2006"].replace(mu0=TUNED_MU0),
    }.items():
        p = circuit.replace(non_decision_time=0)
        tables[name] = [
            reduced.simulate(p, trials=25 * each * len(LEVELS), coherence=LEVELS, seed=s)
            for s in seeds
        ]
    for name, five in tables.items():
        levels = [summarise(table) for table in five]
        for column in ("n", "undecided", "accuracy", "rt_correct"):
            results[f"each_{name}.{column}"] = [table[column] for table in levels]
    return results


def _recordings(
    variants: Sequence[Parameters], coherence: float, task: FixedDuration, seeds: list[int]
) -> list[list[Recording]]:
    """Seeds × variants."""
    return list(
        parallel_map(
            lambda s: [record(p, coherence=coherence, task=task, seed=s) for p in variants], seeds
        )
    )


def _mean_rates(recording: Recording, start: float, end: float) -> np.ndarray:
    return recording.rates[(recording.time > start) & (recording.time <= end)].mean(axis=0)


@cached
def recurrence(run: Run, parameters: Parameters = PRINTED) -> Results:
    """The delayed response at 51.2%, as trials × WEIGHTS."""
    seeds = [run.seed_for("recurrence", n) for n in range(run.scale(paper=12, quick=2))]
    found = _recordings([parameters.replace(w_plus=w) for w in WEIGHTS], 0.512, MEMORY_TASK, seeds)
    return {
        "each_course": [[r.rates[9::10, :2] for r in row] for row in found],
        "each_delay": [[_mean_rates(r, 1.5, 3)[:2] for r in row] for row in found],
        "each_second_in": [[_mean_rates(r, 1.9, 2.1)[:2] for r in row] for row in found],
    }


@cached
def convergence(run: Run, parameters: Parameters = PRINTED) -> Results:
    """The same task at shorter steps, as trials × STEPS."""
    seeds = [run.seed_for("convergence", n) for n in range(run.scale(paper=12, quick=1))]
    variants = [parameters.replace(dt=dt) for dt in STEPS]
    found, timed = (
        _recordings(variants, 0.512, MEMORY_TASK, seeds),
        partial(simulate, coherence=0.512, seed=seeds[0]),
    )
    return {
        "each_rest": [[_mean_rates(r, -0.2, 0)[2] for r in row] for row in found],
        "each_decision": 1000
        * np.array([timed(trials=5 * len(seeds), parameters=p)["rt"] for p in variants]).T,
        "each_peak": [[_mean_rates(r, 0.8, 1)[0] for r in row] for row in found],
        "each_delay": [[_mean_rates(r, 1.5, 3)[:2] for r in row] for row in found],
    }


@cached
def paths(run: Run, parameters: Parameters = PRINTED) -> Results:
    seeds = [run.seed_for("paths", n) for n in range(run.scale(paper=8, quick=4))]
    found = _recordings([parameters], 0.064, FixedDuration(duration=2.5), seeds)
    return {"each_path": [r.gating[r.time >= 0][::4] for (r,) in found]}


@cached
def planes() -> Results:
    parts = (portraits.portrait(name, PhasePlane(name, coherence=0.064)) for name in REDUCED)
    return {key: value for part in parts for key, value in part.items()}


@cached
def pulses(run: Run) -> Results:
    """Seeds × pulse signs × (accuracy, time), and seeds × onsets of shifts."""
    trials, results = run.scale(paper=2100, quick=280), {}
    seeds = [run.seed_for("pulses", n) for n in range(SEEDS)]
    for name, targets in pulse_task.READINGS.items():
        results[f"each_effect.{name}"] = np.array(
            [
                [pulse_task.effect(targets, sign, trials, s) for sign in published.PULSE_EFFECTS]
                for s in seeds
            ]
        )
        results[f"each_shift.{name}"] = np.array(
            [
                [pulse_task.shift(targets, onset, trials, s) for onset in pulse_task.ONSETS]
                for s in seeds
            ]
        )
    return results
