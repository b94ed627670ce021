"""JupyterLab, on the user's own copy of the notebooks."""

import json
import os
import secrets
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from decisionbook.errors import BuildError, InputError
from decisionbook.report.execution import write_kernel_spec
from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.settings import CACHE_VARIABLE
from decisionbook.site import live_pages
from decisionbook.site.source import copy_book, with_solutions

_CONTENTS = "book/introduction.md"
_EXTENSION = Path(__file__).with_name("lab_extension.js")
_PACKAGE = {
    "name": "decisionbook",
    "version": "1.0.0",
    "jupyterlab": {"extension": True, "_build": {"load": _EXTENSION.name, "extension": "./plugin"}},
}
_DEFAULTS = {
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false"},
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}},
}


def lab(
    folder: Path | str = "my-book",
    *,
    port: int | None = None,
    browser: bool = True,
    student: bool = False,
) -> None:
    """Open JupyterLab on your own copy of the notebooks, and return when it is shut down.

    It listens on 127.0.0.1 alone, and asks for the token in the address that it prints.

    Args:
        folder: The copy. It is made if the folder is new or empty, and never overwritten.
        port: The port to listen on. By default, the first free one from 8888.
        browser: Whether to open a browser as well as print the address.
        student: Whether the copy is one without solutions.

    For example, `lab("my-book", port=9000, browser=False)` suits a tunnel from another machine.
    """
    if not (port is None or (isinstance(port, int) and 0 < port < 65536)):
        raise InputError(f"port must be a whole number from 1 to 65535, not {port!r}")
    folder = Path(folder).expanduser().absolute()
    if not (folder / "book").is_dir():
        copy_book(folder, student=student)
    elif student and with_solutions(folder):
        raise InputError(f"{folder} is a copy with solutions; name a new folder for --student")
    with TemporaryDirectory() as name:  # private, as the token is kept there
        scratch = Path(name)
        write_kernel_spec(scratch)
        (scratch / "lab.json").write_text(json.dumps(_settings(folder, port, browser)))
        _write_front_end(scratch)
        paths = {
            variable: os.pathsep.join(filter(None, [name, os.environ.get(variable)]))
            for variable in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH")
        }
        _serve(folder, scratch / "lab.json", paths | {CACHE_VARIABLE: str(cache_folder())})


def _write_front_end(scratch: Path) -> None:
    """JupyterLab's defaults, and the extension that runs the live figures."""
    settings = scratch / "labconfig"
    settings.mkdir()
    (settings / "default_setting_overrides.json").write_text(json.dumps(_DEFAULTS))
    pages = [f"book/{name}.html" for name in live_pages.NAMES]
    (settings / "page_config.json").write_text(json.dumps({"livePages": pages}))
    extension = scratch / "labextensions" / "decisionbook"
    extension.mkdir(parents=True)
    (extension / "package.json").write_text(json.dumps(_PACKAGE))
    shutil.copyfile(_EXTENSION, extension / _EXTENSION.name)


def _settings(folder: Path, port: int | None, browser: bool) -> dict[str, Any]:
    return {
        "IdentityProvider": {"token": secrets.token_hex(24)},
        "ServerApp": {
            "ip": "127.0.0.1",
            "identity_provider_class": "decisionbook.site.lab_server.PrintedToken",
            "contents_manager_class": "decisionbook.site.lab_server.CopyOverBook",
            "root_dir": str(folder),
            "allow_root": True,  # as in a container
            "answer_yes": True,  # one Ctrl-C is enough
            **({"port": port, "port_retries": 0} if port else {}),
        },
        "LabApp": {
            "open_browser": browser,
            "default_url": f"/lab/tree/{_CONTENTS}",
            # These three would each ask another host.
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
    }


def _serve(folder: Path, settings: Path, environment: dict[str, str]) -> None:
    command = [sys.executable, "-m", "jupyterlab", f"--config={settings}"]
    with subprocess.Popen(command, env=os.environ | environment) as server:
        try:
            live_pages.write_pages(folder / "book")  # meanwhile, as it takes seconds
            server.wait()
        except KeyboardInterrupt:
            server.terminate()  # it shuts its kernels down first
            server.wait()
            return
    if server.returncode:
        raise BuildError("JupyterLab stopped with an error; its message is above")
