"""The numbers and small tables that the chapter's text quotes."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from decisionbook.chapters.cisek import claims, fenced, published, search
from decisionbook.chapters.cisek.counts import dead_ends_hold, successes_hold
from decisionbook.chapters.cisek.measures import robustness
from decisionbook.chapters.cisek.measures.ranges import overlaps
from decisionbook.chapters.cisek.readings import KEEPS_EQ3, RECONSTRUCTION
from decisionbook.chapters.cisek.results import (
    Controls,
    Fenced,
    ReactionTimes,
    Search,
    Sensitivity,
    Sweeps,
    Walks,
)
from decisionbook.report.tables import formatted
from decisionbook.runtime.results import where

_CHANGES = {
    ("rectify", "sum"): "summed first",
    ("f_baseline", 0.15): "f's constant 0.15",
    ("f_baseline", 0): "f's constant 0",
    ("normalise", True): "weights normalised",
    ("pool_pfc", True): "Eq. 8 pooled",
    ("degrees", True): "distance in degrees",
    ("gain_inhibition", True): "γ on inhibition",
}


def _best_of_each(readings_search: Search) -> pd.DataFrame:
    return readings_search.finalists.drop_duplicates(list(search.READINGS))


def readings_table(readings_search: Search) -> pd.DataFrame:
    """The best of each reading in which the cue mostly picks the target, and of the printed one."""
    best = _best_of_each(readings_search).query("cued >= 0.5 or changes == 0")
    names = [
        ", ".join(words for (name, value), words in _CHANGES.items() if row[name] == value)
        or "none"
        for row in best.to_dict("records")
    ]
    return formatted(
        best.assign(names=names),
        names=("Changes", ""),
        cued=("Follows either cue", ".0%"),
        level=("Passes 0.75 after the cue", ".0%"),
        no_luck=("No winner without a cue", ".0%"),
    )


def _or_none(value: float, form: str, otherwise: str = "none") -> str:
    return otherwise if np.isnan(value) else format(value, form)


def on_controls(controls: Controls) -> dict[str, str]:
    passes = controls.passes.set_index("reading")
    either = passes[["red", "blue"]].mean(axis=1)
    return {
        "passes": f"{either[RECONSTRUCTION]:.0%}",
        "pmd3": _or_none(passes.loc[RECONSTRUCTION, "pmd3"], ".2f", "no finite level"),
        "no_cue": f"{either['no cue']:.0%}",
        "other_no_cue": f"{either[f'{KEEPS_EQ3}, no cue']:.0%}",
        "memory": f"{either['3 s of memory']:.0%}",
    }


def on_times(times: ReactionTimes, reading: str = RECONSTRUCTION) -> dict[str, str]:
    tables = {"numbers": times.numbers, "spans": times.spans, "cues": times.cues}
    ours = {name: where(table, reading=reading) for name, table in tables.items()}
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


def on_walk(walks: Walks | Fenced, reading: str = RECONSTRUCTION) -> dict[str, str]:
    """Medians over the walks of one kind."""
    counts, ranges = walks.sets[reading].counts, walks.sets[reading].ranges
    successes = counts["successes"]
    return {
        "walks": f"{len(counts)}",
        "successes": f"{successes.median():,.0f}",
        "between": f"{successes.min():,.0f} to {successes.max():,.0f}",
        "dead_ends": _counted(counts["dead_ends"].median(), "dead-end"),
        "false_starts": _counted(counts["false_starts"].median(), "dead-end"),
        "wide": f"{claims.wide(ranges).median():.0f}",
        "matching": f"{claims.matching(ranges).median():.0f}",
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


def on_fences(found: Fenced) -> dict[str, str]:
    tried = found.tried
    both = tried[successes_hold(tried["successes"]) & dead_ends_hold(tried["dead_ends"])]
    plain = where(tried, model="reconstruction")
    return {
        "tried": f"{len(tried)}",
        "both": f"{len(both)}",
        "their_edges": _or_none(both["edges_matched"].max(), ".0f"),
        "plain_least": f"{plain['successes'].min():,.0f}",
        "plain_dead_ends": f"{plain['dead_ends'].min():.0f} to {plain['dead_ends'].max():.0f}",
        "edges": f"{fenced.matched(fenced.edge_ratios(found.sets[RECONSTRUCTION].ranges))}",
        "passes": f"{found.passes['both'].item():.0%}",
    }


def ceilings_table(found: Fenced) -> pd.DataFrame:
    """Medians over walks, under a row for the paper."""
    theirs = published.TABLE_S1.loc[list(fenced.CAPPED)]
    places = [list(published.TABLE_S1.index).index(name) for name in fenced.CAPPED]

    def row(name: str, successes: float, dead_ends: float, greatest: Iterable[float]) -> list[str]:
        return [name, f"{successes:,.0f}", f"{dead_ends:.0f}", *(f"{v:.2f}" for v in greatest)]

    rows = [row("The paper", published.SUCCESSES, published.DEAD_ENDS, theirs["high"])]
    for ceiling, walks in found.ceilings.items():
        counts = walks.counts.median()
        greatest = 10 ** np.median(walks.ranges[:, 1, places], axis=0)
        rows.append(row(ceiling, counts["successes"], counts["dead_ends"], greatest))
    titles = [f"Greatest {symbol}" for symbol in theirs["symbol"]]
    return pd.DataFrame(rows, columns=["Ceiling", "Successes", "Dead-ends", *titles])


def fences_table(found: Fenced) -> pd.DataFrame:
    return formatted(
        found.tried,
        model=("Model", ""),
        step=("Step", ".0%"),
        restart=("New start", ""),
        successes=("Successes", ",.0f"),
        dead_ends=("Dead-ends", ".0f"),
        edges_matched=("Inner edges matched, of 6", ".0f"),
    )


def on_sweeps(sweeps: Sweeps) -> dict[str, str]:
    """Over the swept values that lie in Table S1's ranges, which are even on a log scale."""
    table = sweeps.shares.join(published.TABLE_S1, on="parameter")
    inside = table[table["value"].between(table["low"], table["high"])]
    alone, scattered = (where(inside, others=others) for others in robustness.OTHERS)
    works = (alone["share"] >= 0.5).groupby(alone["symbol"]).mean().sort_values(kind="stable")
    return {
        "alone": f"{works.mean():.0%}",
        "narrowest": f"{works.index[0]} ({works.iloc[0]:.0%} of its range)",
        "widest": f"{works.index[-1]} ({works.iloc[-1]:.0%})",
        "scattered": f"{scattered['share'].mean():.0%}",
    }


def table_s1(walks: Walks, title: str = "Ours") -> pd.DataFrame:
    theirs, ours = published.TABLE_S1, walks.sets[RECONSTRUCTION].ranges
    return pd.DataFrame(
        {
            "Parameter": theirs["symbol"],
            "Start": theirs["start"],
            "Table S1": _spans(theirs[["low", "high"]].to_numpy().T),
            title: _median_spans(ours),
            "Overlap": [f"{share:.0%}" for share in np.median(overlaps(ours), axis=0)],
            "As printed": _median_spans(walks.sets["printed"].ranges),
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

    def readings(rows: pd.DataFrame) -> str:
        return f"{len(rows.drop_duplicates(list(search.READINGS)))}"

    return {
        "readings": readings(table),
        "tried": f"{readings_search.tried:,.0f}",
        "cued": readings(table[table["cued"] >= search.NEEDED]),
        "fit": readings(table[table["fit"]]),
        "printed": f"{where(table, changes=0)['cued'].max():.0%}",
    }


def on_forms(controls: Controls) -> dict[str, str]:
    rows = where(controls.forms, reading=RECONSTRUCTION).set_index("form")
    return {str(form): f"{share:.0%}" for form, share in rows[["red", "blue"]].mean(axis=1).items()}
