"""A figure's files, as a program that runs a notebook asks for them and finds them.

This does not import Matplotlib, which would put its list of fonts in the user's home.
"""

import json
from collections.abc import Mapping
from pathlib import Path

FOLDER = "figures"  # in a site
WANTED_VARIABLE = "DECISIONBOOK_FIGURE_FILES"  # how a program asks the notebook that it runs
ON_THE_SITE = ("svg", "pdf", "csv")
COLUMNS = ["panel", "series", "x", "y"]  # the first of its table
WORDS = ["x_name", "y_name", "title", "x_label", "y_label", "value_label"]  # and the last
TEXTS = ["panel", "series", *WORDS]  # those of its columns that are no numbers
REFUSAL = "refusal"  # the kind of file that says why the one figure asked for was not written


def wanting(
    folder: Path, formats: tuple[str, ...] = ON_THE_SITE, only: str = "", quick: bool = False
) -> dict[str, str]:
    """The environment in which a notebook writes its figures to `folder`, or `only` one of them.

    That one may rest on a study at a small size only if the `quick` profile was asked for.
    """
    folder.mkdir(exist_ok=True)
    wanted = {"folder": str(folder), "formats": formats, "only": only, "quick": quick}
    return {WANTED_VARIABLE: json.dumps(wanted)}


def deliver(files: Mapping[str, bytes], environment: Mapping[str, str]) -> None:
    """Write what a notebook would have, had it been run in this environment."""
    if WANTED_VARIABLE in environment:
        folder = Path(json.loads(environment[WANTED_VARIABLE])["folder"])
        for name, content in files.items():
            (folder / name).write_bytes(content)


def written(folder: Path, label: str) -> list[Path]:
    files = (folder / f"{label}.{kind}" for kind in ON_THE_SITE)
    return [file for file in files if file.is_file()]
