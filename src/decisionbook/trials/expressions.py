"""`--where` and `--derive`: the user's own expressions, evaluated by pandas.

Neither a cell nor a column's name ever becomes part of what is evaluated.
"""

import keyword
import re
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials import columns
from decisionbook.trials.cells import A_LIST, TIMEOUT, Column
from decisionbook.trials.comparisons import Reader, matching
from decisionbook.trials.log import Log

# Quoted text, a name in backticks, or a name with dots that is neither a method nor a keyword argument.
_TOKEN = re.compile(
    r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`(?P<quoted>[^`]*)`"""
    r"|(?<![\w.@])(?P<bare>[^\W\d]\w*+(?:\.\w++)*+)(?!\s*=[^=])"
)
_OPERATOR = re.compile(r"[\w)\]]\s*[-+*/%&|]|\b(?:and|or|not)\b|[~(]")
_MOST_TERMS = 500  # pandas nests a call for each, and gives up before that
_HANDLES_BLANKS = re.compile(r"\.(isna|notna|isnull|notnull|fillna)\b")


class Scope(NamedTuple):
    """`whole` is the table before any row was left out, or any column `derived`."""

    whole: pd.DataFrame
    derived: Sequence[str]
    missing: Sequence[str]
    log: Log


def definition(text: str) -> tuple[str, str]:
    """The two sides of NAME=EXPRESSION."""
    name, _, expression = text.partition("=")
    if not (name.strip() and expression.strip()) or expression.startswith("=") or name[-1] in "<>!":
        raise InputError(f"--derive takes NAME=EXPRESSION, such as 'rt=end - start', not {text!r}")
    return name.strip().strip("`"), expression.strip()


def without(name: str, labels: Sequence[str]) -> str:
    """Advice on leaving out the rows with these labels. Pasted into a shell, it runs nothing."""
    if not all(re.fullmatch(r"[^$`\"'!]*", label) for label in labels):
        return "--where"
    written = ", ".join(map(repr, labels))
    return f'--where "{columns.in_expression(name)} not in [{written}]"'


def mentioned(expression: str) -> list[str]:
    """What may be names of columns. All expressions pass through here before any file is read."""
    unquoted = _TOKEN.sub(lambda token: token["bare"] or "x", expression)
    if (terms := len(_OPERATOR.findall(unquoted)) + 1) > _MOST_TERMS:
        raise InputError(
            f"an expression of --where or --derive has {terms:,} terms, and {_MOST_TERMS} is the "
            "most; split it over several --derive, or compare with a list by `in`"
        )
    names: list[str] = []
    for token in _TOKEN.finditer(expression):
        names += [token["quoted"]] if token["quoted"] else _stems(token["bare"] or "")
    return names


def select(table: pd.DataFrame, expression: str, scope: Scope) -> pd.Series:
    """Whether each row is kept."""
    flag = f"--where {columns.listing([expression])}"
    result, used = _evaluate(table, expression, flag, scope)
    if pd.api.types.infer_dtype(result) != "boolean":
        raise InputError(f"{flag} must be true or false on each row, as \"phase == 'main'\" is")
    kept = result.astype("boolean").fillna(False).astype(bool)
    if not kept.any():
        held = (
            f"; {column.name!r} holds {column.typed().dropna().unique()[:6].tolist()}"
            for column in used
        )
        raise InputError(f"{flag} keeps no rows{''.join(held)[:300]}")
    return kept


def derive(table: pd.DataFrame, expression: str, scope: Scope) -> pd.Series:
    """A new column, which is blank wherever one that it is made of is, unless it says otherwise."""
    result, used = _evaluate(table, expression, f"--derive {columns.listing([expression])}", scope)
    for column in used:
        # A comparison would call a blank false, and so turn a timeout into an error.
        if not _HANDLES_BLANKS.search(expression) and (blank := column.typed().isna()).any():
            result = (result.astype(object) if result.dtype == bool else result).mask(blank)
        if (coded := column.coded() & result.isna()).any():
            result = result.astype(object).mask(coded, TIMEOUT)
    return result


def _stems(dotted: str) -> list[str]:
    """`a.b.c` may be that column, or a property of `a.b`, or of `a`."""
    parts = dotted.split(".") if dotted and not keyword.iskeyword(dotted) else []
    return [".".join(parts[:n]) for n in range(len(parts), 0, -1)]


def _bind(expression: str, names: Sequence[str], flag: str) -> tuple[str, dict[str, str]]:
    """The expression with a plain stand-in for each column, and the column of each stand-in."""
    stand_ins: dict[str, str] = {}

    def replace(token: re.Match[str]) -> str:
        if token["quoted"] is not None:
            name, rest = token["quoted"], ""
        elif stems := _stems(token["bare"] or ""):
            if expression[token.end() :].lstrip().startswith("("):
                stems = stems[1:]  # what is called is a function or a method
            if not stems:
                return token[0]
            name = next((stem for stem in stems if columns.matching(names, stem)), stems[0])
            rest = token[0][len(name) :]
        else:
            return token[0]
        column = columns.named(names, name, flag)
        return stand_ins.setdefault(column, f"column{len(stand_ins)}") + rest

    return _TOKEN.sub(replace, expression), {short: name for name, short in stand_ins.items()}


def _evaluate(
    table: pd.DataFrame, expression: str, flag: str, scope: Scope
) -> tuple[pd.Series, list[Column]]:
    plain, bound = _bind(expression.strip(), list(table.columns), flag)
    used = {short: Column(table[name], scope.missing) for short, name in bound.items()}
    for column in (each for each in used.values() if (each.names() == A_LIST).any()):
        count = f"{column.name}.count"
        mend = f"use {count}, their lengths" if count in table else "give one value a trial"
        raise InputError(f"{flag}: the cells of {column.name!r} are lists; {mend}")
    try:
        with warnings.catch_warnings(action="ignore"):
            result = Reader(used, partial(_check_unmatched, flag, scope)).evaluate(plain)
    except InputError:
        raise
    except Exception as error:  # an expression can fail in any way that Python can
        raise InputError(
            f"{flag} cannot be evaluated ({_cause(error, used)}); compare with ==, and put text in quotes"
        ) from None
    if isinstance(result, str | int | float | np.generic) or (
        isinstance(result, np.ndarray) and result.shape == (len(table),)
    ):
        result = pd.Series(result, table.index)
    if not (isinstance(result, pd.Series) and result.index.equals(table.index)):
        raise InputError(f"{flag} does not give one value a row")
    return result, list(used.values())


def _cause(error: Exception, used: Mapping[str, Column]) -> str:
    if isinstance(error, RecursionError):
        return "it is too long; split it over several --derive"
    if isinstance(error, OverflowError):
        return "a number is too large"
    cause = " ".join(str(getattr(error, "msg", error)).split())[:150] or type(error).__name__
    for short, column in used.items():
        if isinstance(error, TypeError | ValueError) and (word := column.first_word()):
            cause = f"{word!r} in column {column.name!r} is not a number; see --missing"
        cause = cause.replace(short, column.name)
    return cause


def _check_unmatched(flag: str, scope: Scope, column: Column, values: list[Any]) -> None:
    """A blank or a number that happens to be absent, as a code for timeouts may be, is no mistake."""
    if column.name in scope.whole and column.name not in scope.derived:
        column = Column(scope.whole[column.name], scope.missing)
    of_numbers = pd.api.types.is_numeric_dtype(column.typed())
    may_be_absent = values == [""] or (of_numbers and not any(isinstance(v, str) for v in values))
    if may_be_absent or matching(column, values).any():
        return
    held = columns.listing(column.names().unique(), 6)
    scope.log.refuse(
        f"{flag} can never match, since {column.name!r} holds {held}; check the spelling"
    )
