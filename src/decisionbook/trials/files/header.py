"""Finding the row of column names, below any title, and refusing one that is really a trial."""

import re
from collections import Counter

from decisionbook.errors import InputError
from decisionbook.trials.columns import is_wanted, listing, role_of
from decisionbook.trials.files.source import Hints

HEAD = 200  # rows in which the header may stand
_NUMBER = re.compile(r"\s*[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?\s*%?\s*")
Rows = list[list[str]]


def find(rows: Rows, hints: Hints) -> tuple[int, int]:
    """The row most like a header, and its score: its known names, and 1 if the next row fits it.

    Without a header, the first row of trials, and the count of numbers in rows like it.
    """
    if not hints.header:
        widths = Counter(len(row) for row in rows if _numbers(row))
        width = max(widths, key=widths.__getitem__, default=0)
        alike = [at for at, row in enumerate(rows) if len(row) >= width and _numbers(row)]
        first = next((at for at in alike if not rows[at][0].startswith("#")), 0)
        return first, sum(len(_numbers(rows[at])) for at in alike)

    def score(at: int) -> tuple[int, int, int]:
        row, following = rows[at], _following(rows, at)
        filled = sum(map(bool, row))
        fits = len(following) >= filled - 1 and any(re.search(r"\d", cell) for cell in following)
        if _is_data(row, following):
            return fits, 0, -at
        known = sum(is_wanted(c, hints.asked) or role_of(c[:80]) is not None for c in set(row))
        return known + fits, filled * (filled > 1), -at

    best = max(range(len(rows)), key=score)
    return best, score(best)[0]


def locate(rows: Rows, hints: Hints) -> tuple[int, list[str]]:
    """How many rows stand above the trials, and the columns' names."""
    at = find(rows, hints)[0]
    if not hints.header:
        return at, [f"c{n + 1}" for n in range(max(map(len, rows[at:])))]
    following = _following(rows, at)
    above = [
        row
        for row in rows[:at]
        if len(row) == len(following) and _numbers(row) == _numbers(following)
    ]
    if not hints.trust and _is_data(rows[at], following):
        raise InputError(
            f"row {at + 1} ({listing(rows[at], 4)}) looks like a trial, not like column names; give "
            "--no-header, and call the columns c1, c2 and on (or --trust if these are names)"
        )
    if not hints.trust and len(above) > 1 and len(_numbers(following)) > 1:
        raise InputError(
            f"{len(above)} rows above the column names on row {at + 1} look like trials; move the "
            "names to the top, or give --no-header (or --trust if they are not trials)"
        )
    return at + 1, rows[at]


def place(start: int, hints: Hints) -> str:
    """For a note on where the table begins."""
    return (
        f"with column names on row {start}" if hints.header else f"with trials from row {start + 1}"
    )


def _following(rows: Rows, at: int) -> list[str]:
    return next((row for row in rows[at + 1 :] if any(row)), [])


def _numbers(row: list[str]) -> set[int]:
    return {place for place, cell in enumerate(row) if len(cell) < 40 and _NUMBER.fullmatch(cell)}


def _is_data(row: list[str], following: list[str]) -> bool:
    """It has numbers in most places where the next row has, and they do not just count the columns."""
    names = [cell for cell in row if cell]
    if len(names) > 2 and any(names == [str(n + k) for n in range(len(names))] for k in (0, 1)):
        return False
    own = _numbers(row)
    return len(own & (_numbers(following) or own)) > len(_numbers(following)) / 2
