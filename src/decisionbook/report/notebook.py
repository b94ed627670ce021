"""What a chapter's notebook shows, as outputs that read alike in JupyterLab and on the site.

Outputs carry, as metadata, what the site and `check` read back from them.
"""

import ast
import re
import sys
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from html import escape
from itertools import pairwise
from textwrap import dedent
from typing import NamedTuple

import matplotlib
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from matplotlib import ft2font
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.errors import check_choice
from decisionbook.report import (
    cell_progress,
    drawn,
    excerpts,
    gaps,
    references,
    study_notes,
    verdict_table,
)
from decisionbook.report.book import METADATA_KEY
from decisionbook.report.claims import Claim, Departure
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.run import Run

CHANGED = "Parameters were changed: the text and the verdicts' wording may not fit these results."
QUICK = "Quick profile: these figures and verdicts are not at the paper's scale."


def begin(profile: str, seed: int, changes: Mapping[str, object] | None = None) -> Run:
    """Check the notebook's parameters, and warn the reader of a run that is not the book's own."""
    shell = get_ipython()
    if shell and not cell_progress.someone_watches(shell):  # a reader's cells are not Papermill's
        refuse_unknown_parameters(shell.user_ns["In"])
    run = Run(profile=profile, seed=seed)
    if shell:
        style.use()
        cell_progress.watch(shell)
        study_notes.watch(shell).clear()
    warnings = [text for text, due in ((QUICK, profile == "quick"), (CHANGED, changes)) if due]
    if warnings:
        text = " ".join(warnings)
        _show(text, f'<p class="quick-warning">{text}</p>', warnings=warnings)
    return run


def refuse_unknown_parameters(cells: Sequence[str]) -> None:
    """Papermill injects a misspelt name without complaint, in the cell after the declared ones."""
    for declared, cell in pairwise(cells):
        if cell.startswith("# Parameters\n") and "profile" in _assigned(declared):
            for name in _assigned(cell):
                check_choice("notebook parameter", name, _assigned(declared))


def _assigned(cell: str) -> list[str]:
    names = (node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def say(text: str) -> None:
    """Show Markdown that quotes this run's numbers. On the site it is part of the running text."""
    display({"text/markdown": dedent(text).strip()}, raw=True)


def show_figure(figure: Figure, label: str, *, caption: str, alt: str) -> None:
    """Show a figure over its caption, which is Markdown. Claims and links name it by `label`."""
    caption, alt = (" ".join(text.split()) for text in (caption, alt))
    image = {"alt": alt, "width": round(100 * figure.get_figwidth())}
    png = b64encode(style.png(figure)).decode()
    record = {
        "figure": label,
        "name": figure.get_label() or label,
        "drawn_by": f"Matplotlib {matplotlib.__version__}, FreeType {ft2font.__freetype_version__}",
        "plotted": drawn.digest(figure).as_text(),
    }
    metadata = {"image/png": image, METADATA_KEY: record}
    display({"image/png": png, "text/plain": alt}, raw=True, metadata=metadata)
    say(f'<a id="{label}"></a>{caption}')
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or it would show its figure again when the cell ends


def show_source(file: str, *names: str) -> None:
    """Show definitions from a file of the package, such as ("models/wang/reference.py", "EQUATIONS").

    A name is that of a constant, a function, a class, or a method as "Class.method".
    """
    code = "\n\n\n".join(excerpts.definition(file, name) for name in names)
    say(f"From `decisionbook/{excerpts.locate(file)}`:\n\n```python\n{code}\n```")


def show_references(*keys: str) -> None:
    """List entries of the book's `references.bib`."""
    say("\n".join(sorted(f"- {references.entry(key)}" for key in keys)))


def glue_numbers(numbers: Mapping[str, str]) -> None:
    """For notebooks whose text quotes numbers as {glue:text}`name`, which only the site fills in."""
    from myst_nb import glue

    for name, text in numbers.items():
        glue(name, text, display=False)


def show_table(table: pd.DataFrame, *, exact: bool = True, fold: str = "") -> None:
    """Show a table, folded away under the title `fold` if one is given.

    `exact` has no effect. Released notebooks pass it.
    """
    _show(table.to_csv(index=False, sep="|"), _html(table.astype(str).map(escape), fold))


def show_parameters(presets: Mapping[str, ParameterSet]) -> None:
    first = type(next(iter(presets.values())))
    rows = [
        {"Name": name, "Meaning": field.description, "Unit": first.unit(name)}
        | {preset: _value(getattr(values, name)) for preset, values in presets.items()}
        for name, field in first.model_fields.items()
    ]
    show_table(pd.DataFrame(rows), fold=f"All {len(rows)} parameters, with their units")


def _value(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def show_departures(departures: Sequence[Departure]) -> None:
    records = [asdict(departure) for departure in departures]
    table = pd.DataFrame(records).set_axis(["The paper", "Here", "Why"], axis=1)
    html = _html(table.map(_with_code), "Every departure from the paper, with its reason")
    _show(table.to_csv(index=False, sep="|"), html, departures=records)


class Original(NamedTuple):
    """One of a paper's figures or tables. `label` is that of ours, and is empty if it cannot be drawn."""

    number: str
    label: str
    sentence: str
    nearness: str = ""  # to the published values, if there are any


def show_originals(paper: str, *rows: Sequence[str]) -> None:
    """List a paper's figures, as rows of `Original`. The site's page of figures is read from this."""
    found = [Original(*(" ".join(cell.split()) for cell in row)) for row in rows]
    table = pd.DataFrame(found)
    links = [
        f'<a href="#{each.label}">{each.number}</a>' if each.label else each.number
        for each in found
    ]
    shown = table.map(escape).assign(number=links).drop(columns="label")
    shown.columns = pd.Index(["In the paper", "What it shows", "How near ours is"])
    records = [each._asdict() | {"paper": paper} for each in found]
    _show(
        table.to_csv(index=False, sep="|"),
        _html(shown, "The paper's figures, and ours"),
        originals=records,
    )


def _with_code(text: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(text))


def show_verdicts(claims: Sequence[Claim]) -> None:
    """The matrix of verdicts. The scoreboard and claims.json are read from this output."""
    text = "\n".join(map(verdict_table.summary, claims))
    _show(text, verdict_table.html(claims), claims=[claim.as_record() for claim in claims])


def show_gaps(claims: Sequence[Claim], varied: gaps.Gaps | None, label: str) -> None:
    """The figure of which verdicts turn on which gaps, for claims from `gaps.assess_with`."""
    found = gaps.in_words(claims)
    show_figure(
        gaps.verdicts_by_gap(claims, varied),
        label,
        caption=f"""**What the verdicts turn on.** Each row fills one gap in another way, and judges
        the claims again. A blank means that the claim's numbers do not move. {found}""",
        alt=f"A grid of verdicts, with claims across and ways to fill the gaps down. {found}",
    )


def _html(escaped: pd.DataFrame, fold: str) -> str:
    head = "".join(f"<th>{escape(str(name))}</th>" for name in escaped.columns)
    rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in escaped.to_numpy())
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    table = f'<table class="book-table">\n<thead><tr>{head}</tr></thead>\n{body}\n</table>'
    return f"<details><summary>{escape(fold)}</summary>\n{table}\n</details>" if fold else table


def _show(text: str, html: str, **records: object) -> None:
    metadata = {METADATA_KEY: records} if records else {}
    display({"text/plain": text, "text/html": html}, raw=True, metadata=metadata)
