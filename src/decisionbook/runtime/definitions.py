"""A source file as its top-level definitions, without comments, messages, annotations or layout."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from decisionbook.runtime.sources import parse

_FUNCTIONS = ast.FunctionDef | ast.AsyncFunctionDef
_SCOPES = _FUNCTIONS | ast.Lambda | ast.ClassDef | ast.comprehension
_TAKE_MESSAGES = ("Error", "warnings.warn")
_PLAIN_DECORATORS = {"property", "cached_property", "staticmethod", "classmethod"}


class Import(NamedTuple):
    module: str
    name: str = ""  # none, for `import module`


@dataclass(eq=False)
class Piece:
    """A statement, a method or an entry of a catalogue."""

    text: str
    uses: set[tuple[str, ...]]  # names from outside it, each with the attributes that follow it
    words: set[str]  # its attributes and strings, any of which may ask for a member
    members: dict[str, list["Piece"]] = field(default_factory=dict)  # run only if asked for by name


@dataclass
class Definitions:
    named: dict[str, list[Piece]]
    imports: dict[str, set[Import]]  # wherever in the file they are
    effects: list[Piece]  # what acts on import, such as a call or a registration


@cache
def definitions(source: bytes) -> Definitions:
    tree = _Bare().visit(parse(source))
    referred_to = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    found = Definitions(defaultdict(list), _imports(tree), [])
    for statement in tree.body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            continue
        names = _names_bound(statement)
        has_effect = not names or _only_registers(statement, referred_to)
        piece = _piece_with_members(statement)
        if has_effect:
            found.effects.append(piece)
        for name in names:
            found.named[name].append(piece)
    return found


class _Bare(ast.NodeTransformer):
    """Drops what gives no result. A class's annotations stay, since they declare its fields."""

    def visit_Expr(self, node: ast.Expr) -> Any:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> Any:
        if ".".join(_dotted(node.func)).endswith(_TAKE_MESSAGES):
            node.args, node.keywords = [], []
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> Any:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> Any:
        node.returns = None
        if any(ast.unparse(each) == "never_in_a_study" for each in node.decorator_list):
            node.body, node.args = [], ast.arguments([], [], None, [], [], None, [])
        return self.generic_visit(node)


def _imports(tree: ast.AST) -> dict[str, set[Import]]:
    imports = defaultdict(set)
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                imports[alias.asname or alias.name].add(Import(node.module or "", alias.name))
        elif isinstance(node, ast.Import):
            for alias in node.names:
                top = alias.name.partition(".")[0]
                imports[alias.asname or top].add(Import(alias.name if alias.asname else top))
    return imports


def _names_bound(statement: ast.stmt) -> set[str]:
    """None for a statement that may do more than bind names, such as a call or `a.b = c`."""
    if isinstance(statement, _FUNCTIONS | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Assign):
        targets = statement.targets
    elif isinstance(statement, ast.AnnAssign | ast.AugAssign):
        targets = [statement.target]
    else:
        return set()
    nodes = [node for target in targets for node in ast.walk(target)]
    if any(isinstance(node, ast.Attribute | ast.Subscript) for node in nodes):
        return set()
    return {node.id for node in nodes if isinstance(node, ast.Name)}


def _only_registers(statement: ast.stmt, referred_to: set[str]) -> bool:
    """A private definition that nothing names must act through its decorator."""
    if not (isinstance(statement, _FUNCTIONS | ast.ClassDef) and statement.decorator_list):
        return False
    return statement.name.startswith("_") and statement.name not in referred_to


def _piece_with_members(statement: ast.stmt) -> Piece:
    members = defaultdict(list)
    for name, node in _take_members(statement):
        members[name].append(_piece(node))
    piece = _piece(statement)
    piece.members = members
    return piece


def _take_members(statement: ast.stmt) -> list[tuple[str, ast.AST]]:
    """Remove, and return by name, the parts that run only if some code names them."""
    match statement:
        case ast.ClassDef(bases=[] | [ast.Name(id="NamedTuple")]):  # so no library calls them
            methods = [node for node in statement.body if _is_plain_method(node)]
            statement.body = [node for node in statement.body if node not in methods]
            return [(method.name, method) for method in methods]  # type: ignore[attr-defined]
        case ast.Assign(value=ast.Call(func=ast.Name(id="catalogue"), args=[ast.Dict() as table])):
            entries = zip(table.keys, table.values, strict=True)
            table.keys, table.values = [], []
            return [(ast.literal_eval(key), value) for key, value in entries if key]
    return []


def _is_plain_method(node: ast.stmt) -> bool:
    if not isinstance(node, ast.FunctionDef) or node.name.startswith("__"):
        return False
    return {ast.unparse(each) for each in node.decorator_list} <= _PLAIN_DECORATORS


def _piece(node: ast.AST) -> Piece:
    words = set()
    for inner in ast.walk(node):
        if isinstance(inner, ast.Attribute):
            words.add(inner.attr)
        elif isinstance(inner, ast.Constant) and isinstance(inner.value, str):
            words.add(inner.value)
    return Piece(_canonical(node), set(_uses(node, set())), words)


def _uses(node: ast.AST, local: set[str]) -> Iterator[tuple[str, ...]]:
    if chain := _dotted(node):
        if chain[0] not in local:
            yield chain
        return
    if isinstance(node, ast.FunctionDef):
        for outer in (*node.decorator_list, node.args):
            yield from _uses(outer, local)
        arguments = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
        inner = local | arguments | _assigned(node.body)
        for statement in node.body:
            yield from _uses(statement, inner)
        return
    for child in ast.iter_child_nodes(node):
        yield from _uses(child, local)


def _dotted(node: ast.AST) -> tuple[str, ...]:
    """Such as ("np", "random", "normal"), or empty."""
    if isinstance(node, ast.Name):
        return (node.id,)
    if isinstance(node, ast.Attribute) and (owner := _dotted(node.value)):
        return (*owner, node.attr)
    return ()


def _assigned(nodes: list[Any]) -> set[str]:
    """The names that are local to these statements' own scope."""
    assigned, declared_global, waiting = set(), set(), list(nodes)
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            assigned.add(node.id)
        elif isinstance(node, ast.Global):
            declared_global.update(node.names)
        elif not isinstance(node, _SCOPES):
            waiting.extend(ast.iter_child_nodes(node))
    return assigned - declared_global


def _canonical(value: Any) -> str:
    """As `ast.dump`, but the same in every Python, which differ in their empty fields and strings."""
    if isinstance(value, ast.Constant):
        return ascii(value.value)
    if isinstance(value, ast.JoinedStr):
        return "f" + _canonical([part for part in value.values if _canonical(part) != "''"])
    if isinstance(value, ast.AST):
        fields = [(name, each) for name, each in ast.iter_fields(value) if each not in (None, [])]
        inside = ",".join(f"{name}={_canonical(each)}" for name, each in fields)
        return f"{type(value).__name__}({inside})"
    if isinstance(value, list):
        return f"[{','.join(map(_canonical, value))}]"
    return ascii(value)
