"""Running a notebook with papermill, in this interpreter's environment."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat

from decisionbook.errors import BuildError, check_choice


def execute(notebook: Path, parameters: Mapping[str, Any], environment: Mapping[str, str]) -> None:
    """Run `notebook` in place, leaving in it nothing of this machine or of the time of day."""
    book = nbformat.read(notebook, 4)
    _set_parameters(book, parameters)
    nbformat.write(book, notebook)
    with TemporaryDirectory(dir=notebook.parent) as scratch:
        command = ["papermill", notebook.name, notebook.name, "--no-progress-bar"]
        result = subprocess.run(
            [sys.executable, "-m", *command, "--no-request-save-on-cell-execute"],
            cwd=notebook.parent,
            env={**os.environ, **environment, **_private_jupyter(Path(scratch))},
            capture_output=True,
            text=True,
        )
    book = nbformat.read(notebook, 4)
    if result.returncode:
        raise BuildError(f"{notebook.name} failed: {_first_error(book) or result.stderr[-2000:]}")
    _tidy(book)
    nbformat.write(book, notebook)


def _set_parameters(book: Any, parameters: Mapping[str, Any]) -> None:
    """Rewrite the declared values, so that a downloaded notebook holds one parameters cell."""
    cells = [cell for cell in book.cells if "parameters" in cell.metadata.get("tags", [])]
    lines = cells[0].source.splitlines() if cells else []
    declared = {line.partition(" = ")[0]: i for i, line in enumerate(lines) if " = " in line}
    for name, value in parameters.items():
        check_choice("notebook parameter", name, declared)
        _, mark, comment = lines[declared[name]].partition("  # ")
        literal = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
        lines[declared[name]] = f"{name} = {literal}{mark}{comment}"
        cells[0].source = "\n".join(lines)


def _private_jupyter(folder: Path) -> dict[str, str]:
    """Settings under which the kernel is this Python, whatever kernels the user has installed."""
    spec = folder / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec.write_text(json.dumps({"argv": argv, "display_name": "Python 3", "language": "python"}))
    return dict.fromkeys(("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"), str(folder))


def _first_error(book: Any) -> str:
    for cell in book.cells:
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                return f"cell {cell.execution_count} raised {output.ename}: {output.evalue}"
    return ""


def _tidy(book: Any) -> None:
    book.metadata.pop("papermill", None)
    book.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in book.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
