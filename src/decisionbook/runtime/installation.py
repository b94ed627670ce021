"""What is installed, and adding what a notebook lacks. This must load with no other library of ours."""

import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement

# No notebook needs these, and they would replace parts of a host's own Jupyter.
_FOR_THE_SITE = {"jupyter-book", "jupyterlab", "myst-nb", "papermill", "sphinx-mathjax-offline"}
_FOR_THE_SITE |= {"docutils", "jupyter-server", "sphinx"}


def _whole(**query: str) -> Iterator[metadata.Distribution]:
    """An interrupted upgrade can leave an empty `.dist-info` folder ahead of the real one."""
    found = metadata.Distribution.discover(**query)  # type: ignore[call-overload]
    return (each for each in found if each.read_text("METADATA") or each.read_text("PKG-INFO"))


def installed(name: str) -> metadata.Distribution | None:
    return next(_whole(name=name), None)


@cache
def versions() -> list[str]:
    """Of Python, and of every library."""
    return [sys.version, *sorted(f"{each.name} {each.version}" for each in _whole())]


def missing() -> list[str]:
    """The requirements of the notebooks that are not installed in any version."""
    ours = installed("decisionbook")
    needed = map(Requirement, (ours and ours.requires) or ())
    return [
        f"{each.name}{each.specifier}"
        for each in needed
        if each.name not in _FOR_THE_SITE
        and (each.marker is None or each.marker.evaluate({"extra": ""}))
        and not installed(each.name)
    ]


def install_missing() -> None:
    """For a host such as Colab, whose running kernel must keep every library that it has."""
    if not (wanted := missing()):
        return
    held = {each.name: each.version for each in reversed(list(_whole()))}
    with TemporaryDirectory() as folder:
        pins = Path(folder, "pins.txt")
        pins.write_text("".join(f"{name}=={version}\n" for name, version in held.items()))
        command = [sys.executable, "-m", "pip", "install", "-q", "-c", str(pins), *wanted]
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"could not add {', '.join(wanted)} to what is here:\n{done.stderr}")
