"""The numbers and small tables that the chapter's text quotes, a function for each section."""

import numpy as np
import pandas as pd

from decisionbook.chapters.wang import claims
from decisionbook.chapters.wang.measures import at, determined
from decisionbook.chapters.wang.pulse_task import LATE_TARGETS, READINGS, saddle_times
from decisionbook.chapters.wang.readings import NETWORKS
from decisionbook.chapters.wang.results import (
    Behaviour,
    BriansExample,
    Convergence,
    Durations,
    Guesses,
    Pulses,
    Reversal,
    Rounding,
    Search,
    Stimuli,
    StrongRecurrence,
)
from decisionbook.report.tables import formatted
from decisionbook.runtime.results import where

_BY_STEP = {
    "rest": ("At rest (Hz)", 2),
    "decision": ("Decision (ms)", 0),
    "peak": ("End of stimulus (Hz)", 1),
    "winner": ("Delay (Hz)", 1),
}


def _shown(value: float, style: str, unit: str = "") -> str:
    return "undefined" if np.isnan(value) else format(value, style) + unit


def steps_table(convergence: Convergence) -> pd.DataFrame:
    steps = convergence.trials.groupby("step", sort=False)
    table = {"Step (ms)": list(steps.size().index)}
    for column, (title, digits) in _BY_STEP.items():
        table[title] = [
            f"{values.mean():.{digits}f} ± {values.sem():.{digits}f}" if values.count() > 1 else "–"
            for _, values in steps[column]
        ]
    return pd.DataFrame(table)


def on_example(brians_example: BriansExample) -> str:
    time, rates = brians_example.time, brians_example.rates
    if not len(rates):
        return "This build had no copy of that example, and so did not run it."
    delay, last = rates[:, time > 1.5].mean(), rates[:, time > 2.8].mean()
    return (
        f"Over {len(rates)} trials of our task, the example's winner averages {delay:.0f} Hz in the "
        f"delay, and has fallen to {last:.0f} Hz by the end."
    )


def on_rounding(rounding: Rounding, conductance: float) -> str:
    row = at(rounding.table, "g_gaba", conductance)
    times = f"{1000 * row['slow']:,.0f} and {1000 * row['fast']:.0f} ms"
    return f"{row['rate']:.0f} Hz, with decision times of {times}"


def thresholds(result: Behaviour | Stimuli | StrongRecurrence) -> dict[str, str]:
    """By reading."""
    alphas = determined(result.weibull).set_index("reading")["alpha"]
    return {name: _shown(alphas.get(name, np.nan), ".1%") for name in result.weibull["reading"]}


def threshold_after(durations: Durations, reading: str, duration: float, delay: float = 2) -> str:
    fits = determined(where(durations.weibull, reading=reading, delay=delay))
    alphas = fits["alpha"][np.isclose(fits["duration"], duration)]
    return f"{alphas.item():.1%}" if len(alphas) else "undetermined"


def excess(guesses: Guesses, choice: int) -> str:
    spikes = where(guesses.trials, choice=choice)["excess"]
    return f"{spikes.mean():z.1f} ± {spikes.std():.1f}" if len(spikes) > 1 else "undefined"


def timing(behaviour: Behaviour) -> dict[str, str]:
    found = {}
    for name in NETWORKS:
        levels = where(behaviour.levels, reading=name)
        slow = 1000 * at(levels, "coherence", 0.032)["rt_correct"]
        found[f"slow_{name}"] = _shown(slow, ",.0f", " ms")
        found[f"undecided_{name}"] = f"{levels['undecided'].sum() / levels['n'].sum():.1%}"
    for name in ("ayers2008", "wong2006"):
        points, time = claims.mismatch(behaviour, name, "printed")[:, 0]
        found[name] = (
            "cannot be compared with the network, since one of the two never decides"
            if np.isnan(points + time)
            else f"miss the network by up to {points:.0f} points in accuracy and {time:.0f}% in time"
        )
    return found | {"trials": f"{where(behaviour.levels, reading='printed')['n'].min():,}"}


def first_choices(reversal: Reversal, reading: str) -> dict[str, str]:
    times, strengths = (where(t, reading=reading) for t in (reversal.by_time, reversal.by_strength))
    shares = {
        "at once": at(times, "when", 0)["share"],
        "late": times["share"][times["when"] > 0.7].mean(),
        "50%": at(strengths, "strength", 0.5)["share"],
        "85%": at(strengths, "strength", 0.85)["share"],
    }
    return {name: f"{share:.0%}" for name, share in shares.items()}


def without_pulse(pulses: Pulses) -> pd.DataFrame:
    """Each reading of the 2007 paper, and its behaviour at 12.8%."""
    means = where(pulses.effects, sign=0).groupby("reading")[["correct", "time"]].mean()
    return pd.DataFrame(
        {
            "Reading": name,
            "Input falls after (ms)": f"{1000 * reading.falls_after:g}",
            "To (Hz)": f"{reading.residual:g}",
            "Window (ms)": f"{1000 * reading.window:g}",
            "Correct": f"{means['correct'][name]:.0f}%",
            "Reaction time": f"{means['time'][name]:.0f} ms",
        }
        for name, reading in READINGS.items()
    ).set_index("Reading", drop=False)


def saddles(pulses: Pulses) -> dict[str, str]:
    """Time constants at zero coherence, and, as "biased", the reconstruction's at 12.8%."""
    times = {name: saddle_times(READINGS[name].residual) for name in ("printed", LATE_TARGETS)}
    times["biased"] = where(pulses.saddles, reading=LATE_TARGETS)[
        ["stable", "unstable"]
    ].to_numpy()[0]
    return {name: "{:.0f} and {:.0f} ms".format(*1000 * pair) for name, pair in times.items()}


def search_table(search: Search) -> pd.DataFrame:
    return formatted(search.rates, w_plus=("w+", "g"), rate=("Rate in the delay (Hz)", ".1f"))
