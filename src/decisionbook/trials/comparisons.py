"""Making an expression mean what it looks like, where pandas would take it otherwise."""

import ast
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.trials.cells import Column

_QUOTED_OR_SIGN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[&|]""")
_SIGNS = {"&": " and ", "|": " or "}  # which pandas ranks as those words
_IS_NEGATED = {ast.Eq: False, ast.In: False, ast.NotEq: True, ast.NotIn: True}


class Reader(ast.NodeTransformer):
    """Works out those parts itself, and hands them to pandas as further columns.

    `unmatched(column, values)` hears of each comparison that no cell of the column meets.
    """

    def __init__(
        self, used: Mapping[str, Column], unmatched: Callable[[Column, list[Any]], None]
    ) -> None:
        self.used, self.unmatched, self.bitwise = used, unmatched, False
        self.values = {name: column.typed() for name, column in used.items()}

    def evaluate(self, text: str) -> Any:
        worded = _QUOTED_OR_SIGN.sub(lambda found: _SIGNS.get(found[0], found[0]), text)
        self.bitwise = worded != text
        return self._value(self.visit(ast.parse(worded.strip(), mode="eval")))

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        if len(node.ops) > 1 or (negated := _IS_NEGATED.get(type(node.ops[0]))) is None:
            return node
        sides = [node.left, *node.comparators]
        found = [self.used[s.id] for s in sides if isinstance(s, ast.Name) and s.id in self.used]
        literals = [each for each in map(_literals, sides) if each is not None]
        if found and literals:
            same = matching(found[0], literals[0])
            if not same.any():
                self.unmatched(found[0], literals[0])
        elif (
            len(found) == 2
            and isinstance(node.ops[0], ast.Eq | ast.NotEq)
            and _of_two_kinds(*found)
        ):
            same = found[0].labels() == found[1].labels()
        else:
            return node
        return self._column(~same if negated else same)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Not | ast.Invert):
            return self._column(~self._truth(node.operand))
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        self.generic_visit(node)
        if not self.bitwise:
            node.values = [self._column(self._truth(each)) for each in node.values]
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """Python would work out 9**9**9, or a text repeated so often, to the last digit."""
        self.generic_visit(node)
        sides = node.left, node.right
        if isinstance(node.op, ast.Mult) and any(
            isinstance(v, str) for s in sides for v in _literals(s) or ()
        ):
            raise TypeError("text cannot be multiplied")
        if isinstance(node.op, ast.Pow) and np.ndim(base := self._value(node.left)) == 0:
            node.left = self._column(float(base))
        return node

    def _truth(self, node: ast.expr) -> Any:
        """A number is true unless it is 0. A blank is neither true nor false."""
        value = self._value(node)
        if not isinstance(value, pd.Series):
            return np.asarray(value, float) != 0
        return value if value.dtype == bool else (value.astype("Float64") != 0).mask(value.isna())

    def _value(self, node: ast.AST) -> Any:
        options: dict[str, Any] = {"engine": "python", "local_dict": {}, "global_dict": {}}
        return pd.eval(ast.unparse(node), resolvers=[self.values], **options)

    def _column(self, value: Any) -> ast.Name:
        self.values[name := f"part{len(self.values)}"] = value
        return ast.Name(name)


def matching(column: Column, values: list[Any]) -> pd.Series:
    """Whether each cell is one of these: as it is written, or else as a number or a truth."""
    written = column.names()
    typed = column.typed()
    exact = set(written.unique()).intersection(v for v in values if isinstance(v, str))
    rest = [_as_number(value) for value in values if value not in exact]
    numbers = [value for value in rest if value is not None]
    if pd.api.types.is_numeric_dtype(typed):
        return written.isin(exact) | typed.astype(object).isin(numbers)
    labels = [str(each).lower() if isinstance(each, bool) else f"{each:.12g}" for each in numbers]
    return written.isin(exact) | column.labels().isin(labels)


def _as_number(value: Any) -> int | float | None:
    """A number or a truth, if that is what the value spells."""
    if isinstance(value, int | float):
        return value
    text = str(value).strip().lower().replace(",", ".")
    if text in ("true", "false"):
        return text == "true"
    number = pd.to_numeric(text, errors="coerce")
    return None if pd.isna(number) else np.asarray(number).item()


def _literals(node: ast.AST) -> list[Any] | None:
    try:
        value = ast.literal_eval(node)
    except (ValueError, TypeError):
        return None
    return list(value) if isinstance(value, list | tuple | set) else [value]


def _of_two_kinds(one: Column, other: Column) -> bool:
    """One stray word makes text of a column of numbers."""
    return bool(one.first_word()) != bool(other.first_word())
