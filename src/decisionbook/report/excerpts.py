"""Definitions cut out of the package's source, so that a page shows the code that runs."""

import ast
from textwrap import dedent
from typing import Any

from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.sources import PACKAGE


def definition(file: str, name: str) -> str:
    """The text that defines `name`. The file is read and not imported, as Brian2 is slow to load."""
    path = PACKAGE / file
    if (
        path.suffix != ".py"
        or not path.is_file()
        or PACKAGE.resolve() not in path.resolve().parents
    ):
        raise InputError(f"the package has no file {file}")
    text = path.read_text(encoding="utf-8")
    node: Any = ast.parse(text)
    for part in name.split("."):
        members = {_name(child): child for child in getattr(node, "body", []) if _name(child)}
        check_choice(f"name in {file}", part, members)
        node = members[part]
    first = min(each.lineno for each in (node, *getattr(node, "decorator_list", [])))
    return dedent("\n".join(text.splitlines()[first - 1 : node.end_lineno]))


def _name(node: ast.stmt) -> str:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return name
    return ""
