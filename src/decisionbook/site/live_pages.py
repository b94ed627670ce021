"""The live figures as pages that stand alone, since JupyterLab would show their Markdown's source."""

import re
from contextlib import suppress
from pathlib import Path

from markdown_it import MarkdownIt

from decisionbook.errors import InputError
from decisionbook.runtime.outputs import Output, write_outputs

NAMES = ("explorer", "context", "reaching", "rewards")
_LINK = re.compile(rf"\]\(({'|'.join(NAMES)})\.html\)")
_RAW = re.compile(r"```\{raw\} html\n(.*?)\n```", re.DOTALL)
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<style>
body { max-width: 46em; margin: 1em auto; padding: 0 1em; font: 16px/1.5 sans-serif; color: #222;
  background: white; --pst-color-background: white; --pst-color-surface: #f3f4f5;
  --pst-color-text-base: #222; --pst-color-text-muted: #555; }
"""


def linked_to_markdown(markdown: str) -> str:
    """A copy's links may lead to these pages, where the site makes its own from the Markdown."""
    return _LINK.sub(r"](\1.md)", markdown)


def write_pages(book: Path) -> None:
    """Beside each live figure's Markdown. A page that the reader has edited stays as it is."""
    for name in NAMES:
        page = Output(book / f"{name}.html", "a live page")
        with suppress(
            OSError, InputError
        ):  # a copy that is read-only, or lacks a file, still opens
            page.check()
            write_outputs({page: _page(book / f"{name}.md").encode()})


def _page(source: Path) -> str:
    from decisionbook.site import live_figures

    def static(name: str) -> str:
        if name in live_figures.SCRIPTS:
            return live_figures.script(name)
        return (source.parent / "_static" / name).read_text(encoding="utf-8")

    markdown = _RAW.sub(r"\1", source.read_text(encoding="utf-8"))
    markdown = re.sub(
        r"\[([^\]]+)\]\([^)]*\)", r"\1", markdown
    )  # JupyterLab's frame follows no link
    body = re.sub(
        r'<script src="\.\./_static/([\w.-]+)">',
        lambda script: f"<script>{static(script[1])}",
        MarkdownIt().render(markdown),
    )
    return f"{_HEAD}{static('live.css')}</style>\n{body}"
