"""A notebook's first steps: checking its parameters, and saying whose model it runs."""

import ast
from collections.abc import Mapping, Sequence
from itertools import pairwise

import pandas as pd
from IPython import get_ipython

from decisionbook.analysis.plotting import style
from decisionbook.errors import InputError, check_choice
from decisionbook.report import cell_progress, showing, study_notes
from decisionbook.runtime.cache import begin_chapter
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.run import Run

YOURS = "your model"
CHANGED = (
    "Parameters were changed. Figures and numbers follow your changes, "
    "while the fixed text is about the published models."
)
QUICK = "Quick profile: these figures and verdicts are not at the paper's scale."


def begin(profile: str, seed: int, changes: Mapping[str, object] | None = None) -> Run:
    """Start a chapter: check its parameters, and give pyplot the book's style.

    `profile` is "paper" or "quick". If it is "quick", or there are `changes`, the page says so. From
    here on long cells show their progress, and trials are cached.
    """
    shell = get_ipython()
    if shell and not cell_progress.someone_watches(shell):  # a reader's cells are not Papermill's
        refuse_unknown_parameters(shell.user_ns["In"])
    run = Run(profile=profile, seed=seed)
    study_notes.forget()
    if shell:
        style.use()
        begin_chapter()
        cell_progress.watch(shell)
        study_notes.watch(shell)
    warnings = [text for text, due in ((QUICK, profile == "quick"), (CHANGED, changes)) if due]
    if warnings:
        text = " ".join(warnings)
        showing.show_html(text, f'<p class="quick-warning">{text}</p>', warnings=warnings)
    return run


def name_of(model: ParameterSet, original: ParameterSet, name: str) -> str:
    """What to call a `model` in legends and text: `name` if it is the `original`, or "your model".

    In the second case it also shows a table of what was changed.
    """
    if type(model) is not type(original):
        raise InputError(f"the model must be made as the original is, and {model!r} is not")
    changed = [
        {
            "You changed": field,
            "Meaning": about.description,
            "Unit": model.unit(field),
            f"From ({name})": showing.value_as_text(getattr(original, field)),
            f"To ({YOURS})": showing.value_as_text(getattr(model, field)),
        }
        for field, about in type(model).model_fields.items()
        if getattr(model, field) != getattr(original, field)
    ]
    if not changed:
        return name
    showing.show_table(pd.DataFrame(changed))
    return YOURS


def refuse_unknown_parameters(cells: Sequence[str]) -> None:
    """Papermill injects a misspelt name without complaint, in the cell after the declared ones."""
    for declared, cell in pairwise(cells):
        if cell.startswith("# Parameters\n") and "profile" in _assigned(declared):
            for name in _assigned(cell):
                check_choice("notebook parameter", name, _assigned(declared))


def _assigned(cell: str) -> list[str]:
    names = (node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]
