"""The live figures as pages that stand alone, since JupyterLab would show their Markdown's source."""

import re
from pathlib import Path

from markdown_it import MarkdownIt

NAMES = ("explorer", "context", "reaching", "rewards")
_LINK = re.compile(rf"\]\(({'|'.join(NAMES)})\.(md|html)\)")
_RAW = re.compile(r"```\{raw\} html\n(.*?)\n```", re.DOTALL)
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<style>
body { max-width: 46em; margin: 1em auto; padding: 0 1em; font: 16px/1.5 sans-serif; color: #222;
  background: white; --pst-color-background: white; --pst-color-surface: #f3f4f5;
  --pst-color-text-base: #222; --pst-color-text-muted: #555; }
"""


def linked_as(markdown: str, suffix: str) -> str:
    """With each link to a live figure leading to its ".md", or to its ".html"."""
    return _LINK.sub(rf"](\1{suffix})", markdown)


def write_pages(book: Path) -> None:
    """Beside each live figure's Markdown, unless it is there already."""
    for source in (book / f"{name}.md" for name in NAMES):
        if source.is_file() and not (page := source.with_suffix(".html")).exists():
            page.write_text(_page(source), encoding="utf-8")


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
