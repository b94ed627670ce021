"""How much memory this process may still take."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

_MEMBERSHIPS = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")


class _Version(NamedTuple):
    """Where one version of Linux's cgroups keeps its numbers."""

    limit: str  # a file
    held: str  # a line of memory.stat. It leaves out cached files, which give way


_VERSIONS = {
    "": _Version("memory.max", "anon"),
    "memory": _Version("memory.limit_in_bytes", "total_rss"),
}


def free_memory() -> int:
    """In bytes: the host's, or less if a container or a SLURM job has a limit."""
    free = psutil.virtual_memory().available
    for folder, version in _cgroups():
        with suppress(OSError, ValueError):  # it is out of sight, or its limit is "max"
            free = min(free, _room_in(folder, version))
    return free


def _cgroups() -> Iterator[tuple[Path, _Version]]:
    """This process's own, and those above it, whose limits bind it too."""
    if not _MEMBERSHIPS.exists():
        return
    for line in _MEMBERSHIPS.read_text(encoding="utf-8").splitlines():
        _, controller, path = line.split(":", 2)
        if controller in _VERSIONS:
            own = PurePosixPath(path.lstrip("/"))
            for group in (own, *own.parents):
                yield _CGROUPS / controller / group, _VERSIONS[controller]


def _room_in(folder: Path, version: _Version) -> int:
    limit = int((folder / version.limit).read_bytes())
    lines = (folder / "memory.stat").read_text(encoding="utf-8").splitlines()
    held = dict(map(str.split, lines)).get(version.held, 0)
    return max(limit - int(held), 0)
