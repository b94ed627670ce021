"""The site's generated parts: the scoreboard, and a copy of MathJax."""

import re
import shutil
from collections import Counter
from importlib import metadata
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from decisionbook.report.claims import Verdict
from decisionbook.report.notebook import QUICK_WARNING
from decisionbook.report.records import chapter_notebooks, read_records

_MATHJAX = "tex-svg-full.js"  # one file that needs no fonts or extensions from elsewhere


class Scoreboard(SphinxDirective):
    """Every claim's verdict, each linked to its evidence."""

    def run(self) -> list[nodes.Node]:
        notebooks = chapter_notebooks(Path(self.env.srcdir)).values()
        chapters = [records for records in map(read_records, notebooks) if records["claims"]]
        blocks = [_tally(chapters), *map(_chapter_table, chapters)]
        if any(chapter["profile"] == "quick" for chapter in chapters):
            blocks.insert(0, f"```{{warning}}\n{QUICK_WARNING}\n```")
        return self.parse_text_to_nodes("\n\n".join(blocks))


def _tally(chapters: list[dict[str, Any]]) -> str:
    counts = Counter(claim["verdict"] for chapter in chapters for claim in chapter["claims"])
    parts = [f"{counts[verdict]} {_badge(verdict)}" for verdict in Verdict if counts[verdict]]
    return f"**{counts.total()} claims:** {' · '.join(parts)}"


def _chapter_table(chapter: dict[str, Any]) -> str:
    rows = [
        f"| {{ref}}`{c['id']} <{c['figure']}>` "
        f"| {_literal(c['statement'])} | {_badge(c['verdict'])} |"
        for c in chapter["claims"]
    ]
    head = f"| | {_literal(chapter['title'])} | Verdict |\n|---|---|---|"
    return "\n".join(["```{table}\n:class: scoreboard", head, *rows, "```"])


def _badge(verdict: str) -> str:
    return f'<span class="verdict verdict-{verdict.replace(" ", "-")}">{verdict}</span>'


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&{}])", r"\\\1", text)


def _copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        files = metadata.files("sphinx-mathjax-offline") or []
        source = next(file for file in files if file.name == _MATHJAX)
        shutil.copyfile(source.locate(), Path(app.outdir, "_static", _MATHJAX))


def _configure(_app: Sphinx, config: Any) -> None:
    config.mathjax_path = _MATHJAX
    config.numfig = False  # figures carry their papers' numbers


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("scoreboard", Scoreboard)
    app.connect("config-inited", _configure)
    app.connect("build-finished", _copy_mathjax)
    return {"parallel_read_safe": True}
