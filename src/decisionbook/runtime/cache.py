"""The one cache: values on disk, under a key of their arguments and of the source that computes them."""

import hashlib
import inspect
import json
import pickle
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from decisionbook.runtime import sources, storage
from decisionbook.runtime.files import replacing
from decisionbook.runtime.parameters import ParameterSet, ParametersWithTask
from decisionbook.runtime.results import Result
from decisionbook.runtime.settings import CACHE_VARIABLE, settings

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

MOST_BYTES = 1e9  # in all; what was used longest ago goes first
_MOST_BYTES_OF_AN_ENTRY = 50e6  # so that one large recording does not push out everything else
_FOLDER = "results"
_KEY_DIGITS = 24
_SEAL_BYTES = hashlib.sha256().digest_size
# The folder may be one that the user also keeps files in.
_OURS = (f"{_FOLDER}/*-{'[0-9a-f]' * _KEY_DIGITS}.*", "kernels/*/*/*.nbc")
_chapters_running: list[object] = []


def cache_folder() -> Path:
    return settings().cache


def cached(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Mark a costly function whose value follows from its arguments and the package's source alone.

    A call that is given a reader's function, or anything else without a key, is always made.
    """
    sources.as_imported(source_file(function))

    @wraps(function)
    def lookup(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        arguments = bound_arguments(function, *args, **kwargs)
        value = fetch(entry_name(function, arguments), partial(function, *args, **kwargs))
        if isinstance(value, Result):
            value.remember(arguments)
        return value

    return lookup


def cached_in_a_chapter(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """As `cached`, for a public function. In a script its call is simply made, and writes nothing."""
    lookup = cached(function)

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        return (lookup if _chapters_running else function)(*args, **kwargs)

    return call


def begin_chapter() -> None:
    _chapters_running.append(object())


@contextmanager
def in_a_chapter() -> Iterator[None]:
    begin_chapter()
    try:
        yield
    finally:
        _chapters_running.pop()


def source_file(function: Callable[..., Any]) -> Path:
    return Path(inspect.getfile(inspect.unwrap(function)))


def bound_arguments(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> dict[str, Any]:
    call = inspect.signature(function).bind(*args, **kwargs)
    call.apply_defaults()
    return call.arguments


def entry_name(function: Callable[..., Any], arguments: Mapping[str, Any]) -> str | None:
    """None if the call has no key."""
    every = bound_arguments(function, **arguments)
    try:
        text = json.dumps([function.__module__, every], default=_typed_json)
    except TypeError:
        return None
    return name_under(source_file(function), function.__name__, text)


def name_under(module: Path, label: str, text: str) -> str | None:
    """None once the module's source is edited: which code then runs depends on what was imported."""
    if sources.is_edited(module):
        return None
    return name_of(label, f"{sources.fingerprint(module)} {text}")


def name_of(label: str, key: str) -> str:
    return f"{label}-{hashlib.sha256(key.encode()).hexdigest()[:_KEY_DIGITS]}.pickle"


def fetch(name: str | None, compute: Callable[[], Value]) -> Value:
    """The entry of this name, which is first computed if there is none."""
    value = read(name)
    if value is None:
        value = compute()
        write(name, value)
    return value


def read(name: str | None) -> Any:
    """None if the entry is absent or damaged."""
    found = (_unsealed(root / _FOLDER / name) for root in _roots() if name)
    return next((value for value in found if value is not None), None)


def write(name: str | None, value: Any) -> None:
    if name is None:
        return
    content = pickle.dumps(value)
    if len(content) > _MOST_BYTES_OF_AN_ENTRY:
        return
    try:
        _seal(_roots()[0] / _FOLDER / name, content)
        _make_room()
    except OSError as error:
        warnings.warn(f"results not cached ({error}); set {CACHE_VARIABLE}", stacklevel=3)


def stand_in(name: str | None, value: Any, folder: Path) -> None:
    """Make an entry hold this value, for a notebook whose stand-ins are in `folder`."""
    if name:
        _seal(folder / _FOLDER / name, pickle.dumps(value))


def _roots() -> list[Path]:
    """What follows from a stand-in is written beside it, and so stays out of the cache."""
    return [root for root in (settings().stand_ins, cache_folder()) if root]


def _seal(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft:
        draft.write_bytes(hashlib.sha256(content).digest() + content)


def _unsealed(path: Path) -> Any:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content = stored[_SEAL_BYTES:]
    if stored[:_SEAL_BYTES] != hashlib.sha256(content).digest():
        return None
    with suppress(OSError):  # a cache that can only be read
        path.touch()
    return pickle.loads(content)


def _make_room() -> None:
    entries = []
    for path in (path for pattern in _OURS for path in cache_folder().glob(pattern)):
        with suppress(FileNotFoundError):  # another process has just removed it
            status = path.stat()
            entries.append((status.st_mtime_ns, status.st_size, path))
    total = 0
    for _, size, path in sorted(entries, reverse=True):
        total += size
        if total > MOST_BYTES:
            path.unlink(missing_ok=True)


def checksum(value: Any) -> str:
    """The same for two results only if they are the same to the last bit."""
    arrays = storage.flatten(value).values()
    return hashlib.sha256(b"".join(f"{a.shape}".encode() + a.tobytes() for a in arrays)).hexdigest()


def as_json(value: Any) -> Any:
    if isinstance(value, ParameterSet):
        return value.identity()
    if isinstance(value, Result):
        return checksum(value)
    if isinstance(value, pd.DataFrame):
        rows = pd.util.hash_pandas_object(value, index=False).to_numpy()
        return [list(value), repr(value.attrs), hashlib.sha256(rows.tobytes()).hexdigest()]
    # An array with units or a mask is more than its numbers.
    if type(value) is np.ndarray or isinstance(value, np.generic):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be part of a cache key")


def _typed_json(value: Any) -> Any:
    """`Silence` and `Stimulate`, or two kinds of task, may have the same fields."""
    if isinstance(value, ParametersWithTask):
        return [type(value).__qualname__, as_json(value), value.task_or(None)]
    if isinstance(value, ParameterSet):
        return [type(value).__qualname__, as_json(value)]
    return as_json(value)
