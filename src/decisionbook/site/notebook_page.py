"""A notebook as the site shows it: computed text joins the prose, and figures get their captions."""

import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from decisionbook.report import figure_files
from decisionbook.report.book import METADATA_KEY
from decisionbook.report.records import ANCHOR, chapter_notebooks, figure_label, labels
from decisionbook.site import live_pages

Cell = dict[str, Any]
Output = dict[str, Any]

_FOLDED = {"hide-cell", "hide-output"}
_NOTEBOOK_LINK = r"\[([^\]]+)\]\((?:[\w./]*/)?([\w-]+)\.ipynb(?:#([\w-]+))?\)"
_FIGURE_LINK = r'<a href="(?:([\w-]+)\.ipynb)?#([\w-]+)">(.*?)</a>'


def for_site(notebook: str, root: Path) -> str:
    """Rewrite a notebook's JSON in MyST's terms, for the site whose source is `root`."""
    book = json.loads(notebook)
    _link_figures(book, root)
    for output in _outputs(book):
        if text := _markdown(output):
            output["data"]["text/markdown"] = with_site_links(text, root)
    book["cells"] = [piece for cell in book["cells"] for piece in _pieces(cell, root)]
    for number, cell in enumerate(book["cells"]):
        if book["nbformat_minor"] >= 5:
            cell["id"] = f"cell-{number}"
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            text = live_pages.linked_to_markdown(with_site_links(source, root))
            cell["source"] = re.sub(f"^{ANCHOR}$", r"(\1)=", text, flags=re.MULTILINE)
        else:
            cell["source"] = re.sub(r"\A# @title .*\n", "", source)  # which is for Colab
    return json.dumps(book)


def with_site_links(markdown: str, root: Path) -> str:
    """A link to a notebook that the site leaves out becomes its words. MyST finds a label anywhere.

    A reader's lesson may name a label that the installed verdicts lack, and then leads to their top.
    """
    present = chapter_notebooks(root)

    def rewrite(link: re.Match[str]) -> str:
        words, name, label = link.groups()
        if name not in present:
            return words if (root / "book" / f"{name}.ipynb").is_file() else link[0]
        return (
            f"[{words}](#{label})"
            if label in _labels_of(present[name])
            else link[0].replace(f"#{label})", ")")
        )

    return re.sub(_NOTEBOOK_LINK, rewrite, markdown)


def _labels_of(notebook: Path) -> set[str]:
    return _read_labels(notebook, notebook.stat().st_mtime_ns)


@cache
def _read_labels(notebook: Path, _modified: int) -> set[str]:
    return labels(json.loads(notebook.read_bytes()))


def _outputs(book: dict[str, Any]) -> Iterator[Output]:
    return (output for cell in book["cells"] for output in cell.get("outputs", []))


def _link_figures(book: dict[str, Any], root: Path) -> None:
    """Verdicts come from the package, and may name a figure that a reader's copy lacks."""
    own, present = labels(book), chapter_notebooks(root)

    def rewrite(link: re.Match[str]) -> str:
        name, label, words = link.groups()
        if label in own:
            return f'<a href="#{label}">{words}</a>'
        if name in present and label in _labels_of(present[name]):
            return f'<a href="{name}.html#{label}">{words}</a>'
        return words

    for output in _outputs(book):
        if {"claims", "originals"} & set(output.get("metadata", {}).get(METADATA_KEY, {})):
            html = "".join(output["data"]["text/html"])
            output["data"]["text/html"] = re.sub(_FIGURE_LINK, rewrite, html)


def _pieces(cell: Cell, root: Path) -> Iterator[Cell]:
    """The cell with its plain outputs, and then a cell for each text, figure or later output."""
    outputs = list(cell.get("outputs", []))
    if _FOLDED & set(cell["metadata"].get("tags", [])):
        yield _with_alt_text(cell)
        return
    plain = []
    while outputs and not (_markdown(outputs[0]) or figure_label(outputs[0])):
        plain.append(outputs.pop(0))
    yield cell | {"outputs": plain} if outputs else cell
    while outputs:
        output = outputs.pop(0)
        if label := figure_label(output):
            yield _figure(output, caption=_markdown(outputs.pop(0)) + _downloads(label, root))
        elif text := _markdown(output):
            yield {"cell_type": "markdown", "metadata": {}, "source": text}
        else:
            yield _output_alone(output)


def _downloads(label: str, root: Path) -> str:
    """Only a build that ran the notebooks has the files."""
    links = [
        f'<a href="../{figure_files.FOLDER}/{file.name}" download>{file.suffix[1:].upper()}</a>'
        for file in figure_files.written(root / figure_files.FOLDER, label)
    ]
    return f' <span class="figure-files">{" · ".join(links)}</span>' if links else ""


def _markdown(output: Output) -> str:
    return "".join(output.get("data", {}).get("text/markdown", ""))


def _figure(output: Output, caption: str) -> Cell:
    figure = {"name": figure_label(output), "caption": re.sub(ANCHOR, "", caption)}
    return _with_alt_text(_output_alone(output, mystnb={"figure": figure}))


def _with_alt_text(cell: Cell) -> Cell:
    """MyST looks for it in the cell's metadata, and Jupyter keeps it in the output's."""
    for output in filter(figure_label, cell.get("outputs", [])):
        image = output["metadata"].pop("image/png")
        options = {"alt": image["alt"], "width": f"{image['width']}px"}
        cell["metadata"].setdefault("mystnb", {})["image"] = options
    return cell


def _output_alone(output: Output, **metadata: Any) -> Cell:
    return {
        "cell_type": "code",
        "execution_count": None,
        "metadata": {"tags": ["remove-input"], **metadata},
        "outputs": [output],
        "source": "...",  # MyST skips an empty cell
    }
