"""The small tables that the chapter's text quotes."""

import numpy as np
import pandas as pd
from scipy.stats import sem

from decisionbook.chapters.side_by_side import criteria
from decisionbook.chapters.side_by_side.real_pulses import AT_REST
from decisionbook.chapters.side_by_side.results import Monkeys, People, Recovery, Weighting

_NAMES = {
    "ddm": "Perfect integrator",
    "gddm": "Leaky or amplifying integrator",
    "wong-wang": "Wong-Wang circuit",
    AT_REST: "The circuit, with no input in gaps",
}


def balance_table(weighting: Weighting) -> pd.DataFrame:
    rows = []
    for name, seeds in weighting.weights.items():
        lead = (seeds[:, :2].sum(axis=1) - seeds[:, -2:].sum(axis=1)) / seeds.sum(axis=1).mean()
        rows.append((name, f"{lead.mean():+z.2f} ± {sem(lead):.2f}"))
    return pd.DataFrame(rows, columns=["Model", "Early minus late, as a share of all weight"])


def recovery_table(recovery: Recovery) -> pd.DataFrame:
    rows = [
        (
            _NAMES[model],
            name,
            f"{each['truth'].iloc[0]:g}",
            f"{each['value'].median():.3g}",
            f"{each['low'].median():.3g} to {each['high'].median():.3g}",
            f"{each['truth'].between(each['low'], each['high']).sum()} of {len(each)}",
        )
        for (model, name), each in recovery.estimates.groupby(["model", "parameter"], sort=False)
    ]
    columns = [
        "Model",
        "Parameter",
        "Truth",
        "Estimate",
        "95% interval",
        "Intervals that hold the truth",
    ]
    return pd.DataFrame(rows, columns=columns)


def false_alarms(recovery: Recovery) -> str:
    warned = recovery.estimates.groupby(["model", "subject"])["misfit"].max()
    return f"{warned.sum()} of the {len(warned)}"


def _judged(rows: pd.DataFrame, yardstick: str = "") -> str:
    """Pooled over the rows' subjects, in thousandths."""
    shares = rows["trials"] / rows["trials"].sum()
    gain = shares @ rows[f"{yardstick}difference"]
    error = float(np.linalg.norm(shares * rows[f"{yardstick}standard_error"]))
    return (
        f"{'✓' if criteria.matches(gain, error) else '✗'} {1000 * gain:+z.2f} ± {1000 * error:.2f}"
    )


def monkey_table(monkeys: Monkeys) -> pd.DataFrame:
    rows = [
        {"Model": _NAMES.get(model, f"{model}: its shape")}
        | {
            f"{name}, against {words}": _judged(own, yardstick)
            for yardstick, words in (("", "free weights"), ("harder_", "those with guesses"))
            for name, own in each.groupby("subject")
        }
        for model, each in monkeys.scores.groupby("model", sort=False)
    ]
    return pd.DataFrame(rows)


def people_table(people: People) -> pd.DataFrame:
    rivals = people.scores.query("model != 'ddm'").groupby("model", sort=False)
    rows = [(_NAMES[model], _judged(each)) for model, each in rivals]
    return pd.DataFrame(rows, columns=["Model", "Against the perfect integrator"])


def fitted_range(result: Monkeys | People, model: str, name: str, form: str) -> str:
    values = result.scores.loc[result.scores["model"] == model, name]
    return f"{values.min():z{form}} to {values.max():z{form}}"
