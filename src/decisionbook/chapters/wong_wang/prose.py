"""The small tables of the notebook of verdicts. `name` is that of the model in the printed one's place."""

import numpy as np
import pandas as pd

from decisionbook.chapters.wong_wang.claims import report
from decisionbook.chapters.wong_wang.published import monkey_delay_slopes
from decisionbook.chapters.wong_wang.readings import PRINTED_NAME
from decisionbook.chapters.wong_wang.results import (
    Basins,
    Bifurcations,
    Memory,
)
from decisionbook.runtime.results import where


def critical_table(bifurcations: Bifurcations, name: str = PRINTED_NAME) -> pd.DataFrame:
    table = bifurcations.critical.query("reading != 'no excitation'")
    table = table.sort_values("reading", key=lambda names: names == "wong2006", kind="stable")
    vanishes = table.apply(report.describe_critical, axis=1)
    models = {"printed": name, "wong2006": "the 2006 appendix"}
    names = [models.get(reading, f"{name}, with {reading}") for reading in table["reading"]]
    return pd.DataFrame({"In": names, "The losing attractor vanishes": vanishes})


def final_area(basins: Basins) -> str:
    return f"{where(basins.areas, reading='printed')['area'].iloc[-1]:.0%}"


def slope_table(memory: Memory, name: str = PRINTED_NAME) -> pd.DataFrame:
    titles = {
        "printed": name.capitalize(),
        "windowed": "The same, smoothed over 50 ms",
        "wong2006": "The reconstruction",
        "no excitation": "No self-excitation",
    }
    rows = [
        (title, *map(_slope, report.epoch_slopes(memory, reading).mean().iloc[:2]))
        for reading, title in titles.items()
    ]
    return pd.DataFrame(
        rows, columns=["Slope, in Hz per 100% coherence", "0 to 0.5 s", "0.5 to 1 s"]
    )


def _slope(value: float) -> str:
    return "never decides" if np.isnan(value) else f"{value:z.1f}"


def slopes_by_epoch(memory: Memory) -> dict[str, list[str]]:
    """The chosen side's, in the half seconds that the monkeys have; theirs with 95% intervals."""
    theirs = where(monkey_delay_slopes(), choice="in")
    found = {
        "monkeys": [f"{r.slope:.0f} ({r.low:.0f} to {r.high:.0f})" for r in theirs.itertuples()]
    }
    for reading in ("printed", "wong2006"):
        found[reading] = list(
            map(_slope, report.epoch_slopes(memory, reading).mean()[theirs["epoch"]])
        )
    return found


def neuron_table(memory: Memory, name: str) -> pd.DataFrame:
    slopes = slopes_by_epoch(memory)
    titles = {
        "monkeys": "The monkeys (95% interval)",
        "printed": name.capitalize(),
        "wong2006": "The reconstruction",
    }
    rows = [(title, *slopes[whose]) for whose, title in titles.items()]
    epochs = ["0 to 0.5 s", "0.5 to 1 s", "1 to 1.5 s", "1.5 to 2 s"]
    return pd.DataFrame(rows, columns=["Slope, in Hz per 100% coherence", *epochs])
