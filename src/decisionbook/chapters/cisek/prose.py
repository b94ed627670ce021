"""The numbers and small tables that the chapter's text quotes."""

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import claims, published
from decisionbook.chapters.cisek.measures.ranges import overlaps
from decisionbook.chapters.cisek.readings import RECONSTRUCTION
from decisionbook.chapters.cisek.results import Controls, ReactionTimes, Search, Sensitivity, Walks
from decisionbook.runtime.results import where

_READING = ["rectify", "f_baseline", "normalise", "pool_pfc"]


def readings_table(readings_search: Search) -> pd.DataFrame:
    """The best that the search found for each reading."""
    best = readings_search.finalists.drop_duplicates(_READING)
    return pd.DataFrame(
        {
            "Rectify": best["rectify"].map({"kernel": "as printed", "sum": "after summing"}),
            "Eq. 9's constant": best["f_baseline"].map("{:g}".format),
            "Weights": best["normalise"].map({False: "as printed", True: "normalised"}),
            "Eq. 8": best["pool_pfc"].map({False: "as printed", True: "pooled"}),
            "Trials passed": best["passed"].map("{:.0%}".format),
            "PMd3 at the cue": best["pmd3_cue"].map("{:.2f}".format),
            "PMd3 at GO": best["pmd3_go"].map("{:.2f}".format),
            "Walk's misfit": [_or_none(loss, ".2f", "no walk") for loss in best["walk_loss"]],
        }
    )


def _or_none(value: float, form: str, otherwise: str = "none") -> str:
    return otherwise if np.isnan(value) else format(value, form)


def on_controls(controls: Controls) -> dict[str, str]:
    passes = controls.passes.set_index("reading")
    either = passes[["red", "blue"]].mean(axis=1)
    return {
        "passes": f"{either[RECONSTRUCTION]:.0%}",
        "pmd3": f"{passes.loc[RECONSTRUCTION, 'pmd3']:.2f}",
        "no_cue": f"{either['no cue']:.0%}",
        "memory": f"{either['3 s of memory']:.0%}",
    }


def on_times(times: ReactionTimes) -> dict[str, str]:
    tables = {"numbers": times.numbers, "spans": times.spans, "cues": times.cues}
    ours = {name: where(table, reading=RECONSTRUCTION) for name, table in tables.items()}
    return {
        **{name: _times(rows["mean"]) for name, rows in ours.items()},
        "numbers_timed": _listed(ours["numbers"]["timed"] / ours["numbers"]["trials"], ".0%"),
        "spreads": _times(ours["cues"]["sd"]),
    }


def _times(seconds: pd.Series) -> str:
    if seconds.isna().all():
        return "undefined, since the threshold is not reached"
    return f"{_listed(1000 * seconds, ',.0f')} ms"


def _listed(values: pd.Series, form: str) -> str:
    *most, last = (_or_none(value, form) for value in values)
    return f"{', '.join(most)} and {last}"


def on_walk(walks: Walks, reading: str = RECONSTRUCTION) -> dict[str, str]:
    """Medians over the walks of one kind."""
    counts, ranges = walks.sets[reading].counts, walks.sets[reading].ranges
    successes = counts["successes"]
    return {
        "successes": f"{successes.median():,.0f}",
        "between": f"{successes.min():,.0f} to {successes.max():,.0f}",
        "dead_ends": _counted(counts["dead_ends"].median(), "dead-end"),
        "false_starts": _counted(counts["false_starts"].median(), "dead-end"),
        "wide": f"{claims.wide(ranges).median():.0f}",
        "overlap": f"{np.median(overlaps(ranges).mean(axis=1)):.0%}",
    }


def _counted(count: float, noun: str) -> str:
    return f"{round(count) or 'no'} {noun}{'' if round(count) == 1 else 's'}"


def on_audit(walks: Walks) -> str:
    again, strict, fine = where(walks.audit, reading=RECONSTRUCTION).iloc[0, 1:]
    if np.isnan(again):
        return "These walks had no successes to try again."
    return (
        f"We tried a sample of the walks' successes again, each on a new network. Of these, "
        f"{again:.0%} passed Eq. 11 a second time ({fine:.0%} with a time step of 5 ms), and "
        f"{strict:.0%} passed the strict criterion."
    )


def table_s1(walks: Walks) -> pd.DataFrame:
    theirs, ours = published.TABLE_S1, walks.sets[RECONSTRUCTION].ranges
    return pd.DataFrame(
        {
            "Parameter": theirs["symbol"],
            "Start": theirs["start"],
            "Table S1": _spans(theirs[["low", "high"]].to_numpy().T),
            "Ours": _median_spans(ours),
            "Overlap": [f"{share:.0%}" for share in np.median(overlaps(ours), axis=0)],
            "Ours, as printed": _median_spans(walks.sets["printed"].ranges),
            "A coin": _median_spans(walks.sets["coin"].ranges),
        }
    )


def _median_spans(ranges: np.ndarray) -> list[str]:
    """Over the walks that had any success."""
    found = ranges[np.isfinite(ranges).all(axis=(1, 2))]
    return _spans(10 ** np.median(found, axis=0)) if len(found) else ranges.shape[2] * ["none"]


def _spans(ends: np.ndarray) -> list[str]:
    return [f"{low:.2g} to {high:.3g}" for low, high in ends.T]


def on_sobol(sensitivity: Sensitivity) -> str:
    table = sensitivity.sobol.set_index("factor").drop("chance").sort_values("total")
    if not table["total"].any():
        return "The score never varies here, so there is no variance to divide."
    symbols = list(published.TABLE_S1["symbol"][table.index])
    return (
        f"The parameters that matter most are {symbols[-1]}, {symbols[-2]} and {symbols[-3]}, and "
        f"those that matter least are {symbols[0]} and {symbols[1]}."
    )


def on_search(readings_search: Search) -> dict[str, str]:
    table = readings_search.finalists
    unchanged = where(table, rectify="kernel")["passed"].max()
    return {
        "fit": f"{len(table.dropna(subset='walk_loss').drop_duplicates(_READING))}",
        "unchanged": f"The best that keeps Eq. 3 as printed passes {unchanged:.0%} of its trials.",
        "tried": f"{table['tried'].max():,}",
    }
