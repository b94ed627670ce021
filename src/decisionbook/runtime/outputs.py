"""The files that a user asks for, which replace only earlier ones of their own kind.

No look at a table can tell a lab's trials from simulated ones. So each output gets a receipt, of
its kind and a digest of its bytes, which is kept outside its content and outside the cache.
"""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from decisionbook.errors import InputError
from decisionbook.runtime.files import check_writable, is_stream, write_all

FORCE = "--force (in Python, force=True)"
_ATTRIBUTE = "user.decisionbook"


@dataclass(frozen=True)
class Output:
    path: Path
    kind: str  # as a message names it, such as "a table of fits"
    force: bool = False

    def check(self) -> None:
        check_writable(self.path)
        if self.force or not self._has_content() or self.is_ours():
            return
        raise InputError(
            f"{self.path} exists, and is not {self.kind} as decisionbook wrote it; "
            f"give another name, or replace it with {FORCE}"
        )

    def is_ours(self) -> bool:
        """Whether the file is an earlier output of this kind, and has not been edited."""
        kept = _read_receipt(self.path) if self._has_content() else None
        return kept is not None and kept == self._receipt()

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """Yield the path, to a block that writes it whole or not at all."""
        self.check()
        yield self.path
        if self._has_content():
            with suppress(OSError):  # without a receipt, it is merely kept as the user's
                _write_receipt(self.path, self._receipt())

    def _has_content(self) -> bool:
        return self.path.is_file() and not is_stream(self.path) and self.path.stat().st_size > 0

    def _receipt(self) -> bytes:
        return f"{self.kind}: {digest(self.path)}".encode()


def check_outputs(outputs: Iterable[Output], inputs: Iterable[Path] = ()) -> None:
    """Refuse before the long work. Not even `force` replaces one of the `inputs`."""
    outputs = list(outputs)
    for first, second in combinations(outputs, 2):
        if first.path.resolve() == second.path.resolve():
            raise InputError(
                f"{first.kind} and {second.kind} cannot both go to {second.path}; name two files"
            )
    files = [path for path in inputs if path.is_file()]
    for output in outputs:
        if output.path.exists() and any(map(output.path.samefile, files)):
            raise InputError(f"that would overwrite the input {output.path}; give another name")
        output.check()


def write_outputs(contents: Mapping[Output, bytes]) -> None:
    """Write every one of these, or else none."""
    with ExitStack() as stack:
        write_all({stack.enter_context(output.writing()): contents[output] for output in contents})


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _write_receipt(path: Path, receipt: bytes) -> None:
    """As an extended attribute, which leaves no litter; where there are none, as a hidden file."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(path, _ATTRIBUTE, receipt)
            return
    _beside(path).write_bytes(receipt)


def _read_receipt(path: Path) -> bytes | None:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(path, _ATTRIBUTE)
    with suppress(OSError):
        return _beside(path).read_bytes()
    return None


def _beside(path: Path) -> Path:
    file = path.resolve()
    return file.with_name(f".{file.name}.decisionbook")
