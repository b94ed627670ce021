"""The book's bibliography, as Markdown that needs no Sphinx."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_string
from pybtex.style.formatting.plain import Style

from decisionbook.errors import check_choice
from decisionbook.report.book import book_source


class _TextWithLinks(Backend):
    """Pybtex's own Markdown escapes every full stop, and breaks an entry into lines."""

    def format_href(self, url: str, text: str, external: bool = False) -> str:
        return f"[{text}]({url})"


@cache
def _parse(text: str) -> Any:
    return parse_string(text, "bibtex").entries


def _entries() -> dict[str, Any]:
    """Of the book's bibliography, and of that of the copy in which the notebook runs."""
    files = (folder / "references.bib" for folder in (book_source() / "book", Path.cwd()))
    return {k: v for f in files if f.is_file() for k, v in _parse(f.read_text("utf-8")).items()}


def keys() -> list[str]:
    return list(_entries())


def listing(wanted: Iterable[str]) -> str:
    return "\n".join(sorted(f"- {entry(key)}" for key in wanted))


def entry(key: str) -> str:
    entries = _entries()
    check_choice("reference", key, list(entries))
    text = Style(name_style="lastfirst", abbreviate_names=True).format_entry(key, entries[key]).text
    return text.render(_TextWithLinks())
