"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

import numpy as np
import pandas as pd

from decisionbook.analysis.condition_sums import ConditionSums
from decisionbook.analysis.tdr import find_axes
from decisionbook.chapters.sharma import published, searches, studies
from decisionbook.chapters.sharma.measures import population
from decisionbook.chapters.sharma.readings import (
    BOOK,
    INTEGRATOR,
    LEAKY,
    PRINTED,
    RECONSTRUCTION,
)
from decisionbook.chapters.sharma.results import (
    Beyond,
    Edges,
    Inside,
    Networks,
    Rnn,
    Training,
    Tuning,
    Variants,
)
from decisionbook.chapters.sharma.sessions import (
    BIN,
    SMOOTHING,
    Batch,
    Observation,
    observe,
    tabulate,
)
from decisionbook.models.mante_rnn import parameters as rnn_parameters
from decisionbook.models.mante_rnn import simulation as rnn_simulation
from decisionbook.models.mante_rnn.dynamics import slow_points
from decisionbook.models.sharma import task
from decisionbook.models.sharma.dynamics import CHOICES
from decisionbook.models.sharma.parameters import Parameters
from decisionbook.report.gaps import Gaps, parts
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.parallel import one_blas_thread
from decisionbook.runtime.run import Run


def _median_network(errors: pd.Series) -> int:
    """The rule that picks a network to show. Of two middle ones, it takes the worse."""
    return int(np.argsort(errors.to_numpy(), kind="stable")[len(errors) // 2])


def _observed(run: Run, batch: Batch, number: int) -> Observation:
    """One network of a study, computed here."""
    p, _, trials, recorded, edges, kind = batch
    with one_blas_thread():
        return observe(p, run.seed_for("network", number), trials, recorded, edges, kind)


@experiment
def networks(run: Run, parameters: Parameters = BOOK) -> Networks:
    """One session each of networks that took no part in tuning, for each reading."""
    seen = studies.networks(run, parameters).by_reading()
    return Networks(
        networks=tabulate(seen),
        curves=np.array([each["curves"] for each in seen[RECONSTRUCTION]]),
        traces={name: np.array([unit["trace"] for unit in units]) for name, units in seen.items()},
        shown=searches.nearest(tabulate({RECONSTRUCTION: seen[RECONSTRUCTION]})),
        trials=int(seen[RECONSTRUCTION][0]["trials"]),
    )


def _no_panels() -> pd.DataFrame:
    """A network whose choice never varies has no choice axis."""
    return published.model_trajectories().assign(x=np.nan, y=np.nan)


@experiment
def edges(run: Run, parameters: Parameters = BOOK) -> Edges:
    """The paths of the first network, with both ways of smoothing the window's edges."""
    batch = studies.reconstruction(run, parameters)
    found = _observed(run, batch._replace(trials=batch.recorded), 0).panels
    return Edges(panels={way: found.get(way, _no_panels()) for way in ("mirrored", "padded")})


@experiment
def inside(run: Run, parameters: Parameters = BOOK) -> Inside:
    """How well states decode, and the flow of x4."""
    from decisionbook.chapters.sharma.measures import internals

    readings = {"printed": PRINTED, RECONSTRUCTION: parameters}
    seeds = [run.seed_for("network", n) for n in range(run.scale(paper=3, quick=1))]
    decoded = readings | {"20 neurons": parameters.replace(neurons=20)}
    flowing = {"Eq. 1": INTEGRATOR, RECONSTRUCTION: parameters}
    return Inside(
        decoding=pd.DataFrame(
            {"reading": name, **internals.correlations(p, seed, 144)}
            for name, p in decoded.items()
            for seed in seeds
        ),
        choices=CHOICES,
        flows={
            name: np.array([internals.flow(p, s) for s in seeds]) for name, p in flowing.items()
        },
    )


@experiment
def gaps(run: Run) -> Gaps:
    table = studies.gaps(run)
    on_sessions = "SH2 SH3 SH4 SH5 SH6 SH7 SH8 SH9 SH10 SH11"
    fillings = {
        filling: parts(Networks, on_sessions, networks=tabulate(table.by_reading(filling=filling)))
        for filling in table.fillings
    }
    return Gaps(fillings=fillings)


@experiment
def nulls(run: Run, parameters: Parameters = BOOK) -> Variants:
    return Variants(networks=tabulate(studies.nulls(run, parameters).by_reading()))


@experiment
def beyond(run: Run, parameters: Parameters = LEAKY) -> Beyond:
    """Our own model, and that model with each of its changes taken back."""
    seen = studies.beyond(run, parameters).by_reading()
    median = _median_network(tabulate({"ours": seen["ours"]})["error"])
    shown = _observed(run, studies.our_model(run, parameters), median)
    panels = shown.panels.get("mirrored", _no_panels())
    return Beyond(networks=tabulate(seen), curves=shown.curves, panels=panels)


@experiment
def tuning(run: Run) -> Tuning:
    return Tuning(
        families=searches.rank_families(studies.families(run).by_reading()),
        feedbacks=searches.rank_feedbacks(studies.search(run)["feedbacks"]),
        noisy=searches.rank_lapses(studies.noise_search(run).by_reading()),
        beyond=searches.rank_extensions(studies.beyond_search(run)["candidates"]),
    )


def rnn_for(run: Run) -> tuple[rnn_parameters.Parameters, int]:
    """The parameters and the seed of the book's trained network."""
    p = rnn_parameters.Parameters()
    return p.replace(updates=run.scale(paper=p.updates, quick=600)), run.seed_for("rnn")


@experiment
def training(run: Run) -> Training:
    """Mante's network, trained."""
    learnt = rnn_simulation.learnt(*rnn_for(run))
    return Training(
        first_losses=learnt.losses[:20],
        last_losses=learnt.losses[-200:],
        norms=np.array([np.linalg.norm(value) for value in learnt.weights.values()]),
        weights=learnt.weights,
    )


@experiment
def rnn(run: Run, training: Training | None = None) -> Rnn:
    """The trained network, tested and analysed as the spiking model is."""
    (p, seed), levels = rnn_for(run), rnn_parameters.COHERENCES
    weights = training.weights if training else rnn_simulation.trained(p, seed)
    planned = task.plan(run.scale(paper=published.RNN_TRIALS, quick=1440), levels, levels, seed)
    sums, chosen = ConditionSums(population.VARIABLES), np.empty(0)
    for choice, rates in rnn_simulation.responses(p, planned, seed, BIN, weights=weights):
        sums.add(rates, planned.iloc[len(chosen) :][: len(choice)].assign(choice=choice))
        chosen = np.append(chosen, choice)
    with one_blas_thread():
        axes, slow = find_axes(*sums.means(), smoothing=SMOOTHING / BIN), slow_points(p, weights)
    return Rnn(
        curves=task.psychometric(task.score(planned, chosen, seed)),
        panels=population.panels(axes, np.arange(axes.projections.shape[-1]) * BIN),
        slow_points=slow,
    )
