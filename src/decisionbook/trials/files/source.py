"""What every format's reader shares: the user's hints, and the limits on size."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from decisionbook.errors import InputError

MAX_ROWS = 5_000_000
MAX_COLUMNS = 10_000  # of a text file
MAX_CELLS = 50_000_000
MAX_BYTES = 2_000_000_000
MAX_TEXT = 500_000_000  # bytes, since text takes several times its size once it is cells


class NoTable(InputError):
    """A file that holds no rows of trials, which in a folder is passed over."""


@dataclass(frozen=True)
class Hints:
    """How to open a file. `asked` are the columns that the user named.

    Readers add to `notes`, and to `shown_as_percent` the columns that hold 0.04 and show 4%.
    """

    asked: Sequence[str] = ()
    header: bool = True
    trust: bool = False
    encoding: str | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    shown_as_percent: set[str] = field(default_factory=set)


def check_rows(rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"the table has over {MAX_ROWS:,} rows, which is the limit; split it by subject"
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"the table has {rows:,} rows of {columns:,} columns, and the limit is {MAX_CELLS:,} cells; "
            "save only the columns that you need"
        )


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"the table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}; "
            "save only the columns that you need"
        )


def check_bytes(size: int, text: bool = False) -> None:
    if size > (limit := min(MAX_TEXT, MAX_BYTES) if text else MAX_BYTES):
        raise InputError(f"the data are over {limit / 1e9:g} GB when unpacked; split them")


def library(name: str, kind: str) -> Any:
    """A library of the `formats` extra."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{kind} needs {name.partition('.')[0]}: install this package with its [formats] extra"
        ) from None
