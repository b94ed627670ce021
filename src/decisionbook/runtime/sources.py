"""A fingerprint of the source that a module's results depend on, as it was when it was imported."""

import ast
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from decisionbook.runtime.installation import installed

PACKAGE = Path(__file__).parents[1]
_DOCUMENTED = ast.Module | ast.ClassDef | ast.FunctionDef
_NUMERICAL_LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "numba",
    "brian2",
    "nengo",
    "jax",
    "optax",
    "pyddm",
)
_parsing = Lock()


def parse(source: bytes | str) -> ast.Module:
    """Python 3.11 may raise a SystemError if two threads parse at once."""
    with _parsing:
        return ast.parse(source)


@cache
def as_imported(path: Path) -> bytes:
    """A file as this process first saw it. The package's own are all seen when it is imported."""
    return path.read_bytes()


def package_files(*patterns: str) -> set[Path]:
    """Its code, its tables, and whatever else matches these."""
    every = ("*.py", "data/*.csv", *patterns)
    return {path for pattern in every for path in PACKAGE.rglob(pattern) if path.is_file()}


for _path in package_files():
    as_imported(_path)


@cache
def fingerprint(module: Path) -> str:
    """Hash a module, all that it imports from the package, their data and library versions."""
    return _hash(dependencies(module), _meaning)


def package_fingerprint(*patterns: str) -> str:
    """The same of `package_files`, byte for byte, and as they are on disk now."""
    return _hash(package_files(*patterns), Path.read_bytes)


def _hash(files: set[Path], content: Callable[[Path], bytes]) -> str:
    digest = hashlib.sha256(_library_versions().encode())
    for path in sorted(files):
        digest.update(path.name.encode() + content(path))
    return digest.hexdigest()[:20]


def is_edited(module: Path) -> bool:
    """Whether anything in its fingerprint has changed on disk since it was imported."""
    try:
        return any(path.read_bytes() != as_imported(path) for path in dependencies(module))
    except OSError:
        return True


@cache
def _library_versions() -> str:
    found = map(installed, _NUMERICAL_LIBRARIES)
    return " ".join(each.version if each else "absent" for each in found)


def _meaning(path: Path) -> bytes:
    return _read(as_imported(path)).meaning if path.suffix == ".py" else as_imported(path)


class _Module(NamedTuple):
    meaning: bytes  # code without its comments, docstrings and layout, whose edits cost no rerun
    imports: list[Path]


@cache
def _read(source: bytes) -> _Module:
    tree, imports = parse(source), list[Path | None]()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [module_file(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            inner = (module_file(f"{node.module}.{alias.name}") for alias in node.names)
            imports += [file or module_file(node.module) for file in inner]
        elif isinstance(node, _DOCUMENTED) and ast.get_docstring(node):
            del node.body[0]
    return _Module(ast.dump(tree).encode(), list(filter(None, imports)))


@cache
def dependencies(module: Path) -> set[Path]:
    found, waiting = set(), [module]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting.extend(imported_files(path))
    return found | {table for path in found for table in path.parent.glob("data/*.csv")}


def imported_files(path: Path) -> list[Path]:
    """The package's own, wherever in the module it imports them."""
    return _read(as_imported(path)).imports


def module_file(name: str) -> Path | None:
    """None for a module that is not the package's."""
    top, *parts = name.split(".")
    if top != PACKAGE.name:
        return None
    stem = PACKAGE.joinpath(*parts)
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)
