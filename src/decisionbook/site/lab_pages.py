"""The site's generated pages as plain Markdown, since JupyterLab would show their directives."""

import re
from collections.abc import Callable

from decisionbook.report import references
from decisionbook.report.book import book_source
from decisionbook.report.claims import tally
from decisionbook.report.records import read_chapters
from decisionbook.site import launch, listings
from decisionbook.site.listings import Chapter

_DIRECTIVE = re.compile(r"^```\{([\w-]+)\}.*\n(?::.*\n)*((?:.*\n)*?)```$", re.MULTILINE)


def _cards(chapters: list[Chapter]) -> str:
    return "\n".join(
        f"- [{each['title']}](../{each['page']}.ipynb). {each['finding']}" for each in chapters
    )


def _gallery(chapters: list[Chapter]) -> str:
    lines = []
    for chapter in (each for each in chapters if each["originals"]):
        lines.append(f"\n## {chapter['originals'][0]['paper']}\n")
        for each in chapter["originals"]:
            link = f"[{each['number']}](../{chapter['page']}.ipynb#{each['label']})"
            title = link if each["label"] else f"{each['number']} (not drawn)"
            lines.append(f"- {title}. {each['sentence']} {each['nearness']}")
    return "\n".join(lines)


def _counts(chapters: list[Chapter]) -> str:
    """The site's scoreboard speaks in colours, which JupyterLab leaves out."""
    papers = tally([claim for chapter in chapters for claim in chapter["claims"]])
    return "\n".join(f"- {paper}. {counts}" for paper, counts in papers.items())


_GENERATED: dict[str, Callable[[list[Chapter]], str]] = {
    "cards": _cards,
    "gallery": _gallery,
    "scoreboard": _counts,
    "claims": listings.claims,
    "departures": listings.departures,
    "bibliography": lambda _: references.listing(references.keys()),
    "getting": lambda _: launch.how_to_get(),
    "public-names": lambda _: "*This list is in the built site. Here, use `help`.*",
}


def is_generated(markdown: str) -> bool:
    return any(found[1] in _GENERATED for found in _DIRECTIVE.finditer(markdown))


def as_plain(markdown: str) -> str:
    """With the published book's numbers. Any other directive leaves its content."""
    records = read_chapters(book_source()).values()
    chapters = [listings.with_links(each, "../", ".ipynb") for each in records if each["claims"]]

    def expand(found: re.Match[str]) -> str:
        name, content = found.groups()
        text = _GENERATED[name](chapters) if name in _GENERATED else content
        return _DIRECTIVE.sub(expand, text)

    return _DIRECTIVE.sub(expand, markdown).replace("](/", "](../")
