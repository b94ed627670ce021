"""The chapter's studies: the fits to the tokens task, and their predictions."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.new_data import fitting
from decisionbook.models.tokens import simulation, task
from decisionbook.models.tokens.parameters import Parameters
from decisionbook.runtime.run import Run
from decisionbook.runtime.studies import Plan, Unit, data_file, study

_TRIALS = {
    "ideal": 4000,
    "integrator": 4000,
    "gating": 4000,
    "sharma": 500,
    "cisek": 250,
}  # or else 500


@study("new-data-fits")
def fits(run: Run) -> Plan:
    """The fits to the first half's random trials."""

    def effort(model: str) -> fitting.Effort:
        return run.scale(
            paper=fitting.Effort(_TRIALS.get(model, 500), 32, 70, (0.03, 0.06, 0.12, 0.25, 0.5, 1)),
            quick=fitting.Effort(100, 8, 15, (0.12, 0.5)),
            probe=fitting.Effort(6, 1, 2, (0.5,)),
        )

    file = data_file(run, "tokens_trials.mat")
    return {
        m: [partial(fitting.rows, m, free, file, effort(m))] for m, free in fitting.FREE.items()
    }


def fitted(run: Run) -> pd.DataFrame:
    """With `entry` true for each model's better feed."""
    table = pd.concat((rows for (rows,) in fits(run).values()), ignore_index=True)
    best = table[table["block"] == "both"].sort_values("misfit").groupby("model")["feed"].first()
    return table.assign(entry=table["feed"] == table["model"].map(best))


def _predict(p: Parameters, each: int, seed: int) -> dict[str, Any]:
    """The trials by kind, and for two kinds the answer's activity less the other side's."""
    kinds, tables, ahead = np.tile(list(task.PATTERNS), each), [], []
    for block in simulation.blocks(task.draw_jumps(kinds, seed), seed):
        stretch = simulation.respond(p, *block)
        answers = np.sign(stretch.jumps.sum(axis=1, keepdims=True))
        tables.append(simulation.decide(p, stretch))
        ahead.append(((stretch.activity @ [1, -1]) * answers).astype(np.float32))
    trials, leads = pd.concat(tables, ignore_index=True), np.concatenate(ahead)
    table = trials.groupby(pd.Series(kinds, name="kind")).apply(task.describe_trials)
    traces = [leads[kinds == kind].mean(axis=0) for kind in ("early for", "early against")]
    return {"by_kind": table.reset_index(), "traces": np.array(traces)}


@study("new-data-predictions")
def predictions(run: Run) -> Plan:
    """Each fit's predictions for the four kinds of trial that it was not fitted to."""

    def unit(fit: dict[str, Any]) -> Unit:
        # These two are cheap, and few trials would not settle a result near the criterion.
        plenty = 80 if fit["model"] in ("ideal", "gating") and fit["block"] == "both" else 1
        p = Parameters(**{name: fit[name] for name in Parameters.model_fields})
        each = run.scale(paper=250 * plenty, quick=50, probe=2)
        return partial(_predict, p, each, run.seed_for("tokens"))

    models, most = fitted(run).groupby("model", sort=False), run.scale(paper=4, quick=4, probe=2)
    return {str(name): list(map(unit, rows.to_dict("records")[:most])) for name, rows in models}
