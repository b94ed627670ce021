"""Writing a figure to the files that a program has asked a notebook for."""

import json
import os
import re
from pathlib import Path

from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.report import study_notes
from decisionbook.report.figure_files import REFUSAL, TEXTS, WANTED_VARIABLE
from decisionbook.report.plotted import plotted_table
from decisionbook.trials.table import as_spreadsheet_text

_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def write_if_wanted(figure: Figure, label: str) -> None:
    wanted = json.loads(os.environ.get(WANTED_VARIABLE, "{}"))
    if not wanted or wanted["only"] not in ("", label) or not re.fullmatch(r"[\w-]+", label):
        return
    # A page says which of its numbers are rough. A figure that is taken alone cannot.
    if wanted["only"] and (cause := _roughness(wanted["quick"])):
        refusal = f"{label} may rest on {cause}"
        Path(wanted["folder"], f"{label}.{REFUSAL}").write_text(refusal, encoding="utf-8")
        return
    figure.set_layout_engine("none")  # it was laid out when shown, which is most of the cost
    for kind in wanted["formats"]:
        path = Path(wanted["folder"], f"{label}.{kind}")
        if kind == "csv":
            _write_table(figure, path)
        else:
            path.write_bytes(style.picture(figure, kind, dpi=300, metadata=_UNDATED.get(kind)))


def _roughness(is_quick: bool) -> str:
    """Why the notebook's studies so far cannot be relied on. Who asks for `quick` wants small sizes."""
    for name, use in study_notes.used.items():
        numbers = "made-up trials" if use.made_up else "rough numbers"
        files = " with its data files (docs/studies.md)" if use.made_up else ""
        if use.fault:
            return f"{numbers}, since the study {name} is {use.fault.state}; run `{use.fault.mend}`{files}"
        if use.made_up or (use.rough and not is_quick):
            return (
                f"{numbers}, since the study {name} was kept for other parameters or another seed; "
                f"run `decisionbook build --fresh`{files}, and take it from the site's figures/"
            )
    return ""


def _write_table(figure: Figure, path: Path) -> None:
    table = plotted_table(figure)
    if len(table):  # a diagram plots nothing
        for column in table.columns.intersection(TEXTS):
            texts = {text: as_spreadsheet_text(text) for text in table[column].dropna().unique()}
            table[column] = table[column].map(texts)
        table.to_csv(path, index=False, float_format=_as_text, lineterminator="\n")


def _as_text(number: float) -> str:
    """A large one, such as a date or a clock's time, differs from the next in its last digits."""
    return f"{number:.7g}" if abs(number) < 1e4 else f"{number:.15g}"
