"""What a notebook shows, as outputs that read alike in JupyterLab and on the site.

Outputs carry, as metadata, what the site and `check` read back from them.
"""

import sys
from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from textwrap import dedent
from typing import NamedTuple

import matplotlib
import pandas as pd
from IPython.display import display
from matplotlib import ft2font
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.report import drawn, excerpts, figure_writing, panels, references
from decisionbook.report.book import METADATA_KEY
from decisionbook.runtime.parameters import ParameterSet


class _Caption(NamedTuple):
    text: str
    alt: str
    name: str


_captions: dict[str, _Caption] = {}


def say(text: str) -> None:
    """Show Markdown `text` that quotes this run's numbers. On the site it joins the running text."""
    display({"text/markdown": dedent(text).strip()}, raw=True)


def caption(label: str, text: str, *, alt: str, name: str = "") -> None:
    """Set the caption `text`, `alt` and `name` of the figure that is next shown as this `label`."""
    _captions[label] = _Caption(text, alt, name)


def show_figure(
    figure: Figure, label: str, *, caption: str = "", alt: str = "", name: str = ""
) -> None:
    """Show a `figure` over its caption. Links, claims and `decisionbook figure` name it by `label`.

    `caption` is Markdown. `alt` describes the picture to a reader who cannot see it, by default from
    its titles, axes and legend. `name` is what `check` calls it, if not the label.
    """
    written = _captions.get(label, _Caption(label, "", ""))
    caption = " ".join((caption or written.text).split())
    alt = " ".join((alt or written.alt or panels.in_words(figure) or label).split())
    image = {"alt": alt, "width": round(100 * figure.get_figwidth())}
    png = b64encode(style.png(figure)).decode()
    record = {
        "figure": label,
        "name": name or written.name or figure.get_label() or label,
        "drawn_by": f"Matplotlib {matplotlib.__version__}, FreeType {ft2font.__freetype_version__}",
        "plotted": drawn.digest(figure).as_text(),
    }
    metadata = {"image/png": image, METADATA_KEY: record}
    display({"image/png": png, "text/plain": alt}, raw=True, metadata=metadata)
    say(f'<a id="{label}"></a>{caption}')
    figure_writing.write_if_wanted(figure, label)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or it would show its figure again when the cell ends


def show_source(file: str, *names: str) -> None:
    """Show definitions from a `file` of the package, as in ("models/wang/reference.py", "EQUATIONS").

    Each of the `names` is that of a constant, a function, a class, or a method as "Class.method".
    """
    code = "\n\n\n".join(excerpts.definition(file, name) for name in names)
    say(f"From `decisionbook/{file}`:\n\n```python\n{code}\n```")


def show_references(*keys: str) -> None:
    """List the entries of the book's `references.bib` that have these `keys`."""
    say(references.listing(keys))


def show_table(table: pd.DataFrame, *, fold: str = "") -> None:
    """Show a `table` without its index, folded away under the title `fold` if one is given."""
    cells = table.astype(str).where(table.notna(), "–")
    show_html(table.to_csv(index=False, sep="|"), table_html(cells.map(escape), fold))


def show_parameters(presets: Mapping[str, ParameterSet]) -> None:
    """Show a folded table of one model's values, with a column for each of the named `presets`."""
    first = type(next(iter(presets.values())))
    rows = [
        {"Name": name, "Meaning": field.description, "Unit": first.unit(name)}
        | {preset: value_as_text(getattr(values, name)) for preset, values in presets.items()}
        for name, field in first.model_fields.items()
    ]
    show_table(pd.DataFrame(rows), fold=f"All {len(rows)} parameters, with their units")


def value_as_text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


class Original(NamedTuple):
    """One of a paper's figures or tables. `label` is that of ours, and is empty if it cannot be drawn."""

    number: str
    label: str
    sentence: str
    nearness: str = ""  # to the published values, if there are any


def show_originals(paper: str, *rows: Sequence[str]) -> None:
    """List the figures of a `paper`. The site's page of figures is read from this.

    Each of the `rows` has the figure's number there, the label of ours (empty if it is not drawn),
    and what it shows. How near ours comes is what its cell goes on to `say`, or else a fourth text.
    """
    found = [Original(*(" ".join(cell.split()) for cell in row)) for row in rows]
    table = pd.DataFrame(found)
    links = [
        f'<a href="#{each.label}">{each.number}</a>' if each.label else each.number
        for each in found
    ]
    shown = table.map(escape).assign(number=links).drop(columns="label")
    shown.columns = pd.Index(["In the paper", "What it shows", "How near ours is"])
    if not table["nearness"].any():
        shown = shown.iloc[:, :2]
    records = [each._asdict() | {"paper": paper} for each in found]
    show_html(
        table.to_csv(index=False, sep="|"),
        table_html(shown, "The paper's figures, and ours"),
        originals=records,
    )


def table_html(escaped: pd.DataFrame, fold: str = "") -> str:
    head = "".join(f"<th>{escape(str(name))}</th>" for name in escaped.columns)
    rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in escaped.to_numpy())
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    table = f'<table class="book-table">\n<thead><tr>{head}</tr></thead>\n{body}\n</table>'
    return f"<details><summary>{escape(fold)}</summary>\n{table}\n</details>" if fold else table


def show_html(text: str, html: str, **records: object) -> None:
    metadata = {METADATA_KEY: records} if records else {}
    display({"text/plain": text, "text/html": html}, raw=True, metadata=metadata)
