"""Definitions cut out of the package's source, so that a page shows the code that runs."""

import ast
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from textwrap import dedent
from typing import Any

from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.sources import PACKAGE


def locate(file: str) -> str:
    """The file that Python would import for this path in the package, which may be an old one."""
    with suppress(ImportError):
        spec = find_spec(f"{PACKAGE.name}.{file.removesuffix('.py').replace('/', '.')}")
        if spec and spec.origin:
            return Path(spec.origin).relative_to(PACKAGE).as_posix()
    raise InputError(f"the package has no file {file}")


def definition(file: str, name: str) -> str:
    """The text that defines `name`. The file is read and not imported, as Brian2 is slow to load."""
    path = Path(locate(file))
    retired = PACKAGE / "compat" / "shown" / path.with_suffix(".txt")  # what only releases show
    is_retired = retired.is_file() and f"\n{name} = " in retired.read_text(encoding="utf-8")
    text = (retired if is_retired else PACKAGE / path).read_text(encoding="utf-8")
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
