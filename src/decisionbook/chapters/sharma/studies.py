"""The chapter's studies: ensembles of networks, and the searches that tuned them."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

from decisionbook.chapters.sharma import published, searches
from decisionbook.chapters.sharma.sessions import Batch, measure
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.studies import Plan, study

PRINTED, LEAKY = PRESETS["printed"], PRESETS["leaky"]
# Each differs from the reconstruction in one respect.
VARIANTS: dict[str, dict[str, Any]] = {
    "keep 0.3": {"keep": 0.3},
    "gain 7": {"gain": 7},
    "regularisation 0.1": {"regularisation": 0.1},
    "radius and cue of 2": {"radius": 2, "cue": 2},
}
_FEW = {"neurons": 64, "choice_neurons": 32}  # in a probe, where building a network is the cost


def _sized(run: Run, p: Parameters) -> Parameters:
    return p.replace(**_FEW) if isinstance(run, Probe) else p


def sessions(run: Run, batches: Mapping[str, Batch], family: str = "network") -> Plan:
    """Every batch starts from the same first network of the `family`."""
    if isinstance(run, Probe):
        batches = {
            name: Batch(_sized(run, each.parameters), 1, 144, min(each.recorded, 144), *each[4:])
            for name, each in batches.items()
        }
    return {
        name: [
            partial(measure, b.parameters, run.seed_for(family, n), *b[2:])
            for n in range(b.networks)
        ]
        for name, b in batches.items()
    }


def reconstruction(run: Run, p: Parameters) -> Batch:
    trials, recorded = run.scale(paper=(published.TRIALS, 2880), quick=(432, 432))
    return Batch(p, run.scale(paper=20, quick=3), trials, recorded, edges="padded")


def our_model(run: Run, p: Parameters) -> Batch:
    size = run.scale(paper=(20, 2880, 720), quick=(1, 288, 288))
    return Batch(p.replace(**searches.EXTENSION), *size)


@study("sharma-networks")
def networks(run: Run, parameters: Parameters = LEAKY) -> Plan:
    """The medians and ranges over networks. The network that Figures 2 to 5 show is computed."""
    count, trials = run.scale(paper=(8, 1440), quick=(2, 360))
    batches = {
        "printed": Batch(PRINTED, count, trials, trials),
        "leaky": reconstruction(run, parameters),
        "reconstructed": Batch(PRESETS["reconstructed"], count, trials, trials),
    }
    return sessions(run, batches)


@study("sharma-variants")
def variants(run: Run, parameters: Parameters = LEAKY) -> Plan:
    """The reconstruction with one value changed at a time."""
    size = run.scale(paper=(3, 1440, 720), quick=(1, 144, 144))
    changed = {name: parameters.replace(**changes) for name, changes in VARIANTS.items()}
    return sessions(run, {name: Batch(p, *size, "padded") for name, p in changed.items()})


@study("sharma-nulls")
def nulls(run: Run, parameters: Parameters = LEAKY) -> Plan:
    """The nulls, each of which lacks one mechanism of the reconstruction."""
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


@study("sharma-leaky-search")
def leaky_search(run: Run) -> Plan:
    """The search that found `leaky`, on the authors' Figures 2 and 3."""
    grid = list(product(searches.KEEPS, searches.GAINS))
    count, grid = run.scale(paper=(8, grid), quick=(1, grid), probe=(1, grid[-1:]))
    return {
        name: [
            partial(searches.try_feedbacks, _sized(run, PRINTED.replace(**changes)), seed, grid)
            for seed in _tuning_seeds(count)
        ]
        for name, changes in searches.DECODERS.items()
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
