"""What a notebook of verdicts shows: claims, gaps, departures, and the studies behind them."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from html import escape

import pandas as pd

from decisionbook.report import gaps, study_notes, verdict_table
from decisionbook.report.book import book_source
from decisionbook.report.claims import Claim, Departure
from decisionbook.report.records import read_records
from decisionbook.report.showing import say, show_figure, show_html, table_html


def show_verdicts(claims: Sequence[Claim], chapter: str = "", yours: Sequence[str] = ()) -> None:
    """The matrix of verdicts. The scoreboard and claims.json are read from this output.

    A claim links to its figure, which may be in the figures notebook of `chapter`. `yours` names the
    columns that hold a reader's changed model: "printed", "reconstruction", or both.
    """
    elsewhere = (
        read_records(book_source() / "book" / f"{chapter}.ipynb")["labels"] if chapter else ()
    )
    pages = dict.fromkeys(elsewhere, f"{chapter}.ipynb")
    text = "\n".join(map(verdict_table.summary, claims))
    records = [claim.as_record() for claim in claims]
    show_html(text, verdict_table.html(claims, pages, yours), claims=records)


def show_gaps(claims: Sequence[Claim], varied: gaps.Gaps | None, label: str) -> None:
    """The figure of which verdicts turn on which gaps, for claims from `gaps.assess_with`."""
    found = gaps.in_words(claims)
    show_figure(
        gaps.verdicts_by_gap(claims, varied),
        label,
        caption=f"""**What the verdicts turn on.** Each row fills one gap in another way, and judges
        the claims again. A dash means that the claim was not run with that filling. Elsewhere, a null
        or a model that was not run again keeps its usual numbers. {found}""",
        alt=f"A grid of verdicts, with claims across and ways to fill the gaps down. {found}",
    )


def show_departures(departures: Sequence[Departure]) -> None:
    records = [asdict(departure) for departure in departures]
    table = pd.DataFrame(records).set_axis(["The paper", "Here", "Why"], axis=1)
    html = table_html(table.map(_with_code), "Every departure from the paper, with its reason")
    show_html(table.to_csv(index=False, sep="|"), html, departures=records)


def show_studies() -> None:
    """List, once, the studies that the cells above have used."""
    rows = [
        (f"`{name}`", use.study.about, "rough" if use.rough else "kept")
        for name, use in study_notes.used.items()
    ]
    if not rows:
        say("This run used no kept study.")
        return
    table = pd.DataFrame(rows, columns=["Study", "What it gives", "In this run"])
    show_html(table.to_csv(index=False, sep="|"), table_html(table.map(_with_code)))


def _with_code(text: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(text))
