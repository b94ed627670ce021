"""What every format's reader shares: the user's hints, and the limits on size."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from decisionbook.errors import InputError

MAX_ROWS = 5_000_000
MAX_BYTES = 2_000_000_000


class NoTable(InputError):
    """A file that holds no rows of trials, which in a folder is passed over."""


@dataclass(frozen=True)
class Hints:
    """How to open a file. `asked` are the columns that the user named. Readers add to `notes`."""

    asked: Sequence[str] = ()
    header: bool = True
    trust: bool = False
    encoding: str | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"the table has over {MAX_ROWS:,} rows, which is the limit; split it by subject"
        )


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the data are over {MAX_BYTES / 1e9:g} GB when unpacked; split them")


def library(name: str, kind: str) -> Any:
    """A library of the `formats` extra."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{kind} needs {name.partition('.')[0]}: install this package with its [formats] extra"
        ) from None
