"""What `--set` means for a chapter's notebooks."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from decisionbook.errors import unknown
from decisionbook.models import model_named, model_names
from decisionbook.report.execution import declared_parameters
from decisionbook.report.records import VERDICTS, chapter_of
from decisionbook.runtime.run import Run


def settings_for(notebook: Path, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The notebook's own parameters, with all other names checked and put in its `changes`."""
    declared, given = declared_parameters(notebook), dict(parameters)
    settings = {name: given.pop(name) for name in declared if name in given and name != "changes"}
    scale = {name: settings[name] for name in Run.model_fields if name in settings}
    settings |= Run(**scale).model_dump(include=set(scale))
    if given and not ("changes" in declared and chapter_of(notebook) in model_names()):
        raise unknown("notebook parameter", next(iter(given)), declared)
    if given:
        changed = model_named(chapter_of(notebook)).preset(**given)
        settings["changes"] = changed.model_dump(include=set(given))
    return settings


def meant_for(notebook: Path, settings: Mapping[str, Any]) -> dict[str, Any]:
    """A lesson may have parameters of its own, such as its size, which its verdicts do not take."""
    if not notebook.stem.endswith(VERDICTS):
        return dict(settings)
    taken = {*Run.model_fields, "changes", *declared_parameters(notebook)}
    return {name: value for name, value in settings.items() if name in taken}


def seen_from(home: Path | None, settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """A `path` that the caller names lies where the caller is."""
    file = settings.get("path")
    if not (home and file and isinstance(file, str) and Path(file).exists()):
        return settings
    with suppress(ValueError):  # on another drive
        return {**settings, "path": os.path.relpath(file, home)}
    return {**settings, "path": str(Path(file).absolute())}
