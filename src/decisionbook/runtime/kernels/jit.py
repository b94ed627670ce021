"""How kernels are compiled, and where their machine code is kept."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache

from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.files import replacing
from decisionbook.runtime.sources import fingerprint, is_edited

# Python's check for division by zero would put a branch in every loop and stop vectorisation.
# There is no fast-math: it lets rounding depend on the processor, and spikes amplify rounding.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper into its callers, so that their loops still vectorise."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a part of a kernel."""
    return numba.njit(**_OPTIONS)(function)


def within_kernels(function: Callable[..., Any]) -> Any:
    """As `inlined`, for what Python never calls. Unpacking its tuples would be slow to compile."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, **options)(function)  # type: ignore[arg-type]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile an entry point and keep its machine code in the cache folder.

    Numba's own `cache=True` misses edits to helpers in other files, so the folder is named
    after the fingerprint of all the source that the kernel imports.
    """
    dispatcher = compiled(function)
    module = Path(inspect.getfile(function))
    if is_edited(module):
        return dispatcher
    folder = cache_folder() / "kernels" / fingerprint(module)
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        with suppress(OSError):  # with nowhere to keep it, compile each time
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()  # or else Numba would try other places, and raise
            dispatcher._cache = _ForgivingCache(function)
    finally:
        config.CACHE_DIR = usual
    return dispatcher


class _ForgivingCache(FunctionCache):
    """Treats a damaged entry as a missing one. Numba would run it, so it gets a checksum."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        seal = self._seal_file()
        with suppress(OSError), FileLock(seal.with_suffix(".lock")):
            with suppress(Exception):
                if seal.read_text() == self._checksum():
                    return super().load_overload(sig, target_context)
            for path in self._entries():
                path.unlink()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError), FileLock(self._seal_file().with_suffix(".lock")):
            super().save_overload(sig, data)
            with replacing(self._seal_file()) as draft:
                draft.write_text(self._checksum())

    def _seal_file(self) -> Path:
        return Path(self.cache_path, f"{self._impl.filename_base}.sha256")

    def _entries(self) -> list[Path]:
        return sorted(Path(self.cache_path).glob(f"{self._impl.filename_base}.*nb[ic]"))

    def _checksum(self) -> str:
        return sha256(b"".join(path.read_bytes() for path in self._entries())).hexdigest()
