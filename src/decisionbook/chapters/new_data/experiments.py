"""The chapter's experiments. The fits to the tokens task are stored; the predictions are made here."""

import numpy as np
import pandas as pd

from decisionbook.chapters.new_data import payoffs
from decisionbook.chapters.new_data.published import FITS
from decisionbook.chapters.new_data.results import Rewards, Tokens
from decisionbook.chapters.saxe import experiments as saxe
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.models.tokens import simulation, task
from decisionbook.models.tokens.parameters import Parameters
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.run import Run

OTHER_RATIOS = (2.0, 3.0)


def stored_fits() -> pd.DataFrame:
    """With `entry` true for each model's better feed."""
    fits = pd.read_csv(FITS)
    best = fits[fits["block"] == "both"].sort_values("misfit").groupby("model")["feed"].first()
    return fits.assign(entry=fits["feed"] == fits["model"].map(best))


@cached
def tokens(run: Run) -> Tokens:
    """Every stored fit on the four kinds of trial that it was not fitted to."""

    def predict(fit: dict) -> tuple[pd.DataFrame, np.ndarray]:
        p = Parameters(**{name: fit[name] for name in Parameters.model_fields})
        # The ideal observer is cheap, and so near the criterion that few trials would not settle it.
        plenty = 80 if (p.model, fit["block"]) == ("ideal", "both") else 1
        kinds = np.tile(list(task.PATTERNS), run.scale(paper=250 * plenty, quick=50))
        trials, ahead = _answer(p, kinds, run.seed_for("tokens"))
        labels = {name: fit[name] for name in ("model", "feed", "block", "entry")}
        table = trials.groupby(pd.Series(kinds, name="kind")).apply(task.describe_trials)
        traces = [ahead[kinds == kind].mean(axis=0) for kind in ("early for", "early against")]
        return table.reset_index().assign(**labels), np.array(traces)

    fits = stored_fits().to_dict("records")
    found = list(parallel_map(predict, fits, total=len(fits), label="tokens"))
    shown = [fit["entry"] and fit["block"] == "both" for fit in fits]
    return Tokens(
        by_kind=pd.concat(table for table, _ in found),
        traces={
            fit["model"]: each[1] for fit, each, s in zip(fits, found, shown, strict=True) if s
        },
    )


def _answer(p: Parameters, kinds: np.ndarray, seed: int) -> tuple[pd.DataFrame, np.ndarray]:
    """The trials, and the answer's activity less the other side's, as trials × TIME."""
    tables, ahead = [], []
    for block in simulation.blocks(task.draw_jumps(kinds, seed), seed):
        stretch = simulation.respond(p, *block)
        answers = np.sign(stretch.jumps.sum(axis=1, keepdims=True))
        tables.append(simulation.decide(p, stretch))
        ahead.append(((stretch.activity @ [1, -1]) * answers).astype(np.float32))
    return pd.concat(tables, ignore_index=True), np.concatenate(ahead)


@cached
def training(run: Run) -> Cohort:
    return saxe.mixed_training(run)


@cached
def rewards(run: Run, training: Cohort | None = None) -> Rewards:
    """The observers' and the networks' choices, at each person's sensitivity."""
    observed, held_out = payoffs.people()
    signed, curves, ratios = payoffs.coherences(observed), {}, {}
    for name, knows in (("known", True), ("mixed", False)):
        ratios[name] = payoffs.fit_ratio(
            payoffs.observers(signed[~held_out], knows), observed[~held_out]
        )
        curves[name] = payoffs.observers(signed, knows)(ratios[name])
    cohort, trials = training or saxe.mixed_training(run), run.scale(paper=200, quick=40)
    curves["network"] = payoffs.networks(cohort, signed, trials, run.seed_for("rewards"))
    ratios["network"] = payoffs.TRAINED_RATIO
    best = payoffs.observers(signed, knows_strength=False)
    curves["indifferent"], ratios["indifferent"] = best(1), 1.0
    earned = pd.concat(
        pd.DataFrame(
            {
                name: payoffs.earnings(choices, ratio) / payoffs.earnings(best(ratio), ratio)
                for name, choices in (("people", observed), ("indifferent", best(1)))
            }
        ).assign(ratio=ratio, person=1 + np.arange(len(observed)))
        for ratio in (ratios["mixed"], *OTHER_RATIOS)
    )
    return Rewards(curves=curves, ratios=ratios, earned=earned)
