"""A notebook as the site shows it: computed text joins the prose, and figures get their captions."""

import json
import re
from collections.abc import Iterator
from typing import Any

from decisionbook.report.book import METADATA_KEY
from decisionbook.report.records import ANCHOR, figure_label, labels
from decisionbook.site import live_pages

Cell = dict[str, Any]
Output = dict[str, Any]

_FOLDED = {"hide-cell", "hide-output"}


def for_site(notebook: str, absent: set[str]) -> str:
    """Rewrite a notebook's JSON in MyST's terms. `absent` names chapters left out of the site."""
    book = json.loads(notebook)
    _unlink_missing_figures(book)
    for output in _outputs(book):
        if text := _markdown(output):
            output["data"]["text/markdown"] = unlinked(text, absent)
    book["cells"] = [piece for cell in book["cells"] for piece in _pieces(cell)]
    for number, cell in enumerate(book["cells"]):
        if book["nbformat_minor"] >= 5:
            cell["id"] = f"cell-{number}"
        if cell["cell_type"] == "markdown":
            text = live_pages.linked_as(unlinked("".join(cell["source"]), absent), ".md")
            cell["source"] = re.sub(f"^{ANCHOR}$", r"(\1)=", text, flags=re.MULTILINE)
    return json.dumps(book)


def unlinked(markdown: str, absent: set[str]) -> str:
    """With each link to an absent chapter replaced by its words."""
    link = r"\[([^\]]+)\]\((?:[\w./]*/)?([\w-]+)\.ipynb(?:#[\w-]+)?\)"
    return re.sub(link, lambda found: found[1] if found[2] in absent else found[0], markdown)


def _outputs(book: dict[str, Any]) -> Iterator[Output]:
    return (output for cell in book["cells"] for output in cell.get("outputs", []))


def _unlink_missing_figures(book: dict[str, Any]) -> None:
    """Verdicts come from the package, and may name a figure that a reader's copy lacks."""
    known = labels(book)
    for output in _outputs(book):
        if {"claims", "originals"} & set(output.get("metadata", {}).get(METADATA_KEY, {})):
            output["data"]["text/html"] = re.sub(
                r'<a href="#([\w-]+)">(.*?)</a>',
                lambda link: link[0] if link[1] in known else link[2],
                "".join(output["data"]["text/html"]),
            )


def _pieces(cell: Cell) -> Iterator[Cell]:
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
        if figure_label(output):
            yield _figure(output, caption=_markdown(outputs.pop(0)))
        elif text := _markdown(output):
            yield {"cell_type": "markdown", "metadata": {}, "source": text}
        else:
            yield _output_alone(output)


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
