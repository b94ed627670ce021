"""A chapter's verdicts in HTML: claims against readings and the null, with the numbers folded."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

from decisionbook.errors import check_choice
from decisionbook.report.claims import PRINTED, Claim, Reconstruction, badge, caveats, tally

HEAD = ("Claim", "As printed", "Recon&shy;struction", "Null", "Verdict")
_COLUMNS = {"printed": HEAD[1], "reconstruction": HEAD[2]}
_NOT_THE_PAPERS = "These counts and verdicts are for your model, and say nothing of the paper's."
_MARKS = {None: "–", True: "✓&nbsp;holds", False: "✗&nbsp;fails"}


def link_to(claim: str, page: str = "") -> str:
    """From a claim's id to its verdict and its measurements."""
    return f'<a class="claim" href="{page}#claim-{claim.lower()}">{claim}</a>'


def summary(claim: Claim) -> str:
    """The verdict alone: a reading that it does not rest on may be too close to call."""
    return f"{claim.id}: {claim.verdict}"


def html(
    claims: Sequence[Claim], pages: Mapping[str, str] | None = None, yours: Sequence[str] = ()
) -> str:
    """A matrix for each paper. `pages` has the address of each figure that is on another page."""
    papers = dict.fromkeys(claim.reconstruction for claim in claims)
    sections = [
        _section(paper, [c for c in claims if c.reconstruction == paper], pages or {})
        for paper in papers
    ]
    if yours:
        sections[0] = _as_the_readers(sections[0], yours)
    return "\n".join(sections)


def _as_the_readers(section: str, yours: Sequence[str]) -> str:
    """A reader's changes are to the model of a chapter's first paper."""
    for column in yours:
        check_choice("column", column, _COLUMNS)
        title = _COLUMNS[column]
        section = section.replace(f"<th>{title}</th>", f"<th>{title}, with your changes</th>")
    return f'<p class="quick-warning">{_NOT_THE_PAPERS}</p>\n{section}'


def _section(paper: Reconstruction, claims: list[Claim], pages: Mapping[str, str]) -> str:
    counts = tally(claim.as_record() for claim in claims)[paper.paper]
    changes = escape("; ".join(paper.changes) or "none")
    return (
        f"<p><strong>{escape(paper.paper)}: {counts}</strong> The reconstruction is "
        f"<code>{escape(paper.name)}</code>. Its changes: {changes}.</p>\n"
        f"{_matrix(paper, claims)}\n"
        '<details class="measurements"><summary>Criteria and measurements</summary>\n'
        + "\n".join(_measurements(claim, pages.get(claim.figure, "")) for claim in claims)
        + "\n</details>"
    )


def _matrix(paper: Reconstruction, claims: list[Claim]) -> str:
    links = (link_to(claim.id) for claim in claims)
    rows = (
        cells(c.as_record() | {"link": link}, escape) for c, link in zip(claims, links, strict=True)
    )
    body = "\n".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return (
        f'<table class="book-table matrix" aria-label="Verdicts on {escape(paper.paper)}">\n'
        f"<thead><tr>{''.join(f'<th>{title}</th>' for title in HEAD)}</tr></thead>\n{body}\n</table>"
    )


def cells(record: Mapping[str, Any], quote: Callable[[str], str]) -> list[str]:
    """A row, from `Claim.as_record` and a `link`. `quote` makes text safe, in HTML or in Markdown."""

    def small(*notes: str) -> str:
        return "".join(f"<br><small>{quote(note)}</small>" for note in notes if note)

    def mark(name: str) -> str:
        holds = {**record["readings"], "null": null["holds"]}.get(name)
        return _MARKS[holds] + small("at the line" * (name in record.get("at_the_line", ())))

    null, blind = record["null"], " <small>(written blind)</small>" * record["blind"]
    return [
        f"{record['link']} {quote(record['statement'])}{blind}",
        mark(PRINTED),
        mark(record["reconstruction"]) + small("tuned to this" * record["tuned"]),
        mark("null") + small("" if null["holds"] is None else null["name"]),
        badge(record["verdict"]) + small(*caveats(record)),
    ]


def _moved(claim: Claim, other: Claim) -> str:
    lines = other.measurements.items()
    return " ".join(f"{k}: {text}." for k, text in lines if text != claim.measurements[k])


def _measurements(claim: Claim, page_of_figure: str) -> str:
    lines = {
        f"Published ({claim.place})": claim.published,
        "Criterion": claim.criterion,
        **claim.measurements,
    }
    if claim.findings:
        lines["Resamples that give this verdict"] = f"{claim.chance_of(claim.verdict):.0%}"
    for filling, other in claim.variations.items():
        if claim.flips_under(filling):
            title = f"Varying {filling.gap} ({filling.value}) gives “{other.verdict}”"
            lines[title] = _moved(claim, other)
    if claim.why_untestable:
        lines["Not testable"] = claim.why_untestable
    items = "".join(f"<li><em>{escape(k)}:</em> {escape(text)}</li>" for k, text in lines.items())
    return (
        f'<p id="claim-{claim.id.lower()}"><strong>{claim.id}</strong> {escape(claim.statement)}: '
        f'{badge(claim.verdict)} (<a href="{page_of_figure}#{claim.figure}">figure</a>)</p>'
        f"<ul>{items}</ul>"
    )
