"""The chapter's studies: ensembles of networks, and the searches that tuned them."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import TypeVar

from decisionbook.chapters.sharma import published, searches
from decisionbook.chapters.sharma.readings import (
    BOOK,
    EDGES,
    FAMILIES,
    FILLINGS,
    INTEGRATOR,
    LARGE_CUE,
    LEAKY,
    PRINTED,
    RECONSTRUCTION,
    SCRIPT,
    SLOW_LEAK,
)
from decisionbook.chapters.sharma.sessions import Batch, measure
from decisionbook.models.sharma.parameters import Parameters
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.studies import Plan, Unit, Variant, study
from decisionbook.runtime.variants import Filling

Key = TypeVar("Key", str, Variant)
_FEW = {"neurons": 64, "choice_neurons": 32}  # in a probe, where building a network is the cost


def _sized(run: Run, p: Parameters) -> Parameters:
    return p.replace(**_FEW) if isinstance(run, Probe) else p


def sessions(
    run: Run, batches: Mapping[Key, Batch], family: str = "network"
) -> dict[Key, list[Unit]]:
    """Every batch starts from the same first network of the `family`."""
    return {key: _units(run, batch, family) for key, batch in batches.items()}


def _units(run: Run, batch: Batch, family: str) -> list[Unit]:
    if isinstance(run, Probe):
        batch = batch._replace(
            parameters=_sized(run, batch.parameters),
            networks=1,
            trials=144,
            recorded=min(batch.recorded, 144),
        )
    session = batch.trials, batch.recorded, batch.edges, batch.kind
    seeds = (run.seed_for(family, number) for number in range(batch.networks))
    return [partial(measure, batch.parameters, seed, *session) for seed in seeds]


def reconstruction(run: Run, p: Parameters) -> Batch:
    trials, recorded = run.scale(paper=(published.TRIALS, 2880), quick=(432, 432))
    return Batch(p, run.scale(paper=48, quick=3), trials, recorded, EDGES[RECONSTRUCTION])


def our_model(run: Run, p: Parameters) -> Batch:
    size = run.scale(paper=(20, 2880, 720), quick=(1, 288, 288))
    return Batch(p.replace(**searches.EXTENSION), *size)


@study("sharma-networks")
def networks(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The medians and ranges over networks."""
    whole = reconstruction(run, parameters)
    few, trials = run.scale(paper=(8, 2880), quick=(1, 360))
    batches = {
        "printed": Batch(PRINTED, run.scale(paper=32, quick=2), whole.trials, whole.recorded),
        RECONSTRUCTION: whole,
        **{
            name: Batch(p, 2 * few, trials, trials // 2, EDGES[RECONSTRUCTION])
            for name, p in {
                "script": SCRIPT,
                "large cue": LARGE_CUE,
                "slow leak": SLOW_LEAK,
            }.items()
        },
        "Eq. 1": Batch(INTEGRATOR, few, trials, trials),
    }
    return sessions(run, batches)


@study("sharma-gaps")
def gaps(run: Run) -> Plan:
    """Both readings, with one gap at a time filled otherwise."""
    size = run.scale(paper=(8, published.TRIALS // 2, 2880), quick=(1, 288, 288))
    both = {"printed": PRINTED, RECONSTRUCTION: BOOK}
    batches = {
        Variant("printed", filling=Filling("what is fed back", "Eq. 1")): Batch(INTEGRATOR, *size)
    }
    for (filling, changes), (name, p) in product(FILLINGS.items(), both.items()):
        if (varied := p.replace(**changes(p))) != p:
            batches[Variant(name, filling=filling)] = Batch(varied, *size, EDGES[name])
    other_edges = Filling("the smoothing's edges", "the other way")
    for (name, p), edges in zip(both.items(), ("padded", "mirrored"), strict=True):
        batches[Variant(name, filling=other_edges)] = Batch(p, *size, edges)
    return sessions(run, batches)


@study("sharma-nulls")
def nulls(run: Run, parameters: Parameters = BOOK) -> Plan:
    """The nulls, each of which lacks one mechanism of the reconstruction."""
    p, (count, trials) = parameters, run.scale(paper=(10, 1440), quick=(1, 288))
    # The same steady response to evidence, but reached at once.
    gain = min(p.gain / max(1 - p.keep, 0.1), 10)
    instant = p.replace(keep=0, gain=gain, tau=0.005, sense_synapse=None)
    batches = {
        "no cue": Batch(p.replace(cue=0), count, trials, 0),
        "no delay": Batch(p.replace(delay=0), count, trials, 0),
        "no integration": Batch(instant, count, trials, trials, "padded"),
        "early selection": Batch(p, count, trials, trials, "padded", "early selection"),
        "choice only": Batch(p, count, trials, trials, "padded", "choice only"),
        "no neurons": Batch(p, run.scale(paper=40, quick=2), trials, 0, kind="no neurons"),
    }
    return sessions(run, batches)


@study("sharma-beyond")
def beyond(run: Run, parameters: Parameters = LEAKY) -> Plan:
    """Networks of our own model, and of that model with each of its changes taken back."""
    ours, fewer = our_model(run, parameters), run.scale(paper=3, quick=1)
    taken_back = {"without the latch": "latch", "without fading inputs": "adaptation"}
    undone = {
        name: ours.parameters.replace(**parameters.model_dump(include={field}))
        for name, field in taken_back.items()
    }
    others = {name: ours._replace(parameters=p, networks=fewer) for name, p in undone.items()}
    return sessions(run, {"ours": ours} | others)


def _tuning_seeds(count: int) -> list[int]:
    return [derive_seed(0, "tuning", number) for number in range(count)]


@study("sharma-families")
def families(run: Run) -> Plan:
    """The choice of the reconstruction among eight families, on the authors' Figures 2 to 4."""
    count, *size = run.scale(paper=(20, 1440, 720), quick=(1, 144, 144))
    seeds = [derive_seed(0, "families", number) for number in range(count)]
    return {
        name: [partial(searches.against_figures, _sized(run, p), seed, *size) for seed in seeds]
        for name, p in FAMILIES.items()
    }


@study("sharma-search")
def search(run: Run) -> Plan:
    """The search that gave the preset `slow-leak` its leak, on the authors' Figures 3 and 4."""
    count, *size = run.scale(paper=(8, 2880, 720), quick=(1, 144, 144))
    grid = run.scale(
        paper=searches.FEEDBACKS, quick=searches.FEEDBACKS, probe=searches.FEEDBACKS[6:7]
    )
    tried = (_sized(run, PRINTED.replace(keep=keep, gain=gain)) for keep, gain in grid)
    return {
        "feedbacks": [
            partial(searches.against_authors, p, seed, *size)
            for p, seed in product(tried, _tuning_seeds(count))
        ]
    }


@study("sharma-noise-search")
def noise_search(run: Run) -> Plan:
    """The searches that gave the presets `reconstructed` and `fitted` their noise and lapses."""
    count, trials, most = run.scale(paper=(4, 2880, 9), quick=(1, 360, 9), probe=(1, 72, 1))
    return {
        name: [
            partial(searches.try_lapses, _sized(run, p), subject, trials, _tuning_seeds(count))
            for p in candidates[:most]
        ]
        for name, (subject, candidates) in searches.NOISY.items()
    }


@study("sharma-beyond-search")
def beyond_search(run: Run) -> Plan:
    """The last round of our own model's tuning, on monkey A's motion context alone."""
    size, start = run.scale(paper=(2, 2880, 720), quick=(1, 288, 288)), our_model(run, LEAKY)
    batches = {
        str(number): Batch(start.parameters.replace(**changes), *size)
        for number, changes in enumerate(searches.CANDIDATES)
    }
    each = list(sessions(run.replace(seed=0), batches, "tuning").values())
    tried = run.scale(paper=each, quick=each, probe=each[-1:])
    return {"candidates": [unit for units in tried for unit in units]}
