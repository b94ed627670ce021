"""The site's generated lists, as Markdown, from the records of the chapters."""

import re
from collections import Counter
from html import escape
from typing import Any

from decisionbook.report.claims import Verdict, badge

Chapter = dict[str, Any]


def scoreboard(chapters: list[Chapter]) -> str:
    """A row of links for each chapter, coloured by verdict."""
    counts = Counter(claim["verdict"] for chapter in chapters for claim in chapter["claims"])
    tally = " ".join(
        badge(verdict, f"{counts[verdict]} {verdict}") for verdict in Verdict if counts[verdict]
    )
    rows = [
        [_literal(c["title"].partition(":")[0]), " ".join(map(_chip, c["claims"]))]
        for c in chapters
    ]
    return f"**{counts.total()} claims:** {tally}\n\n" + _table(
        "chips", ["Chapter", "Claims"], rows
    )


def claims(chapters: list[Chapter]) -> str:
    return "\n\n".join(
        _table(
            "scoreboard",
            ["Claim", _literal(chapter["title"]), "Verdict"],
            [[_link(c), _literal(c["statement"]), badge(c["verdict"])] for c in chapter["claims"]],
        )
        for chapter in chapters
    )


def departures(chapters: list[Chapter]) -> str:
    blocks = []
    for chapter in chapters:
        changed = [
            [
                f"{_link(c)} {_literal(c['statement'])}",
                badge(c["verdict"]),
                _literal("; ".join(c["changes"])),
            ]
            for c in chapter["claims"]
            if c["verdict"] != Verdict.REPLICATED
        ]
        choices = [
            [_literal(text) for text in each.values()] for each in _in_order(chapter["departures"])
        ]
        blocks += [
            f"## {_literal(chapter['title'])}",
            _table("departures", ["Claim", "Verdict", "Holds with"], changed),
            _table("departures", ["The paper", "Here", "Why"], choices),
        ]
    return "\n\n".join(blocks)


def _in_order(records: list[dict[str, str]]) -> list[dict[str, str]]:
    """A notebook stores its keys sorted."""
    return [{key: record[key] for key in ("paper", "ours", "why")} for record in records]


def _table(style: str, head: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (head, ["---"] * len(head), *rows)]
    return "\n".join([f"```{{table}}\n:class: {style}", *lines, "```"]) if rows else ""


def _link(claim: dict[str, Any]) -> str:
    return f"{{ref}}`{claim['id']} <{claim['figure']}>`"


def _chip(claim: dict[str, Any]) -> str:
    hint = escape(f"{claim['statement']}: {claim['verdict']}").replace("|", "&#124;")
    return f'<span title="{hint}">{badge(claim["verdict"], _link(claim))}</span>'


def _literal(text: str) -> str:
    """Escape all that Markdown would read as markup, except backticks around names."""
    return re.sub(r"([\\*\[\]<>|$&{}])", r"\\\1", text)
