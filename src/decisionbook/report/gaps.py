"""Judging a chapter's claims again with a gap filled otherwise, and the figure of what that moves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from decisionbook.analysis.plotting import style
from decisionbook.report.claims import Claim, Verdict
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.variants import Filling

_LOOKS = {
    Verdict.REPLICATED: ("o", style.GREEN),
    Verdict.WITH_CHANGES: ("D", style.ORANGE),
    Verdict.NOT_REPLICATED: ("X", style.RED),
    Verdict.NOT_TESTABLE: ("s", style.GREY),
}
_FLIP: dict[str, Any] = {"marker": "s", "mfc": "none", "mec": style.INK, "ls": ""}
_NOT_RUN: dict[str, Any] = {"marker": "_", "color": style.GREY, "ms": 6, "ls": ""}


class Gaps(Result):
    fillings: dict[Filling, dict[str, Any]] = part(
        "what `parts` gives, for each result that varies"
    )


def parts(kind: type[Result], claims: str, /, **varied: Any) -> dict[str, Any]:
    """Some parts of a result, with just the readings that a filling changes. Join several by `|`.

    `claims` has the ids of those that are measured on these parts. No other counts as run again.
    """
    return {kind.__name__: {"claims": claims, "parts": varied}}


def assess_with(
    gaps: Gaps | None, assess: Callable[..., list[Claim]], *results: Result
) -> list[Claim]:
    """`assess(*results)`, with each claim's outcome under the fillings with which it was run."""
    claims = assess(*results)
    variations: dict[str, dict[Filling, Claim]] = {claim.id: {} for claim in claims}
    for filling, changed in (gaps.fillings if gaps else {}).items():
        varied = assess(*(_overlaid(result, changed) for result in results))
        by_id = {claim.id: claim for claim in varied}
        for name in " ".join(kind["claims"] for kind in changed.values()).split():
            variations[name][filling] = by_id[name]
    return [replace(claim, variations=variations[claim.id]) for claim in claims]


def _overlaid(result: Any, changed: Mapping[str, Any]) -> Any:
    own = changed.get(type(result).__name__, {}).get("parts", {})
    merged = {name: _merged(getattr(result, name), new) for name, new in own.items()}
    return replace(result, **merged)


def _merged(old: Any, new: Any) -> Any:
    """Readings that were not varied stay as they are."""
    if isinstance(old, pd.DataFrame):
        unvaried = old[~old["reading"].isin(new["reading"])]
        return pd.concat([unvaried, new])
    return old | new


@style.styled
def verdicts_by_gap(claims: Sequence[Claim], gaps: Gaps | None) -> Figure:
    """Claims across, and fillings down, under a first row for the chapter's own."""
    fillings = list(gaps.fillings if gaps else ())
    plate, ax = style.panels(height=1.45 + 0.29 * len(fillings))
    for column, claim in enumerate(claims):
        _mark(ax, column, 0, claim)
        for row, filling in enumerate(fillings, 1):
            if filling in claim.variations:
                _mark(ax, column, row, claim.variations[filling])
                if claim.flips_under(filling):
                    ax.plot(column, row, ms=16, label="_the verdict turns on this", **_FLIP)
            else:
                ax.plot(column, row, label="_not run", **_NOT_RUN)
    for gap, rows in groupby(enumerate(fillings, 1), lambda each: each[1].gap):
        ax.axhline(next(rows)[0] - 0.5, color=style.GREY, lw=0.5, label=f"_start of {gap}")
    names = [f"{gap.removeprefix('the ')}: {value}" for gap, value in fillings]
    own = "as in this chapter" if gaps else "this run"  # a changed model's gaps are not varied
    ax.set_yticks(range(len(fillings) + 1), [own, *names], size=8.5)
    ax.set_xticks(range(len(claims)), [claim.id for claim in claims], size=8.5)
    ax.set(xlim=(-0.5, len(claims) - 0.5), ylim=(len(fillings) + 0.5, -0.5))
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    plate.legend(handles=_key(), loc="outside lower center", ncols=4, labelspacing=0.9)
    return plate


def _mark(ax: Axes, column: int, row: int, claim: Claim) -> None:
    marker, colour = _LOOKS[claim.verdict]
    face, doubt = (colour, "") if claim.settled else ("white", ", at the line")
    ax.plot(column, row, marker, color=colour, ms=8, mfc=face, label=f"_{claim.verdict}{doubt}")


def _key() -> list[Line2D]:
    return [
        *(Line2D([], [], marker=m, color=c, ls="", ms=7, label=v) for v, (m, c) in _LOOKS.items()),
        Line2D([], [], marker="o", color=style.INK, mfc="white", ls="", label="open: at the line"),
        Line2D([], [], ms=11, **_FLIP, label="the verdict turns on this"),
        Line2D([], [], **_NOT_RUN, label="not run"),
    ]


def in_words(claims: Sequence[Claim]) -> str:
    """What the figure shows, as sentences."""
    turning: dict[str, list[str]] = {}
    for claim in claims:
        for gap in claim.turns_on:
            turning.setdefault(gap, []).append(claim.id)
    sentences = [_of(ids, "turns", "turn") + f" on {gap}." for gap, ids in turning.items()]
    if not any(claim.variations for claim in claims):
        sentences = ["Gaps are varied for the book's own parameters alone."]
    if near := [claim.id for claim in claims if not claim.settled]:
        sentences.append(_of(near, "is", "are") + " at the line.")
    return (
        " ".join(sentences)
        or "No verdict turns on the fillings that were run, and all are settled."
    )


def _of(ids: list[str], singular: str, plural: str) -> str:
    *most, last = ids
    return f"{', '.join(most)} and {last} {plural}" if most else f"{last} {singular}"
