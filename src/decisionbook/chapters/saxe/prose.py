"""The phrases and tables of the notebook of verdicts, for any network."""

import pandas as pd

from decisionbook.chapters.saxe import measures
from decisionbook.chapters.saxe.readings import COSTLY, RECONSTRUCTED, noisy
from decisionbook.chapters.saxe.results import Networks
from decisionbook.report.claims import PRINTED
from decisionbook.report.tables import formatted
from decisionbook.runtime.results import where

PRINTED_NAME = "the printed model"


def names(name: str) -> dict[str, str]:
    """What to call each way of training, if `name` is the model in the printed one's place."""
    tuned = "the reconstruction" if name == PRINTED_NAME else f"{name}, tuned"
    return {
        PRINTED: name,
        noisy(PRINTED): noisy(name),
        RECONSTRUCTED: tuned,
        noisy(RECONSTRUCTED): noisy(tuned),
        noisy(COSTLY): f"{noisy(name)},\nwith a cost on rates",
    }


def on_networks(networks: Networks, reading: str) -> dict[str, str]:
    rows = where(networks.networks, reading=reading)
    shares = measures.shares(rows)
    having = int((rows["reverse"] > 0).sum())
    count = {0: "none of the", len(rows): "all"}.get(having, f"{having} of the")
    return {
        "agreement": f"{shares['agreement']:.1%}",
        "reward": f"{shares['reward']:.1%}",
        "opposed": f"{shares['opposed']:.0%}",
        "reverse": f"{rows['reverse'].mean():.1f}",
        "having": f"{count} {len(rows)} networks",
    }


def networks_table(networks: Networks, name: str) -> pd.DataFrame:
    columns = {
        "agreement": "Agreement with the rule",
        "reward": "Share of the best reward",
        "opposed": "Opposed units",
        "reverse": "Reverse integrators a network",
        "having": "Found in",
    }
    rows = {
        label.replace("\n", " "): on_networks(networks, reading)
        for reading, label in names(name).items()
    }
    return pd.DataFrame(rows).T.rename(columns=columns).reset_index(names="Networks of")


def search_table(table: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "start_scale": ("Starting weights", "g"),
        "input_decay": ("Decay", "g"),
        "agreement": ("Agreement", ".1%"),
        "both": ("Both kinds of unit", ".0%"),
        "opposed": ("Opposed", ".0%"),
        "reward": ("Reward, with noise", ".1%"),
        "reverse": ("Reverse, with noise", ".0%"),
    }
    return formatted(table, **{name: each for name, each in columns.items() if name in table})
