"""Buttons that open a chapter in Colab or Binder, on a site that GitHub's workflow publishes.

Colab gets a notebook alone, which must know where to install the package from. So the workflow runs
this module on a branch of its own, to write the repository's address into each first cell.
"""

import json
import os
from pathlib import Path
from typing import Any

BRANCH = "launch"


def repository() -> str:
    """Its address, or "" outside a workflow."""
    server, name = (os.environ.get(f"GITHUB_{part}") for part in ("SERVER_URL", "REPOSITORY"))
    return f"{server}/{name}" if server and name else ""


def how_to_get() -> str:
    """Markdown, with the repository's address where it is known."""
    if not repository():
        return "In a clone or a download of the project, run:\n\n```sh\npython tasks.py lab\n```"
    commands = f"git clone {repository()} decisionbook\ncd decisionbook\npython tasks.py lab"
    return f"The project is at <{repository()}>.\n\n```sh\n{commands}\n```"


def theme_options() -> dict[str, Any]:
    if not repository():
        return {}
    buttons = {
        "colab_url": "https://colab.research.google.com",
        "binderhub_url": "https://mybinder.org",
        "notebook_interface": "jupyterlab",
    }
    return {"repository_url": repository(), "repository_branch": BRANCH, "launch_buttons": buttons}


def write_address(root: Path, address: str) -> None:
    blank, filled = (json.dumps(f"repository = {json.dumps(a)}")[:-1] for a in ("", address))
    for path in root.glob("book/*.ipynb"):
        path.write_bytes(path.read_bytes().replace(blank.encode(), filled.encode(), 1))


if __name__ == "__main__":
    write_address(Path.cwd(), repository())
