"""Writing files so that an interruption loses nothing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from decisionbook.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse a bad destination before the long work that would fill it."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file's name")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}; make it first")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write to {path}; choose another place")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft that takes the place of `path` only if the block succeeds."""
    if path.exists() and not path.is_file():  # a pipe or a device must not be renamed over
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".{uuid4().hex}.draft")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
