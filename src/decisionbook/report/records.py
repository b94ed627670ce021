"""Reading claims back out of executed notebooks, so that pages and claims.json cannot differ."""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from decisionbook.errors import InputError
from decisionbook.report.book import METADATA_KEY

VERDICTS = "-verdicts"  # ends the name of a paper's second notebook
ANCHOR = r'<a id="([\w-]+)"></a>'
_CLAIM_KEYS = (
    *("id", "chapter", "statement", "published", "measured", "criterion", "verdict"),
    *("readings", "reconstruction", "null", "paper", "tuned", "blind", "settled", "turns_on"),
)


def read_toc(root: Path) -> dict[str, Any]:
    path = root / "_toc.yml"
    try:
        toc = yaml.safe_load(path.read_bytes())
        if all("file" in entry for part in toc["parts"] for entry in part["chapters"]):
            return toc
    except (yaml.YAMLError, TypeError, KeyError):
        pass
    raise InputError(f"{path} must list parts, whose chapters each name a file, as the book's does")


def chapter_notebooks(root: Path) -> dict[str, Path]:
    """The notebooks in the table of contents, by their names."""
    entries = (entry for part in read_toc(root)["parts"] for entry in part["chapters"])
    paths = (root / f"{entry['file']}.ipynb" for entry in entries)
    return {path.stem: path for path in paths if path.is_file()}


def chapter_of(notebook: Path) -> str:
    return notebook.stem.removesuffix(VERDICTS)


def notebooks_by_chapter(root: Path) -> dict[str, list[Path]]:
    """A paper has two, with its figures first. Any other chapter has one."""
    chapters: dict[str, list[Path]] = {}
    for notebook in chapter_notebooks(root).values():
        chapters.setdefault(chapter_of(notebook), []).append(notebook)
    return {name: sorted(paths, key=lambda path: path.stem) for name, paths in chapters.items()}


def read_chapters(root: Path) -> dict[str, dict[str, Any]]:
    """The records of each chapter's notebooks together. `pages` has the page of each label."""
    chapters = {}
    for name, notebooks in notebooks_by_chapter(root).items():
        parts = {_page(path, root): read_records(path) for path in notebooks}
        first_page, first = next(iter(parts.items()))
        chapter: dict[str, Any] = first | {"page": first_page, "pictures": {}, "pages": {}}
        chapter["claims"] = []
        for key in ("warnings", "departures", "originals"):
            chapter[key] = [record for part in parts.values() for record in part[key]]
        for page, part in parts.items():
            chapter["claims"] += [claim | {"page": page} for claim in part["claims"]]
            chapter["pictures"] |= part["pictures"]
            chapter["pages"] |= dict.fromkeys(part["labels"], page)
        chapters[name] = chapter | {"labels": set(chapter["pages"])}
    return chapters


def _page(notebook: Path, root: Path) -> str:
    return notebook.relative_to(root).with_suffix("").as_posix()


def read_records(notebook: Path) -> dict[str, Any]:
    """A notebook's title, card and pictures, and the warnings, claims and lists that it showed."""
    book = json.loads(notebook.read_text(encoding="utf-8"))
    cells, card = book["cells"], book["metadata"].get(METADATA_KEY, {})
    lines = (line for cell in cells for line in "".join(cell["source"]).splitlines())
    title = next((line[2:] for line in lines if line.startswith("# ")), notebook.stem)
    records = {"title": title, "finding": card.get("finding", ""), "key_figure": card.get("figure")}
    records |= {"warnings": [], "claims": [], "departures": [], "originals": [], "pictures": {}}
    for outputs in (cell.get("outputs", []) for cell in cells):
        for number, output in enumerate(outputs):
            if label := figure_label(output):
                records["pictures"][label] = _picture(output, after_caption=outputs[number + 2 :])
                continue
            for key, more in output.get("metadata", {}).get(METADATA_KEY, {}).items():
                records[key] = [*records.get(key, []), *more]
    for original in records["originals"]:
        said = records["pictures"].get(original["label"], {}).get("said", "")
        original["nearness"] = original["nearness"] or said
    return records | {"labels": labels(book)}


def _picture(output: dict[str, Any], after_caption: list[dict[str, Any]]) -> dict[str, str]:
    said = "".join(
        after_caption[0].get("data", {}).get("text/markdown", "") if after_caption else ""
    )
    return {
        "alt": output["metadata"]["image/png"]["alt"],
        "png": "".join(output["data"]["image/png"]),
        "said": " ".join(said.split()),
    }


def figure_label(output: dict[str, Any]) -> str:
    """The label that `show_figure` gave to this output, if it is a figure."""
    return output.get("metadata", {}).get(METADATA_KEY, {}).get("figure", "")


def labels(book: dict[str, Any]) -> set[str]:
    """Those that a notebook defines: by an anchor, in MyST's Markdown, or in a cell's metadata."""
    found = set()
    for cell in book["cells"]:
        shown = (
            output.get("data", {}).get("text/markdown", "") for output in cell.get("outputs", [])
        )
        text = "\n".join("".join(each) for each in (cell["source"], *shown))
        found |= {*re.findall(ANCHOR, text), *re.findall(r"^\(([\w-]+)\)=", text, re.MULTILINE)}
        found.add(cell["metadata"].get("mystnb", {}).get("figure", {}).get("name"))
    return found - {None}


def list_claims(root: Path) -> list[dict[str, Any]]:
    """The content of claims.json."""
    return [
        {key: {**claim, "chapter": name}.get(key) for key in _CLAIM_KEYS}
        for name, chapter in read_chapters(root).items()
        for claim in chapter["claims"]
    ]
