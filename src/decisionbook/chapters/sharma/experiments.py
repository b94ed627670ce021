"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from typing import Any

import numpy as np
import pandas as pd

from decisionbook.analysis.condition_sums import ConditionSums
from decisionbook.analysis.tdr import find_axes
from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.measures import population
from decisionbook.chapters.sharma.results import (
    Beyond,
    Inside,
    Networks,
    Rnn,
    Training,
    Trajectories,
    Variants,
)
from decisionbook.chapters.sharma.searches import extension
from decisionbook.chapters.sharma.sessions import BIN, SMOOTHING, Batch, observe_all, tabulate
from decisionbook.models.mante_rnn import parameters as rnn_parameters
from decisionbook.models.mante_rnn import simulation as rnn_simulation
from decisionbook.models.mante_rnn.dynamics import slow_points
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import one_blas_thread
from decisionbook.runtime.run import Run

PRINTED, LEAKY = PRESETS["printed"], PRESETS["leaky"]
# Each differs from the reconstruction in one respect.
VARIANTS: dict[str, dict[str, Any]] = {
    "keep 0.3": {"keep": 0.3},
    "gain 7": {"gain": 7},
    "regularisation 0.1": {"regularisation": 0.1},
    "radius and cue of 2": {"radius": 2, "cue": 2},
}


def _reconstruction(run: Run, p: Parameters) -> Batch:
    trials, recorded = run.scale(paper=(published.TRIALS, 2880), quick=(432, 432))
    return Batch(p, run.scale(paper=20, quick=3), trials, recorded, edges="padded")


def _median_network(errors: pd.Series) -> int:
    """The rule that picks a network to show. Of two middle ones, it takes the worse."""
    return int(np.argsort(errors.to_numpy(), kind="stable")[len(errors) // 2])


@cached
def networks(run: Run, parameters: Parameters = LEAKY) -> Networks:
    """One session each of networks that took no part in tuning, for three readings."""
    count, trials = run.scale(paper=(8, 1440), quick=(2, 360))
    batches = {
        "printed": Batch(PRINTED, count, trials, trials),
        "leaky": _reconstruction(run, parameters),
        "reconstructed": Batch(PRESETS["reconstructed"], count, trials, trials),
    }
    seen = observe_all(run, batches)
    return Networks(
        networks=tabulate(seen),
        curves=np.array([each.curves for each in seen["leaky"]]),
        traces=np.array([each.trace for each in seen["leaky"]]),
        shown=_median_network(tabulate({"leaky": seen["leaky"]})["error_authors"]),
        trials=batches["leaky"].trials,
    )


@cached
def trajectories(run: Run, parameters: Parameters = LEAKY) -> Trajectories:
    """The choices of the network that is shown, and Eqs 3-9 on its spikes."""
    seen = observe_all(run, {"leaky": _reconstruction(run, parameters)})["leaky"]
    shown = seen[networks(run, parameters).shown]
    padded, mirrored = (shown.panels.get(name, _no_panels()) for name in ("padded", "mirrored"))
    return Trajectories(curves=shown.curves, panels=padded, mirrored=mirrored)


def _no_panels() -> pd.DataFrame:
    """A network whose choice never varies has no choice axis."""
    return published.model_trajectories().assign(x=np.nan, y=np.nan)


@cached
def inside(run: Run, parameters: Parameters = LEAKY) -> Inside:
    """The shown network's trial in Nengo's simulator, how well states decode, and the flow of x4."""
    from decisionbook.chapters.sharma.measures import probing

    readings = {"printed": PRINTED, "leaky": parameters}
    seeds = [run.seed_for("network", number) for number in range(run.scale(paper=3, quick=1))]
    shown = run.seed_for("network", int(networks(run, parameters).shown))
    decoded = readings | {"20 neurons": parameters.replace(neurons=20)}
    return Inside(
        trials={name: probing.nengo_trial(p, shown) for name, p in readings.items()},
        decoding=pd.DataFrame(
            {"reading": name, **probing.correlations(p, seed, 144)}
            for name, p in decoded.items()
            for seed in seeds
        ),
        choices=probing.CHOICES,
        flows={name: np.array([probing.flow(p, s) for s in seeds]) for name, p in readings.items()},
    )


@cached
def variants(run: Run, parameters: Parameters = LEAKY) -> Variants:
    """The reconstruction with one value changed at a time."""
    count, trials, recorded = run.scale(paper=(3, 1440, 720), quick=(1, 144, 144))
    batches = {
        name: Batch(parameters.replace(**changes), count, trials, recorded, "padded")
        for name, changes in VARIANTS.items()
    }
    return Variants(networks=tabulate(observe_all(run, batches)))


@cached
def nulls(run: Run, parameters: Parameters = LEAKY) -> Variants:
    """The reconstruction without one mechanism at a time."""
    p, (count, trials) = parameters, run.scale(paper=(3, 1440), quick=(1, 288))
    # The same steady response to evidence, but reached at once.
    instant = p.replace(keep=0, gain=min(p.gain / max(1 - p.keep, 0.1), 10), tau=0.005)
    batches = {
        "no cue": Batch(p.replace(cue=0), count, trials, 0),
        "no delay": Batch(p.replace(delay=0), count, trials, 0),
        "no integration": Batch(instant, count, trials, trials, "padded"),
        "early selection": Batch(p, count, trials, trials, "padded", "early selection"),
        "choice only": Batch(p, count, trials, trials, "padded", "choice only"),
        "no neurons": Batch(p, run.scale(paper=20, quick=2), trials, 0, kind="no neurons"),
    }
    return Variants(networks=tabulate(observe_all(run, batches)))


@cached
def beyond(run: Run, parameters: Parameters = LEAKY) -> Beyond:
    """Our own model, and that model with each of its changes taken back."""
    ours = parameters.replace(**extension.CHANGES)
    count, fewer, trials, recorded = run.scale(paper=(20, 3, 2880, 720), quick=(1, 1, 288, 288))
    batches = {"ours": Batch(ours, count, trials, recorded)} | {
        name: Batch(ours.replace(**changes), fewer, trials, recorded)
        for name, changes in extension.taken_back(parameters).items()
    }
    seen = observe_all(run, batches)
    shown = seen["ours"][_median_network(tabulate({"ours": seen["ours"]})["error"])]
    panels = shown.panels.get("mirrored", _no_panels())
    return Beyond(networks=tabulate(seen), curves=shown.curves, panels=panels)


def rnn_for(run: Run) -> tuple[rnn_parameters.Parameters, int]:
    """The parameters and the seed of the book's trained network."""
    p = rnn_parameters.Parameters()
    return p.replace(updates=run.scale(paper=p.updates, quick=600)), run.seed_for("rnn")


@cached
def training(run: Run) -> Training:
    """Mante's network, trained."""
    learnt = rnn_simulation.learnt(*rnn_for(run))
    return Training(
        first_losses=learnt.losses[:20],
        last_losses=learnt.losses[-200:],
        norms=np.array([np.linalg.norm(value) for value in learnt.weights.values()]),
        weights=learnt.weights,
    )


@cached
def rnn(run: Run, training: Training | None = None) -> Rnn:
    """The trained network, tested and analysed as the spiking model is."""
    (p, seed), levels = rnn_for(run), rnn_parameters.COHERENCES
    weights = training.weights if training else rnn_simulation.trained(p, seed)
    planned = task.plan(run.scale(paper=published.RNN_TRIALS, quick=1440), levels, levels, seed)
    sums, choices = ConditionSums(population.VARIABLES), np.empty(0)
    for choice, rates in rnn_simulation.responses(p, planned, seed, BIN, weights=weights):
        sums.add(rates, planned.iloc[len(choices) :][: len(choice)].assign(choice=choice))
        choices = np.append(choices, choice)
    with one_blas_thread():
        axes, slow = find_axes(*sums.means(), smoothing=SMOOTHING / BIN), slow_points(p, weights)
    return Rnn(
        curves=task.psychometric(task.score(planned, choices, seed)),
        panels=population.panels(axes, np.arange(axes.projections.shape[-1]) * BIN),
        slow_points=slow,
    )
