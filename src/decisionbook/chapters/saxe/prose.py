"""The phrases that the chapter's text quotes, for any network."""

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import measures
from decisionbook.chapters.saxe.experiments import MIXED_TESTS, SMOOTH
from decisionbook.chapters.saxe.results import Mixed, Networks, Optimum
from decisionbook.models.saxe.parameters import REWARDS
from decisionbook.report.tables import formatted
from decisionbook.runtime.results import where

_RIGHT_RICHER = REWARDS.index((2, 1))


def largest_gap(optimum: Optimum) -> str:
    return f"{100 * np.abs(optimum.binomial - optimum.diffusion).max():.1f} percentage points"


def where_fixed(optimum: Optimum) -> str:
    """The coherences at which a double reward decides alone."""
    fixed = SMOOTH[optimum.known[_RIGHT_RICHER] > 1 - 1e-9]
    if not (fixed < 0).any():
        return "at none of the coherences that we plot"
    return f"at coherences below {-fixed.min():.1%}"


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


def on_mixed(optimum: Optimum, mixed: Mixed) -> dict[str, str]:
    return {
        "at_zero": f"{mixed.curves[:, _RIGHT_RICHER, MIXED_TESTS.index(0)].mean():.0%}",
        "agreement": f"{mixed.agreement.mean():.1%}",
        "reward": f"{optimum.rewards[1] / optimum.rewards[0]:.1%}",
    }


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
