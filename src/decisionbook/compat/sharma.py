"""What only the notebook of cd55dc2 calls. It passes the preset `reconstructed`."""

import operator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.chapters.sharma import claims, experiments, published, studies
from decisionbook.chapters.sharma.measures import choices, population
from decisionbook.chapters.sharma.results import Inside, Networks, Rnn, Trajectories, Variants
from decisionbook.chapters.sharma.sessions import Batch, tabulate
from decisionbook.models.sharma.parameters import PRESETS, Parameters
from decisionbook.report.claims import Claim
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import where
from decisionbook.runtime.run import Run
from decisionbook.runtime.studies import Table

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


def observe_all(run: Run, batches: dict[str, Batch]) -> Table:
    plan = studies.sessions(run, batches)
    done = iter(list(parallel_map(operator.call, [unit for arm in plan.values() for unit in arm])))
    return {name: [next(done) for _ in units] for name, units in plan.items()}


def unstated(run: Run, parameters: Parameters = PRESETS["reconstructed"]) -> Variants:
    """One unstated choice at a time, made otherwise."""
    count, trials = run.scale(paper=(4, 2160), quick=(1, 360))
    batches = {
        name: Batch(parameters.replace(**changes), count, trials, 0)
        for name, changes in _READINGS.items()
    }
    return Variants(networks=tabulate(observe_all(run, batches)))


def _presets(networks: Networks) -> pd.DataFrame:
    """The table of networks under the names that the text uses, with the two readings it adds."""
    run, p = networks.run, networks.parameters
    count, trials = run.scale(paper=(20, 4320), quick=(1, 720))
    slow = p.replace(keep=0.85, synapse=p.tau)
    more = {
        "fitted": Batch(PRESETS["fitted"], count, trials, 0),
        "slow": Batch(slow, min(count, 3), trials, trials),
    }
    ours = networks.networks.query("reading != 'reconstructed'").replace("leaky", "reconstructed")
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
    return claims.assess(inside, networks, rnn, nulls)
