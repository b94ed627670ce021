"""Stamps: fingerprints of the code that some calls can reach.

The code is read, and not run, so a stamp also covers a branch that only one rare unit takes.
"""

import inspect
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial, wraps
from hashlib import sha256
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from decisionbook.runtime.definitions import Definitions, Import, Piece, definitions
from decisionbook.runtime.sources import PACKAGE, module_file

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# These move, store, compare and refuse results, and compute none.
PLUMBING = {PACKAGE / "errors.py"} | {
    PACKAGE / "runtime" / f"{name}.py"
    for name in (
        *("cache", "cluster", "compare", "experiments", "files", "parallel", "rules"),
        *("settings", "sources", "stamps", "storage", "studies", "units", "variants"),
    )
}
_in_a_unit = ContextVar("in_a_unit", default=False)


def never_in_a_study(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Keep a function out of every stamp, so that it can be edited freely. A study may not call it."""

    @wraps(function)
    def refusing(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        if _in_a_unit.get():
            raise RuntimeError(
                f"a study calls {function.__module__}.{function.__name__}, which no stamp covers; "
                "remove its @never_in_a_study"
            )
        return function(*args, **kwargs)

    return refusing


@contextmanager
def running_a_unit() -> Iterator[None]:
    token = _in_a_unit.set(True)
    try:
        yield
    finally:
        _in_a_unit.reset(token)


def catalogue(entries: dict[str, Value]) -> dict[str, Value]:
    """Mark entries that are only asked for by a name written out. A stamp covers just those named."""
    return entries


def stamp(units: Iterable[partial[Any]]) -> dict[str, str]:
    """For each file, a digest of what these calls can reach in it."""
    return dict(sorted((_label(file), digest(text)) for file, text in reached(units).items()))


def reached(units: Iterable[partial[Any]]) -> dict[Path, str]:
    """For each file, the definitions or the data in it that these calls can reach."""
    roots = set[Any]()
    for unit in units:
        roots.add(inspect.unwrap(unit.func))
        roots.update(_classes([unit.args, unit.keywords]))
    reach = _Reach()
    for root in roots:
        if file := _own_file(root):
            reach.add_name(file, (root.__qualname__.partition(".")[0],))
    return reach.contents()


def _classes(value: Any) -> Iterator[type]:
    """An argument brings its own methods."""
    yield type(value)
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _classes(item)


def _own_file(root: Any) -> Path | None:
    """A unit's function may be anywhere, but a class that is not the package's is a library's."""
    if inspect.isfunction(root):
        return Path(inspect.getfile(root))
    return module_file(root.__module__)


class _Reach:
    """The pieces of source that follow from some names."""

    def __init__(self) -> None:
        self._files: dict[Path, Definitions] = {}
        self._texts: dict[Path, set[str]] = defaultdict(set)
        self._seen: set[Any] = set()
        self._waiting: list[tuple[Path, Piece]] = []
        self._words: set[str] = set()
        self._members: list[tuple[str, Callable[[], None]]] = []  # each waits for its word

    def contents(self) -> dict[Path, str]:
        self._follow()
        contents = {file: "\n".join(sorted(texts)) for file, texts in self._texts.items()}
        for file in self._texts:
            for table in file.parent.glob("data/*.csv"):
                if table.stem in self._words:
                    contents[table] = table.read_text(encoding="utf-8")
        return contents

    def add_name(self, file: Path, chain: tuple[str, ...]) -> None:
        """`chain` is a name in that file, and the attributes that follow it."""
        if file in PLUMBING or (file, chain) in self._seen:
            return
        self._seen.add((file, chain))
        name, attributes = chain[0], chain[1:]
        defined = self._definitions(file)
        for piece in defined.named.get(name, ()):
            self._add_piece(file, piece)
        for source in defined.imports.get(name, ()):
            self._add_import(file, name, source, attributes)

    def _add_import(
        self, file: Path, name: str, source: Import, attributes: tuple[str, ...]
    ) -> None:
        self._texts[file].add(f"{name} is {source.module} {source.name}")
        path = [source.module, *filter(None, [source.name]), *attributes]
        for length in range(len(path), 0, -1):
            if home := module_file(".".join(path[:length])):
                if rest := tuple(path[length:]):
                    self.add_name(home, rest)
                else:
                    self._add_module(home)
                return

    def _add_module(self, file: Path) -> None:
        """One that is passed around as a value, so that any attribute may be a name in it."""
        if file not in PLUMBING:
            defined = self._definitions(file)
            for name in (*defined.named, *defined.imports):
                self._members.append((name, partial(self.add_name, file, (name,))))

    def _definitions(self, file: Path) -> Definitions:
        if file not in self._files:
            self._files[file] = definitions(file.read_bytes())
            for effect in self._files[file].effects:
                self._add_piece(file, effect)
        return self._files[file]

    def _add_piece(self, file: Path, piece: Piece, owner: str = "") -> None:
        if (file, piece) not in self._seen:
            self._seen.add((file, piece))
            self._texts[file].add(owner + piece.text)
            self._waiting.append((file, piece))

    def _follow(self) -> None:
        while self._waiting or self._add_named_members():
            while self._waiting:
                file, piece = self._waiting.pop()
                self._words |= piece.words
                for chain in piece.uses:
                    self.add_name(file, chain)
                for name, members in piece.members.items():
                    owner = f"{name} of {digest(piece.text)}: "
                    self._members += [
                        (name, partial(self._add_piece, file, member, owner)) for member in members
                    ]

    def _add_named_members(self) -> bool:
        named = [add for name, add in self._members if name in self._words]
        self._members = [member for member in self._members if member[0] not in self._words]
        for add in named:
            add()
        return bool(named)


def digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:16]


def _label(file: Path) -> str:
    return file.relative_to(PACKAGE).as_posix() if file.is_relative_to(PACKAGE) else file.name
