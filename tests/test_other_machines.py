"""Stand-ins for an old Python, a processor without wheels, and Windows' own encoding."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tasks

ROOT = Path(__file__).parents[1]


@pytest.fixture
def venv(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(tasks, "BIN", tmp_path / ".venv" / "bin")
    return tasks.VENV


def test_the_tasks_load_on_python_3_8():
    """Its grammar, and annotations that are never evaluated."""
    tree = ast.parse((ROOT / "tasks.py").read_bytes(), feature_version=(3, 8))
    assert ast.unparse(tree.body[1]) == "from __future__ import annotations"


@pytest.mark.parametrize(
    ("version", "system", "machine", "said"),
    [
        ((3, 9), "darwin", "arm64", "This is Python 3.9"),
        ((3, 19), "linux", "x86_64", "This is Python 3.19"),
        ((3, 12), "darwin", "x86_64", "JAX has no wheels"),
        ((3, 12), "win32", "ARM64", "JAX has no wheels"),
        ((3, 12), "linux", "armv7l", "JAX has no wheels"),
    ],
)
def test_a_python_without_wheels_is_refused_at_once(venv, version, system, machine, said):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit, match=said):
        patch.setattr(shutil, "which", lambda *_, **__: None)
        patch.setattr(sys, "version_info", version)
        patch.setattr(sys, "platform", system)
        patch.setattr(tasks.platform, "machine", lambda: machine)
        tasks.install(tasks.BUILDING)
    assert not venv.exists()


def test_a_failed_install_leaves_no_venv(venv, monkeypatch):
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: venv.mkdir())
    monkeypatch.setattr(tasks, "attempt", lambda *_: False)
    with pytest.raises(SystemExit, match="could not be installed"):
        tasks.install(tasks.BUILDING)
    assert not venv.exists()


def test_the_projects_own_pages_are_read_as_utf_8():
    """Python can say where a file is opened in the system's encoding, which on Windows is cp1252."""
    strict = ["-X", "warn_default_encoding", "-m", "pytest", "-q", "--collect-only"]
    only_ours = ["-W", "error::EncodingWarning:tests.test_project", "tests/test_project.py"]
    done = subprocess.run([sys.executable, *strict, *only_ours], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")
