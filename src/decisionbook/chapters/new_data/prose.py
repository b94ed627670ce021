"""The numbers and small tables that the chapter's text quotes."""

from collections.abc import Iterable

import pandas as pd

from decisionbook.chapters.new_data import criteria, payoffs, scores
from decisionbook.chapters.new_data.fitting import FREE
from decisionbook.chapters.new_data.results import Rewards, Tokens
from decisionbook.chapters.new_data.scores import NAMES
from decisionbook.runtime.results import where

_MET = {True: "✓ yes", False: "✗ no"}


def _listed(names: Iterable[str]) -> str:
    return "; ".join(names) or "none"


def interval(people: scores.Observed, scale: float, digits: int = 0) -> str:
    low, mean, high = (scale * (people.mean + side * people.reach) for side in (-1, 0, 1))
    return f"{mean:z.{digits}f} (95% interval {low:z.{digits}f} to {high:z.{digits}f})"


def fits_table(fits: pd.DataFrame) -> pd.DataFrame:
    rows = (
        (
            NAMES[fit["model"]],
            fit["feed"] + " (entry)" * fit["entry"],
            ", ".join(f"{name} {fit[name]:.3g}" for name in FREE[fit["model"]]),
            f"{fit['misfit']:.2f}",
        )
        for fit in where(fits, block="both").to_dict("records")
    )
    return pd.DataFrame(rows, columns=["Model", "Fed", "Fitted values", "Misfit"])


def forgetting_table(tokens: Tokens) -> pd.DataFrame:
    table = scores.forgetting(tokens)
    return pd.DataFrame(
        {
            "Model": table["model"].map(NAMES),
            "Fed": table["feed"] + table["entry"].map({True: " (entry)", False: ""}),
            "Extra time": (1000 * table["cost"]).map("{:z.0f} ms".format),
            "Correct, on the harder kind": table["accuracy"].map("{:.0%}".format),
            "Forgets as people do": table["forgets"].map(_MET),
        }
    )


def blocks_table(tokens: Tokens) -> pd.DataFrame:
    people, rows = scores.peoples_slowing(), []
    for model in tokens.traces:
        fast, slow = (where(tokens.fits, model=model, block=b).iloc[0] for b in ("fast", "slow"))
        changed = [f"{n}: {fast[n]:.3g}, {slow[n]:.3g}" for n in FREE[model] if fast[n] != slow[n]]
        rows.append(
            (NAMES[model], _listed(changed), _MET[people.holds(scores.slowing(tokens, model))])
        )
    return pd.DataFrame(
        rows, columns=["Model", "The value, in fast and slow blocks", "Explains them"]
    )


def peoples_shape() -> scores.Observed:
    return scores.split(payoffs.shape(payoffs.people()[0]))


def shape_table(rewards: Rewards) -> pd.DataFrame:
    found = {name: scores.split(payoffs.shape(c)).mean for name, c in rewards.curves.items()}
    rows = (
        (NAMES[name], f"{shape:z.2f}", _MET[peoples_shape().holds(shape)])
        for name, shape in found.items()
        if name != "indifferent"  # it has no shift, of any shape
    )
    return pd.DataFrame(rows, columns=["Model", "Weak minus strong (z)", "As in people"])


def earnings_table(rewards: Rewards) -> pd.DataFrame:
    rows = (
        (
            f"{ratio:.3g}",
            f"{each['people'].mean():.1%} ({each['people'].min():.1%} to {each['people'].max():.1%})",
            f"{each['indifferent'].mean():.1%}",
        )
        for ratio, each in rewards.earned.groupby("ratio")
    )
    return pd.DataFrame(rows, columns=["Payoff ratio", "People (their range)", "Rewards ignored"])


def passing(tokens: Tokens, rewards: Rewards) -> str:
    """A Markdown list of the models that predict each set of data."""
    table = scores.overall(tokens, rewards).iloc[:-1]  # without the people themselves
    return "\n".join(
        f"- **{name}.** {_listed(column.index[column.map(criteria.predicts)])}."
        for name, column in table.items()
    )
