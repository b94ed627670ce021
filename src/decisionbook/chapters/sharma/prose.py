"""The numbers and phrases that the chapter's text quotes."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from decisionbook.chapters.sharma import claims, published, searches
from decisionbook.chapters.sharma.measures import choices, likeness, population
from decisionbook.chapters.sharma.results import (
    Beyond,
    Networks,
    Rnn,
    Tuning,
    Variants,
)
from decisionbook.report.tables import formatted
from decisionbook.runtime.results import where


class _Number(float):
    """Reads as a word where nothing could be measured."""

    def __format__(self, style: str) -> str:
        return "undefined" if np.isnan(self) else super().__format__(style)


def named(**values: float) -> SimpleNamespace:
    return SimpleNamespace(**{name: _Number(value) for name, value in values.items()})


def medians(result: Networks | Variants | Beyond, reading: str) -> SimpleNamespace:
    """Each of a reading's measures as an attribute, and the `count` of its networks."""
    rows = where(result.networks, reading=reading).drop(columns="reading")
    return named(count=len(rows), **rows.apply(claims.median))


def levels_of(trace: np.ndarray) -> str:
    """A mean trace, or the median of networks', at onset, at 300 ms and at the end."""
    typical = np.median(np.atleast_2d(trace), axis=0)
    return "{:.2f}, {:.2f} and {:.2f}".format(
        *np.interp([0, 0.3, 0.7], likeness.TRACE_TIME, typical)
    )


def easy_errors(networks: Networks) -> SimpleNamespace:
    """Percent errors at the strongest coherence."""
    return named(
        authors=choices.easy_errors(published.psychometric("sharma_model")),
        at_end=medians(networks, "book").easy_errors_at_end,
    )


def as_near_as_we_aim(networks: Networks, reading: str) -> SimpleNamespace:
    """How many of a reading's networks meet every aim, and how many do as well as the paper's one."""
    rows = where(networks.networks, reading=reading)
    counted = {
        "all_aims": searches.aims_met(rows) == len(searches.AIMS),
        "all_but_one": searches.aims_met(rows) == len(searches.AIMS) - 1,
        "fig3": rows["error_authors"].between(*searches.AIMS["error_authors"]),
        "monkey": rows["error"] <= published.ERROR,
        "fan": rows["excursion_ratio"] <= 1.5 * likeness.authors_excursion_ratio(),
    }
    return SimpleNamespace(**{name: f"{met.sum()} of {len(met)}" for name, met in counted.items()})


def on_rnn(rnn: Rnn) -> SimpleNamespace:
    middle = rnn.slow_points.query("abs(output) <= 0.6")
    selected = where(middle, context="motion")
    theirs = choices.errors(published.psychometric("mante_RNN"))
    return named(
        **choices.errors(rnn.curves),
        **likeness.distances(rnn.panels),
        **{f"published_{name}": value for name, value in theirs.items()},
        distance=population.distance_to_monkey(rnn.panels),
        published_distance=population.distance_to_monkey(published.rnn_trajectories()),
        first=middle["first"].abs().median(),
        second=middle["second"].abs().median(),
        leak=(selected["colour"] / selected["motion"]).abs().median(),
    )


def families_table(tuning: Tuning) -> pd.DataFrame:
    return formatted(
        tuning.families,
        family=("Family", ""),
        trace_miss=("Fig. 2: distance from their choice", ".2f"),
        error_of_mean=("Fig. 3: their curves from our mean (%)", ".1f"),
        excursion_ratio=("Fig. 4: the fan", ".2f"),
        ranks=("Sum of ranks", "g"),
        meeting_all=("Networks that meet all five aims", "g"),
    )


def tuning_tables(tuning: Tuning) -> dict[str, pd.DataFrame]:
    """By title."""
    values = {name: (name, "g") for name in tuning.beyond.columns[:6]}
    error = ("Error (%)", ".1f")
    return {
        "The search for the preset slow-leak, best first": formatted(
            tuning.feedbacks,
            keep=("keep", "g"),
            gain=values["gain"],
            error_authors=("From the authors' Fig. 3 (%)", ".1f"),
            to_authors=("From their Fig. 4", ".3f"),
        ),
        "The best of the searches for noise and lapses": formatted(
            tuning.noisy,
            preset=("Preset", ""),
            noise=values["noise"],
            cue=values["cue"],
            lapse=("lapse", "g"),
            error=error,
        ),
        "The last round of the search for our own model": formatted(
            tuning.beyond, **values, error_motion=error, to_monkey_motion=("Distance", ".3f")
        ),
    }
