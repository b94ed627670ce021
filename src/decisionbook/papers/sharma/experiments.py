"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from decisionbook.analysis.condition_sums import ConditionSums
from decisionbook.analysis.tdr import find_axes
from decisionbook.papers.sharma import measures, population, published, task
from decisionbook.papers.sharma.parameters import PRESETS, Parameters
from decisionbook.papers.sharma.rnn import parameters as rnn_parameters
from decisionbook.papers.sharma.rnn import simulation as rnn_simulation
from decisionbook.papers.sharma.rnn.dynamics import slow_points
from decisionbook.papers.sharma.simulation import Session, record, simulate
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import Results
from decisionbook.runtime.run import Run

PRINTED, RECONSTRUCTED, FITTED = PRESETS.values()
BIN, SMOOTHING = 0.025, 0.04  # s
READINGS: dict[str, dict[str, Any]] = {
    "reconstructed": {},
    "integrator, as printed": {"keep": 1, "gain": 0.2},
    "integrator, f not scaled by τ": {"keep": 1},
    "leaky integrator (keep 0.85)": {"keep": 0.85},
    "no coherence noise": {"noise": 0},
    "no lapses": {"lapse": 0},
    "radius 2": {"radius": 2},
    "radius 2 and a cue of 2": {"radius": 2, "cue": 2},
    "decoders fitted on task states": {"eval_points": "task"},
    "regularisation 0.01": {"regularisation": 0.01},
    "input synapse of 50 ms": {"synapse": 0.05},
    "read-out synapse of 5 ms": {"readout_synapse": 0.005},
}


def _on_networks(
    measure: Callable[[Parameters, int], Any],
    readings: Mapping[str, Parameters],
    run: Run,
    count: int,
) -> list[tuple[str, Any]]:
    """Measure every reading on the same first `count` of the chapter's networks."""
    cases = [(name, run.seed_for("network", n)) for name in readings for n in range(count)]
    found = parallel_map(lambda case: measure(readings[case[0]], case[1]), cases, total=len(cases))
    return [(name, result) for (name, _), result in zip(cases, found, strict=True)]


def _table(rows: list[tuple[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame({"reading": name, **row} for name, row in rows)


@cached
def inside(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """A trial in Nengo's simulator, how well the state decodes, and the flow along x4."""
    from decisionbook.papers.sharma import probing

    readings, count = {"printed": PRINTED, "reconstructed": parameters}, run.scale(paper=5, quick=1)
    decoding = _on_networks(partial(probing.correlations, trials=144), readings, run, count)
    flows = _on_networks(probing.flow, readings, run, count)
    results: Results = {"decoding": _table(decoding), "choices": probing.CHOICES}
    for name, p in readings.items():
        time, spikes, state = probing.nengo_trial(p, run.seed_for("network", 0))
        results |= {f"time.{name}": time, f"sample_spikes.{name}": spikes}
        results[f"sample_state.{name}"] = state
        results[f"flow.{name}"] = np.array([flow for reading, flow in flows if reading == name])
    return results


@cached
def networks(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """Each preset's behaviour on networks that took no part in tuning."""

    def measure(p: Parameters, seed: int) -> dict[str, Any]:
        # The printed reading's error is far above its sampling noise, so it gets fewer trials.
        trials = run.scale(paper=1440 if p == PRINTED else 4320, quick=720)
        table, held = Session(p, trials, None, seed).run()
        curves = task.psychometric(table)
        return {
            "curves": curves,
            **measures.errors(curves),
            **measures.logistic_weights(table),
            "irrelevant": measures.irrelevant_slope(curves, task.MOTION, task.COLOUR),
            "decay": measures.decay_rate(p, held),
        }

    readings = {"printed": PRINTED, "reconstructed": parameters, "fitted": FITTED}
    table = _table(_on_networks(measure, readings, run, run.scale(paper=20, quick=3)))
    curves = table.pop("curves")
    by_preset = {f"curves.{name}": np.stack(curves[table["reading"] == name]) for name in readings}
    return {"networks": table, **by_preset}


@cached
def unstated(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """The reconstruction with one unstated choice at a time made otherwise."""

    def measure(p: Parameters, seed: int) -> dict[str, float]:
        trials = simulate(p, trials=run.scale(paper=2160, quick=360), seed=seed)
        return measures.errors(task.psychometric(trials))

    readings = {name: parameters.replace(**changes) for name, changes in READINGS.items()}
    return {"readings": _table(_on_networks(measure, readings, run, run.scale(paper=4, quick=1)))}


@cached
def trajectories(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """Eqs 3-9 on the spikes of three networks a reading. The first runs the paper's session."""
    first = run.seed_for("network", 0)

    def measure(p: Parameters, seed: int) -> Results:
        shown = seed == first and p == parameters
        return _analyse_spikes(
            p, seed, run.scale(paper=published.TRIALS if shown else 2880, quick=1440), shown
        )

    slow = parameters.replace(keep=0.85, synapse=parameters.tau)
    readings = {"reconstructed": parameters, "printed": PRINTED, "slow": slow}
    found = _on_networks(measure, readings, run, run.scale(paper=3, quick=1))
    return {**found[0][1], "geometry": _table([(name, part["geometry"]) for name, part in found])}


def _analyse_spikes(p: Parameters, seed: int, trials: int, shown: bool) -> Results:
    sums, tables, bins = ConditionSums(population.VARIABLES), [], int(p.duration / BIN + 1e-6)
    for chunk in record(p, trials=trials, seed=seed, bin_width=BIN):
        sums.add(chunk.counts[..., :bins], chunk.trials)
        tables.append(chunk.trials)
    conditions, counts, means = sums.means()
    time, smoothing = (np.arange(bins) + 0.5) * BIN, SMOOTHING / BIN
    axes = find_axes(conditions, counts, means, smoothing=smoothing)
    curves = population.panels(axes, time)
    geometry = population.geometry(axes, curves)
    geometry["context_cosine"] = population.context_cosine(conditions, counts, means, smoothing)
    if not shown:
        return {"geometry": geometry}
    padded = find_axes(conditions, counts, gaussian_filter1d(means, smoothing, mode="constant"))
    return {
        "geometry": geometry,
        "trials": trials,
        "one_context": population.share_in_one_context(conditions, means),
        "curves": task.psychometric(pd.concat(tables)),
        "panels": curves,
        "zero_padded": population.panels(padded, time),
    }


def rnn_for(run: Run) -> tuple[rnn_parameters.Parameters, int]:
    """The parameters and the seed of the book's trained network."""
    p = rnn_parameters.Parameters()
    return p.replace(updates=run.scale(paper=p.updates, quick=600)), run.seed_for("rnn")


@cached
def rnn(run: Run) -> Results:
    """Mante's network: trained, tested, and analysed as the spiking model is."""
    (p, seed), levels = rnn_for(run), rnn_parameters.COHERENCES
    planned = task.plan(run.scale(paper=published.RNN_TRIALS, quick=1440), levels, levels, seed)
    sums, choices = ConditionSums(population.VARIABLES), np.empty(0)
    for choice, rates in rnn_simulation.responses(p, planned, seed, BIN):
        sums.add(rates, planned.iloc[len(choices) :][: len(choice)].assign(choice=choice))
        choices = np.append(choices, choice)
    axes = find_axes(*sums.means(), smoothing=SMOOTHING / BIN)
    return {
        "curves": task.psychometric(task.score(planned, choices, seed)),
        "panels": population.panels(axes, np.arange(axes.projections.shape[-1]) * BIN),
        "slow_points": slow_points(p, rnn_simulation.trained(p, seed)),
    }
