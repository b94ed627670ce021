"""The site's generated lists, as Markdown, from the records of the chapters."""

import re
from html import escape
from typing import Any

from decisionbook.report.claims import Verdict, badge, caveats, tally
from decisionbook.report.verdict_table import HEAD, cells, link_to

Chapter = dict[str, Any]
Claim = dict[str, Any]

_TUNED = "tuned to this"


def with_links(chapter: Chapter, root: str, suffix: str = ".html") -> Chapter:
    """Each claim leads to its verdict, from a page from which `root` leads to the top of the site."""
    linked = [
        claim | {"link": link_to(claim["id"], escape(f"{root}{claim['page']}{suffix}"))}
        for claim in chapter["claims"]
    ]
    return chapter | {"claims": linked}


def scoreboard(chapters: list[Chapter]) -> str:
    """Each paper's two counts, and a link for each claim in its verdict's colour."""
    rows = [
        [_literal(f"{_heading(paper, chapter)}. {tally(its)[paper]}"), " ".join(map(_chip, its))]
        for chapter in chapters
        for paper, its in _by_paper(chapter).items()
    ]
    key = " ".join(badge(verdict) for verdict in Verdict)
    if any(claim["tuned"] for chapter in chapters for claim in chapter["claims"]):
        key += f" † the reconstruction was {_TUNED}"
    return f"{key}\n\n" + _table("chips", ["Paper", "Claims"], rows)


def claims(chapters: list[Chapter]) -> str:
    return "\n\n".join(
        f"## {_literal(_heading(paper, chapter))}\n\n"
        + _table("book-table matrix", list(HEAD), [cells(claim, _literal) for claim in its])
        for chapter in chapters
        for paper, its in _by_paper(chapter).items()
    )


def departures(chapters: list[Chapter]) -> str:
    blocks = []
    for chapter in chapters:
        choices = [
            [_literal(each[key]) for key in ("paper", "ours", "why")]
            for each in chapter["departures"]
        ]
        blocks += [
            f"## {_literal(chapter['title'])}",
            *(_rescued(*item) for item in _by_paper(chapter).items()),
            _table("book-table", ["The paper", "Here", "Why"], choices),
        ]
    return "\n\n".join(blocks)


def _rescued(paper: str, its: list[Claim]) -> str:
    """The claims that hold only under a paper's reconstruction, after its changes."""
    rescued = [claim for claim in its if claim["verdict"] == Verdict.WITH_CHANGES]
    if not rescued:
        return f"No verdict on {_literal(paper)} rests on a change."
    changes = _literal("; ".join(rescued[0]["changes"]))
    rows = [[first, last] for first, *_, last in (cells(claim, _literal) for claim in rescued)]
    return f"Our reconstruction of {_literal(paper)} makes these changes: {changes}.\n\n" + _table(
        "book-table", ["Claims that need them", "Verdict"], rows
    )


def _heading(paper: str, chapter: Chapter) -> str:
    """A chapter that judges several papers may share one of them with another chapter."""
    name = chapter["title"].partition(":")[0]
    return f"{paper}, in the {name} chapter" if len(_by_paper(chapter)) > 1 else paper


def _by_paper(chapter: Chapter) -> dict[str, list[Claim]]:
    papers: dict[str, list[Claim]] = {}
    for claim in chapter["claims"]:
        papers.setdefault(claim["paper"], []).append(claim)
    return papers


def _table(style: str, head: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (head, ["---"] * len(head), *rows)]
    return "\n".join([f"```{{table}}\n:class: {style}", *lines, "```"]) if rows else ""


def _chip(claim: Claim) -> str:
    sign, note = ("†", f", {_TUNED}") if claim["tuned"] else ("", "")
    note += "".join(f", {each}" for each in caveats(claim) if each != _TUNED)
    hint = escape(f"{claim['statement']}: {claim['verdict']}{note}").replace("|", "&#124;")
    return f'<span title="{hint}">{badge(claim["verdict"], claim["link"] + sign)}</span>'


def _literal(text: str) -> str:
    """Escape all that Markdown would read as markup, except backticks around names."""
    return re.sub(r"([\\*\[\]<>|$&{}])", r"\\\1", text)
