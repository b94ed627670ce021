"""Small edits to the source: a constant made half as large again, or an operator swapped."""

import ast
import re
from typing import NamedTuple

SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
# Limits, messages, indices and tolerances are no part of a model; editing them only wastes runs.
_LIMITS = {"gt", "ge", "lt", "le", "least", "most", "axis", "paper"}
_RULES = {"part", "Close", "InDistribution"}


class Edit(NamedTuple):
    file: str
    node: ast.expr
    new: str
    lines: range  # it takes effect if one of these runs,
    names: tuple[str, ...]  # or, outside functions, if a line that runs has one of these names

    def applied(self, source):
        lines, node = source.encode().splitlines(keepends=True), self.node
        start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
        end = sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset
        return (source.encode()[:start] + f"({self.new})".encode() + source.encode()[end:]).decode()

    def __str__(self):
        return f"{self.file}:{self.node.lineno}: {ast.unparse(self.node)[:50]} → {self.new[:50]}"


def edits(file, source):
    yield from _visit(file, ast.parse(source), range(0), (), inside=False)


def _visit(file, node, lines, names, inside):
    if _is_no_model(node):
        return
    if isinstance(node, ast.stmt) and (inside or isinstance(node, ast.FunctionDef)):
        compiled = isinstance(node, ast.FunctionDef) and _is_compiled(node)
        if inside != "compiled":  # coverage cannot see into a kernel, only that its file is used
            lines = range(10**6) if compiled else range(node.lineno, node.end_lineno + 1)
            inside = "compiled" if compiled else True
    elif isinstance(node, ast.Assign | ast.AnnAssign):
        targets = getattr(node, "targets", None) or [node.target]
        names = tuple(re.findall(r"\w+", " ".join(map(ast.unparse, targets))))
    if (new := _changed(node, inside)) is not None:
        yield Edit(file, node, new, lines, names)
    children = [node.value] if isinstance(node, ast.Subscript) else ast.iter_child_nodes(node)
    for child in children:
        yield from _visit(file, child, lines, names, inside)


def _is_no_model(node):
    return (
        isinstance(node, ast.Raise | ast.JoinedStr)
        or (isinstance(node, ast.keyword) and node.arg in _LIMITS)
        or (isinstance(node, ast.Call) and ast.unparse(node.func) in _RULES)
    )


def _is_compiled(function):
    return any(ast.unparse(d) in ("kernel", "compiled", "inlined") for d in function.decorator_list)


def _changed(node, inside):
    """Whole numbers inside functions are mostly shapes, and extreme ones are guards."""
    if isinstance(node, ast.Constant) and type(node.value) is float and 1e-5 < node.value < 1e5:
        return f"{1.5 * node.value:.6}"
    if isinstance(node, ast.Constant) and type(node.value) is int and node.value and not inside:
        return repr(-(-3 * node.value // 2))
    if isinstance(node, ast.BinOp) and type(node.op) in SWAPS and not _repeats_a_list(node):
        return ast.unparse(ast.BinOp(node.left, SWAPS[type(node.op)](), node.right))
    return None


def _repeats_a_list(node):
    return any(isinstance(side, ast.List | ast.Tuple) for side in (node.left, node.right))


def page_edits(source):
    """(Description, new source) for a notebook's cell or a chapter's prose, where whole numbers,
    f-strings and keys all reach the reader. The layout is lost, which no page shows."""
    nodes = list(ast.walk(ast.parse(source)))
    keys = [
        node.slice for node in nodes if isinstance(node, ast.Subscript) and _is_text(node.slice)
    ]
    for number, node in enumerate(nodes):
        new = _changed(node, inside=False)
        if node in keys:
            others = (key for key in keys if key.value != node.value)
            new = ast.unparse(min(others, key=lambda k: abs(k.lineno - node.lineno), default=node))
        if new not in (None, ast.unparse(node)):
            tree = ast.parse(source)
            edited = _Replace(list(ast.walk(tree))[number], new).visit(tree)
            yield f"{node.lineno}: {ast.unparse(node)[:50]} → {new[:50]}", ast.unparse(edited)


def _is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


class _Replace(ast.NodeTransformer):
    def __init__(self, old, new):
        self.old, self.new = old, ast.parse(new, mode="eval").body

    def visit(self, node):
        return self.new if node is self.old else self.generic_visit(node)
