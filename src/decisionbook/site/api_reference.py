"""The API page's entries, found from the modules' `__all__`, so that none can be left out."""

import ast
import inspect
from collections.abc import Iterator, Mapping
from importlib import import_module
from textwrap import dedent, indent
from types import ModuleType
from typing import Any, get_args

from decisionbook.runtime.parameters import ParameterSet


def public_names(module: ModuleType) -> dict[str, Any]:
    found = {name: getattr(module, name) for name in module.__all__}
    return {name: value for name, value in found.items() if not inspect.ismodule(value)}


def entries(module_name: str, names: list[str], listed: set[type]) -> str:
    """reStructuredText for a module's public names (or for those given), each with its result.

    `listed` gathers the page's classes, some of which belong to more than one model.
    """
    public, blocks = public_names(import_module(module_name)), []
    for name in names or sorted(public, key=lambda name: not inspect.isfunction(public[name])):
        value, path = public[name], f"{module_name}.{name}"
        if inspect.isclass(value):
            blocks.append(_class(path, value, listed))
        else:
            blocks.append(
                f".. autofunction:: {path}" if callable(value) else _constant(path, value)
            )
        for result in result_classes(value):
            if result not in listed and result not in public.values():
                blocks.append(_class(f"{result.__module__}.{result.__name__}()", result, listed))
    return "\n\n".join(blocks)


def _class(path: str, kind: type, listed: set[type]) -> str:
    options = [":no-index:"] if kind in listed else []
    listed.add(kind)
    if issubclass(kind, Exception):
        return f".. autoexception:: {path}"
    if issubclass(kind, ParameterSet):
        path += "(**values)"
    else:
        options += [
            ":members:",
            f":exclude-members: {', '.join(['__init__', *declared_fields(kind)])}",
        ]
    return "\n   ".join([f".. autoclass:: {path}", *options])


def _constant(path: str, value: Any) -> str:
    module, _, name = path.rpartition(".")
    if isinstance(value, str):
        block = indent(value.strip(), 6 * " ")
        return f".. py:data:: {name}\n   :module: {module}\n\n   .. code-block:: text\n\n{block}"
    kind = "A mapping with the keys" if isinstance(value, Mapping) else "In order:"
    items = ", ".join(f"``{item}``" for item in value)
    return f".. py:data:: {name}\n   :module: {module}\n\n   {kind} {items}."


def result_classes(value: Any) -> Iterator[type]:
    """The package's own classes that a function, or a class's public methods, return."""
    members = vars(value).items() if inspect.isclass(value) else [("", value)]
    for name, function in members:
        if inspect.isfunction(function) and not name.startswith("_"):
            returned = inspect.signature(function).return_annotation
            for kind in (returned, *get_args(returned)):
                if inspect.isclass(kind) and kind.__module__.startswith("decisionbook."):
                    yield kind


def list_fields(
    _app: Any, what: str, _name: str, value: Any, _options: Any, lines: list[str]
) -> None:
    """Add a class's fields to its docstring, as Sphinx's autodoc hands it over."""
    if what == "class" and value.__module__.startswith("decisionbook."):
        fields = _quantities(value) if issubclass(value, ParameterSet) else declared_fields(value)
        if lines and lines[0].startswith(f"{value.__name__}("):  # a dataclass's stand-in
            lines.clear()
        lines += ["", *(f"- ``{name}``{_plain(text)}" for name, text in fields.items()), ""]


def _quantities(kind: type[ParameterSet]) -> dict[str, str]:
    def described(name: str, field: Any) -> str:
        default = "" if field.is_required() else f" = {field.default} {kind.unit(name)}".rstrip()
        return default + _after_colon(field.description)

    return {name: described(name, field) for name, field in kind.model_fields.items()}


def declared_fields(kind: type) -> dict[str, str]:
    """Each declared field, with the comment that ends its line."""
    source = dedent(inspect.getsource(kind))
    (definition,) = (node for node in ast.parse(source).body if isinstance(node, ast.ClassDef))
    declared = (node for node in definition.body if isinstance(node, ast.AnnAssign))
    lines = {ast.unparse(node.target): source.splitlines()[node.lineno - 1] for node in declared}
    comments = {name: line.partition("  # ")[2] for name, line in lines.items()}
    return {name: _after_colon(text) for name, text in comments.items() if name[0] != "_"}


def _after_colon(text: str | None) -> str:
    return f": {text}" if text else ""


def _plain(text: str) -> str:
    return text.replace("*", r"\*").replace("|", r"\|")
