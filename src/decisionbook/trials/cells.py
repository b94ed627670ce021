"""Reading a column's cells as labels or as numbers."""

from collections.abc import Iterable
from unicodedata import normalize

import numpy as np
import pandas as pd

from decisionbook.errors import InputError

BLANKS = {
    *("", "na", "n/a", "#n/a", "<na>", "nan", "none", "null", "-", "--", "–", "—", ".", "?", "[]"),
    *("missing", "missed", "timeout", "time out", "timed out", "too slow", "no response", "noresponse", "nr"),
}  # fmt: skip


class Column:
    """A column's distinct cells, tidied, so that the work on text does not grow with the rows."""

    def __init__(self, cells: pd.Series, missing: Iterable[str] = ()) -> None:
        self.name, self.index = str(cells.name), cells.index
        self._codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        text = pd.Series(
            [normalize("NFKC", str(cell)).strip().strip("'").lower() for cell in distinct],
            dtype=object,
        )
        codes = {word.strip().lower() for word in missing}
        self._text = text.mask(
            text.isin(BLANKS | codes)
            | _plain(text).isin(_plain(pd.Series([*codes], dtype=object)).dropna())
        )

    def _spread(self, distinct: pd.Series) -> pd.Series:
        return pd.Series(distinct.to_numpy()[self._codes], self.index, name=self.name)

    def labels(self) -> pd.Series:
        """Text, with "1", "1.0" and "+1" made the same."""
        numbers = _plain(self._text)
        return self._spread(self._text.where(numbers.isna(), (numbers + 0).map("{:.12g}".format)))

    def unit(self) -> str | None:
        """A unit that the cells carry, as in "12.8%"."""
        ends = self._text[pd.to_numeric(self._text, errors="coerce").isna()].dropna()
        units = set(ends.str.extract(r"\d\s*(%|ms|s)$")[0].dropna()) if len(ends) else set()
        if len(units) > 1:
            raise InputError(f"column {self.name!r} mixes the units {sorted(units)}; use one")
        return {"%": "percent"}.get(unit := next(iter(units), ""), unit) or None

    def numbers(self, grouped: bool = False) -> pd.Series:
        """`grouped` allows thousands separators, as in times of 1,234 ms."""
        text, values = self._text, pd.to_numeric(self._text, errors="coerce")
        if (values.isna() & text.notna()).any() or (grouped and _has_thousands(text, values)):
            text = text.str.replace(r"[\s'’]|(%|ms|s)$", "", regex=True).str.replace(
                "[−–]", "-", regex=True
            )
            if grouped and _has_thousands(text, _plain(text)):
                text = text.str.replace(r"[.,](?=\d{3}$)", "", regex=True)
            values = _plain(text.str.replace(r"[.,](?=\d{3}[.,]\d+$)", "", regex=True))
        bad = self._spread(self._text.where(~np.isfinite(values))).dropna()
        if len(bad):
            raise InputError(
                f"row {bad.index[0]}: {bad.iloc[0][:40]!r} in column {self.name!r} is not a number; "
                "mend it, or name it with --missing"
            )
        return self._spread(values.astype(float))


def _plain(text: pd.Series) -> pd.Series:
    """Numbers with a decimal point or comma; NaN for anything else."""
    values = pd.to_numeric(text, errors="coerce").astype(float)
    rest = text[values.isna()].dropna().astype(str)
    return values.fillna(
        pd.to_numeric(rest.str.replace(",", ".").str.replace("−", "-"), errors="coerce").astype(
            float
        )
    )


def _has_thousands(text: pd.Series, values: pd.Series) -> bool:
    """Whole numbers in the hundreds stand beside ones like 1,234 or 1.234, and nothing else does."""
    if not (values >= 100).any() or not ((values > 0) & (values < 100) & (values % 1 != 0)).any():
        return False
    return bool(text[values > 0].str.fullmatch(r"\d{1,3}|[1-9]\d?[.,]\d{3}").all())
