"""What only released notebooks call. They pass `reconstructed` (cd55dc2) or `leaky` (5a19c16)."""

import operator
from dataclasses import replace
from functools import cache
from types import SimpleNamespace
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.chapters.sharma import claims, experiments, prose, published, studies
from decisionbook.chapters.sharma.figures import strips_and_target
from decisionbook.chapters.sharma.measures import choices, likeness, population
from decisionbook.chapters.sharma.results import (
    Beyond,
    Inside,
    Networks,
    Rnn,
    Trajectories,
    Variants,
)
from decisionbook.chapters.sharma.sessions import Batch, tabulate
from decisionbook.compat.verdicts import under_name
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.report.claims import Claim
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import where
from decisionbook.runtime.run import Run

_READINGS: dict[str, dict[str, Any]] = {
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
_VARIANTS: dict[str, dict[str, Any]] = {
    "keep 0.3": {"keep": 0.3},
    "gain 7": {"gain": 7},
    "regularisation 0.1": {"regularisation": 0.1},
    "radius and cue of 2": {"radius": 2, "cue": 2},
}
_CHANGES = {
    "leaky": ("a leak and a high gain", "tighter decoders", "the choice read at a random moment"),
    "reconstructed": ("f itself fed back", "noise on each coherence", "lapses"),
}


def observe_all(run: Run, batches: dict[str, Batch]) -> dict[str, list[Any]]:
    plan = studies.sessions(run, batches)
    done = iter(
        list(parallel_map(operator.call, [unit for some in plan.values() for unit in some]))
    )
    return {name: [next(done) for _ in units] for name, units in plan.items()}


def unstated(run: Run, parameters: Parameters = PRESETS["reconstructed"]) -> Variants:
    """One unstated choice at a time, made otherwise."""
    count, trials = run.scale(paper=(4, 2160), quick=(1, 360))
    batches = {
        name: Batch(parameters.replace(**changes), count, trials, 0)
        for name, changes in _READINGS.items()
    }
    return Variants(networks=tabulate(observe_all(run, batches)))


def variants(run: Run, parameters: Parameters = PRESETS["leaky"]) -> Variants:
    size = run.scale(paper=(3, 1440, 720), quick=(1, 144, 144))
    batches = {
        n: Batch(parameters.replace(**each), *size, "padded") for n, each in _VARIANTS.items()
    }
    return Variants(networks=tabulate(observe_all(run, batches)))


def _as_released(networks: Networks, own: str) -> pd.DataFrame:
    """Those texts mean Eq. 1 by "printed", and know the reader's model by its preset's name."""
    table = networks.networks
    return table.assign(reading=table["reading"].map({"Eq. 1": "printed", "book": own})).dropna(
        subset="reading"
    )


@cache
def _lapsing(run: Run) -> pd.DataFrame:
    count, trials = run.scale(paper=(8, 1440), quick=(2, 360))
    return tabulate(
        observe_all(run, {"reconstructed": Batch(PRESETS["reconstructed"], count, trials, trials)})
    )


def _three_presets(networks: Networks) -> Networks:
    return replace(
        networks, networks=pd.concat([_as_released(networks, "leaky"), _lapsing(networks.run)])
    )


def medians(result: Networks | Variants | Beyond, reading: str) -> SimpleNamespace:
    return prose.medians(
        _three_presets(result) if isinstance(result, Networks) else result, reading
    )


def is_alike(start: Any, risen: Any) -> Any:
    """The start is within a factor of 2 of the authors', and 3/4 of the rise is done by 300 ms."""
    theirs = likeness.trace_shape(likeness.authors_trace())["start"]
    return (start >= theirs / 2) & (start <= 2 * theirs) & (risen >= 0.75)


@style.styled
def targets(networks: Networks, variants: Variants) -> Figure:
    figure, axes = style.panels(1, 4, height=4.4, sharey=True)
    networks = _three_presets(networks)
    table = pd.concat([networks.networks, variants.networks])
    table["reading"] = table["reading"].replace({"reconstructed": "noise and lapses"})
    before = where(networks.networks, reading="reconstructed")["to_authors"].dropna().median()
    start = likeness.trace_shape(likeness.authors_trace())["start"]
    columns = {
        "error_authors": ("Error (%)", (1, 7)),
        "to_authors": ("Procrustes distance", (0, before / 2)),
        "start": ("Share of final level", (start / 2, 2 * start)),
        "risen": ("Share of the rise", (0.75, 1.25)),
    }
    for ax, (column, (label, target)) in zip(axes, columns.items(), strict=True):
        strips_and_target(ax, table, column, label, target)
        ax.axhline(2.5, color=style.GREY, lw=0.8)
    axes[0].set(xlim=(3, 130), xscale="log")
    axes[0].set_xticks([3, 7, 20, 100], ["3", "7", "20", "100"])
    axes[0].minorticks_off()
    axes[2].set(xlim=(0, 1.25))
    axes[3].set(xlim=(0, 1.25))
    style.letter(axes, "Fig. 3", "Fig. 4", "Fig. 2: start", "By 300 ms")
    return figure


def _presets(networks: Networks) -> pd.DataFrame:
    """The table of networks under the names that the text uses, with the two readings it adds."""
    run, p = networks.run, networks.parameters
    count, trials = run.scale(paper=(20, 4320), quick=(1, 720))
    slow = p.replace(keep=0.85, synapse=p.tau)
    more = {
        "fitted": Batch(PRESETS["fitted"], count, trials, 0),
        "slow": Batch(slow, min(count, 3), trials, trials),
    }
    ours = _as_released(networks, "reconstructed")
    return pd.concat([ours, tabulate(observe_all(run, more))])


@style.styled
def errors(networks: Networks, unstated: Variants) -> Figure:
    figure, (presets, varied) = style.panels(2, height=6.0, height_ratios=[1, 2.8])
    style.strips(presets, _presets(networks).query("reading != 'slow'"), "reading", "error")
    presets.axvline(published.ERROR, color=style.PUBLISHED, ls="--", label="the authors' model")
    their_rnn = choices.errors(published.psychometric("mante_RNN"))["error"]
    presets.axvline(their_rnn, color=style.RED, ls=":", label="Mante's RNN")
    presets.legend(loc="lower right")
    style.strips(varied, unstated.networks, "reading", "error_authors")
    presets.set(xlabel="Error against monkey A (%)", xlim=(0, None))
    varied.set(xlabel="Error against the authors' curve (%)", xlim=(0, None))
    style.letter((presets, varied), "The three presets", "One unstated choice at a time")
    return figure


def met(holds: bool) -> str:
    return "met" if holds else "missed"


def numbers(networks: Networks, trajectories: Trajectories, rnn: Rnn) -> dict[str, str]:
    table = _presets(networks)
    median = table.groupby("reading").median()
    middle = rnn.slow_points.query("abs(output) <= 0.6")
    selected = where(middle, context="motion")
    return {
        "networks": str(len(networks.curves)),
        "trials": f"{networks.trials:,.0f}",
        "error_shown": f"{choices.errors(trajectories.curves)['error']:.1f}",
        "error_rnn": f"{choices.errors(rnn.curves)['error']:.1f}",
        **{f"error_{name}": f"{row['error']:.1f}" for name, row in median.iterrows()},
        **{f"history_{name}": f"{row['history']:z.2f}" for name, row in median.iterrows()},
        **{f"cosine_{name}": f"{row['context_cosine']:.2f}" for name, row in median.iterrows()},
        "tau_reconstructed": f"{1 / median.loc['reconstructed', 'decay']:.2f} s",
        "one_context": f"{median.loc['reconstructed', 'one_context']:.0%}",
        "hook": f"{population.hook(trajectories.mirrored):.0%}",
        "hook_padded": f"{population.hook(trajectories.panels):.0%}",
        "distance": f"{population.distance_to_monkey(trajectories.panels):.2f}",
        "distance_rnn": f"{population.distance_to_monkey(rnn.panels):.2f}",
        "distance_published": f"{population.distance_to_monkey(published.rnn_trajectories()):.2f}",
        "rnn_first": f"{middle['first'].abs().median():.1f}",
        "rnn_second": f"{middle['second'].abs().median():.0f}",
        "rnn_angle": f"{middle['angle'].median():.0f}",
        "rnn_leak": f"{(selected['colour'] / selected['motion']).abs().median():.0%}",
    }


def assess(
    inside: Inside,
    networks: Networks,
    trajectories: Trajectories,
    rnn: Rnn,
    nulls: Variants | None = None,
) -> list[Claim]:
    nulls = nulls or experiments.nulls(networks.run, networks.parameters)
    judged = claims.assess(
        inside, replace(networks, networks=_as_released(networks, "book")), rnn, nulls
    )
    name = "leaky" if networks.parameters.read == "random" else "reconstructed"
    judged = [replace(c, figure="sh-fig3") if c.figure == "sh-errors" else c for c in judged]
    return [under_name(claim, name, _CHANGES[name]) for claim in judged]
