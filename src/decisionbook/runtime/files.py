"""Writing files so that an interruption loses nothing."""

import os
import platform
import re
import shutil
import stat
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4
from zlib import crc32

import psutil

from decisionbook.errors import InputError

_MOST_LINKS = 40
_DAY = 86_400  # s
_HOST = f"{crc32(platform.node().encode()):08x}"
_DRAFT = re.compile(r"\.((?P<host>[0-9a-f]{8})-(?P<process>\d{1,9})-)?[0-9a-f]{32}\.draft")


def check_writable(path: Path) -> None:
    """Refuse a bad destination before the long work that would fill it."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file's name")
    if is_stream(path):
        return
    folder = (Path(os.path.realpath(path)) if path.is_symlink() else path).parent
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}; make it first")
    if not all(os.access(place, os.W_OK) for place in (folder, path) if place.exists()):
        raise InputError(f"cannot write to {path}; choose another place")
    if path.exists():
        try:
            os.close(os.open(path, os.O_WRONLY))
        except PermissionError:
            raise InputError(
                f"{path} is open in another program; close it, or give another name"
            ) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft that takes the place of `path` only if the block succeeds.

    A file keeps its permissions. A pipe, a device or /dev/stdout is added to instead.
    """
    drafting = _adding(path) if is_stream(path) else _renaming(Path(os.path.realpath(path)))
    with _naming(path), drafting as draft:
        yield draft


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Replace every one of these files, or else none."""
    for path in contents:
        check_writable(path)
    earlier = {path: _content(path) for path in contents if not is_stream(path)}
    try:
        with ExitStack() as drafts:
            # The last is finished first, and a stream cannot be taken back.
            for path in sorted(contents, key=is_stream):
                drafts.enter_context(replacing(path)).write_bytes(contents[path])
    except OSError:
        for path, content in earlier.items():
            if content is None:
                path.unlink(missing_ok=True)
            elif _content(path) != content:
                path.write_bytes(content)
        raise


@contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """Yield a draft whose contents go into a new or empty `folder` only if the block succeeds."""
    place = Path(os.path.realpath(folder))
    exists = place.exists()  # it is then kept, as a shell may be in it or a disk mounted on it
    with _naming(folder):
        place.parent.mkdir(parents=True, exist_ok=True)
        draft = _new_draft(place if exists else place.parent)
        try:
            draft.mkdir()
            yield draft
            if exists:
                _move_contents(draft, place)
            else:
                draft.rename(place)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _move_contents(draft: Path, folder: Path) -> None:
    entries = sorted(draft.iterdir(), key=Path.is_dir)  # the bulk goes last
    try:
        for entry in entries:
            entry.replace(folder / entry.name)
    except BaseException:
        for entry in entries:
            if not entry.exists():
                (folder / entry.name).rename(entry)
        raise


def is_draft(path: Path) -> bool:
    return bool(_DRAFT.fullmatch(path.name))


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """The system's own message names a hidden draft, or no file at all."""
    try:
        yield
    except OSError as error:
        named = [Path(str(name)) for name in (error.filename, error.filename2) if name]
        parts = (part for file in named for part in file.parts)
        about_another = named and not any(part.endswith("draft") for part in parts)
        if error.errno is None or about_another:
            raise
        raise type(error)(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def _renaming(path: Path) -> Iterator[Path]:
    draft = _new_draft(path.parent)
    earlier = path.stat() if path.exists() else None
    try:
        if earlier:
            draft.touch(0o600)  # private until it has the earlier file's permissions
        yield draft
        if earlier:
            _inherit(draft, earlier)
        _put_in_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _new_draft(folder: Path) -> Path:
    _remove_abandoned_drafts(folder)
    return folder / f".{_HOST}-{os.getpid()}-{uuid4().hex}.draft"


def _remove_abandoned_drafts(folder: Path) -> None:
    """A run that is killed cannot tidy up. Of another machine's run, only its age can be known."""
    for draft in folder.glob(".*.draft"):
        if name := _DRAFT.fullmatch(draft.name):
            with suppress(OSError):  # gone already, or not ours to remove
                if name["host"] == _HOST:
                    abandoned = not psutil.pid_exists(int(name["process"]))
                else:
                    abandoned = time.time() - draft.stat().st_mtime > _DAY
                if abandoned and draft.is_dir():
                    shutil.rmtree(draft)
                elif abandoned:
                    draft.unlink()


def _put_in_place(draft: Path, path: Path) -> None:
    """Windows will not replace a file that is open, as in Excel. The work is then kept beside it."""
    try:
        draft.replace(path)
    except PermissionError:
        names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
        beside = draft.rename(next(name for name in names if not name.exists()))
        raise PermissionError(
            f"{path} is open in another program, so the new one is {beside.name}"
        ) from None


def _inherit(draft: Path, earlier: os.stat_result) -> None:
    if sys.platform != "win32":
        for owner in (-1, earlier.st_uid):  # the group alone, and then the owner too
            with suppress(OSError):  # not ours to give
                os.chown(draft, owner, earlier.st_gid)
    with suppress(OSError):  # a disk without permissions
        draft.chmod(stat.S_IMODE(earlier.st_mode))


@contextmanager
def _adding(path: Path) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        draft = Path(folder, "draft")
        yield draft
        # Opening /dev/stdout anew would lose the shell's place in the file behind it.
        number = _descriptor(path)
        stream = path.open("ab") if number is None else os.fdopen(os.dup(number), "wb")
        with stream, draft.open("rb") as written:
            shutil.copyfileobj(written, stream)


def is_stream(path: Path) -> bool:
    """Whether `path` is a pipe, a device or an open file such as /dev/stdout."""
    return path.exists() and (not path.is_file() or _descriptor(path) is not None)


def _descriptor(path: Path) -> int | None:
    """The open file that a path such as /dev/stdout or /dev/fd/3 stands for."""
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == descriptors:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None
