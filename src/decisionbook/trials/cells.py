"""Reading a column's cells as labels or as numbers."""

import re
from collections.abc import Iterable
from unicodedata import normalize

import numpy as np
import pandas as pd

from decisionbook.errors import InputError

TIMEOUT, A_LIST = "timeout", "(a list)"
_TIMEOUTS = {
    TIMEOUT,
    "missed",
    "time out",
    "timed out",
    "too slow",
    "no response",
    "noresponse",
    "nr",
}
_BLANKS = {
    *("", "na", "n/a", "#n/a", "<na>", "nan", "nat", "none", "null", "undefined", "missing"),
    *("-", "--", "–", "—", ".", "?", "[]"),
}
NINES = (9.99, 9.999, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999, 999999)  # usual codes
_TRUTH = {"true": True, "false": False}
_LARGEST = 1e100  # beyond which a number is damage, and arithmetic on it overflows


def _tidy(cell: object) -> str:
    """PsychoPy writes a single key or time as a list of one."""
    text = normalize("NFKC", str(cell)).strip()
    if text.startswith("[") and text.endswith("]") and "," not in text:
        text = text[1:-1].strip('"')
    return text.strip("'")


class Column:
    """A column's distinct cells, tidied, so that the work on text does not grow with the rows."""

    def __init__(self, cells: pd.Series, missing: Iterable[str] = ()) -> None:
        self.name = str(cells.name)
        self.index = cells.index
        self._codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        self._written = pd.Series([_tidy(cell) for cell in distinct], dtype=object)
        text = pd.Series([cell.lower() for cell in self._written], dtype=object)
        codes = {word.strip().lower() for word in missing}
        self._coded = text.isin(_TIMEOUTS | codes)
        if codes:
            self._coded |= _plain(text).isin(_plain(pd.Series([*codes], dtype=object)).dropna())
        self._text = text.mask(self._coded | text.isin(_BLANKS))

    def _spread(self, distinct: pd.Series) -> pd.Series:
        values = distinct.to_numpy()[self._codes]
        return pd.Series(values, self.index, dtype=values.dtype, name=self.name)

    def blank(self) -> pd.Series:
        """Whether a cell has no value."""
        return self._spread(self._text.isna())

    def coded(self) -> pd.Series:
        """Whether a cell says outright that there was no response, and is not merely empty."""
        return self._spread(self._coded)

    def names(self) -> pd.Series:
        """Text as it was written, to name a group: "1.0" is "1", but "01" stays."""
        names = [re.sub(r"^(-?\d+)\.0+$", r"\1", text) for text in self._written]
        blank = [name.lower() in ("", "nan", "<na>") for name in names]
        return self._spread(pd.Series(names, dtype=object).mask(np.array(blank, bool), "(blank)"))

    def typed(self) -> pd.Series:
        """For an expression: numbers, or true and false, if all cells with a value are; or else text."""
        words = self._written.isin({"none", "missing"}) | self._written.str.lower().isin(_TIMEOUTS)
        if not self.first_word() and (self._text.notna().any() or not words.any()):
            numbers = _plain(_ungrouped(self._text))
            whole = ((numbers % 1 == 0) & (numbers.abs() < 2**53)).all()
            return self._spread(numbers.astype(np.int64) if whole else numbers)
        if self._text.notna().any() and self._text.dropna().isin(_TRUTH).all():
            truth = self._spread(self._text.map(_TRUTH))
            return truth.astype("boolean") if truth.hasnans else truth.astype(bool)
        # Among words, "none" or "timeout" is one more word to compare with.
        return self._spread(self._written.where(self._text.notna() | words))

    def first_word(self) -> str | None:
        """The first cell that has a value and is not a number."""
        words = self._written[self._text.notna() & _plain(self._text).isna()]
        return words.iloc[0][:40] if len(words) else None

    def labels(self) -> pd.Series:
        """Text, with "1", "1.0" and "+1" made the same."""
        numbers = _plain(self._text)
        printed = pd.Series([f"{number + 0:.12g}" for number in numbers], dtype=object)
        return self._spread(self._text.where(numbers.isna(), printed))

    def unit(self) -> str | None:
        """A unit that the cells carry, as in "12.8%"."""
        ends = self._text[pd.to_numeric(self._text, errors="coerce").isna()].dropna()
        units = set(ends.str.extract(r"\d\s*(%|ms|s)$")[0].dropna()) if len(ends) else set()
        if len(units) > 1:
            raise InputError(f"column {self.name!r} mixes the units {sorted(units)}; use one")
        return {"%": "percent"}.get(unit := next(iter(units), ""), unit) or None

    def numbers(self, grouped: bool = False, strict: bool = True) -> pd.Series:
        """`grouped` allows thousands separators, as in 1,234 ms. Unless `strict`, words are NaN."""
        text, values = self._text, pd.to_numeric(self._text, errors="coerce")
        if (values.isna() & text.notna()).any() or (grouped and _has_thousands(text, values)):
            text = text.str.replace(r"[\s'’]|(%|ms|s)$", "", regex=True).str.replace(
                "[−–]", "-", regex=True
            )
            text = _ungrouped(text) if grouped else text
            values = _plain(text.str.replace(r"[.,](?=\d{3}[.,]\d+$)", "", regex=True))
        bad = self._spread(self._text.where(~(values.abs() < _LARGEST))).dropna()
        if strict and len(bad):
            raise InputError(
                f"row {bad.index[0]}: {bad.iloc[0][:40]!r} in column {self.name!r} is not a number; "
                "mend it, name it with --missing, or leave its row out with --where"
            )
        return self._spread(values.astype(float).where(values.abs() < _LARGEST))


def _plain(text: pd.Series) -> pd.Series:
    """Numbers with a decimal point or comma; NaN for anything else."""
    values = pd.to_numeric(text, errors="coerce").astype(float)
    rest = text[values.isna()].dropna().astype(object)
    return values.fillna(
        pd.to_numeric(rest.str.replace(",", ".").str.replace("−", "-"), errors="coerce").astype(
            float
        )
    )


def _ungrouped(text: pd.Series) -> pd.Series:
    if _has_thousands(text, _plain(text)):
        return text.str.replace(r"[.,](?=\d{3}$)", "", regex=True)
    return text


def _has_thousands(text: pd.Series, values: pd.Series) -> bool:
    """Whole numbers in the hundreds stand beside ones like 1,234 or 1.234, and nothing else does."""
    if not (values >= 100).any() or not ((values > 0) & (values < 100) & (values % 1 != 0)).any():
        return False
    return bool(text[values > 0].str.fullmatch(r"\d{1,3}|[1-9]\d?[.,]\d{3}").all())
