"""Putting a new site in the place of the last, without losing anything that a build did not make."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from decisionbook.errors import InputError
from decisionbook.runtime.outputs import FORCE, Output, digest

MARK = ".decisionbook"  # in a site that a build made; it lists that build's files
_COARSEST_CLOCK = 2  # s, of a disk


@contextmanager
def staging(out: Path, force: bool = False) -> Iterator[Path]:
    """An empty folder on the same disk as the site, held by one build at a time."""
    site, stage = out / "html", out / ".decisionbook-staging"
    _check_site(site, force)
    if (out / "claims.json").exists():
        _claims_file(out, force).check()
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock = FileLock(out / ".decisionbook-lock").acquire(blocking=False)
    except Timeout:
        raise InputError(f"another build is writing to {out}; wait for it") from None
    except OSError as error:
        raise InputError(
            f"cannot build in {out} ({error.strerror}); choose another --out"
        ) from None
    with lock:
        _clear(stage, site)
        stage.mkdir()
        try:
            yield stage
        finally:
            _clear(stage, site)


def publish(
    pages: Path, claims: list[dict[str, Any]], stage: Path, out: Path, force: bool = False
) -> None:
    """Make `pages` the site. What the user keeps in it, such as CNAME or .git, stays."""
    site, new = out / "html", stage / ".next"
    _check_site(site, force)
    shutil.move(pages, new)
    write_claims(claims, new)
    _write_mark(new, {name: digest(new / name) for name in files_in(new)})
    shutil.copyfile(new / "claims.json", stage / "claims.json")
    with _claims_file(out, force).writing() as path:
        if site.exists():
            _carry_over(site, new, {MARK, *_listed(site)}, "", force)
            site.rename(stage / ".previous")
        new.rename(site)
        (stage / "claims.json").replace(path)


def write_claims(claims: list[dict[str, Any]], folder: Path) -> None:
    (folder / "claims.json").write_text(json.dumps(claims, indent=2) + "\n")


def files_in(site: Path) -> dict[str, int]:
    """When each was last written."""
    files = (path for path in site.rglob("*") if path.is_file() and path != site / MARK)
    return {path.relative_to(site).as_posix(): path.stat().st_mtime_ns for path in files}


def mark_as_built(site: Path, files_before: dict[str, int]) -> None:
    """Let `build` replace a site that Jupyter Book has made, or has added to, by itself."""
    written = (name for name, time in files_in(site).items() if time != files_before.get(name))
    _write_mark(site, _listed(site) | {name: digest(site / name) for name in written})


def _write_mark(site: Path, digests: dict[str, str]) -> None:
    (site / MARK).write_text(json.dumps(digests, indent=0, sort_keys=True))


def _listed(site: Path) -> dict[str, str]:
    """The digest of each file that a build made, of those that are still there."""
    try:
        mark = json.loads((site / MARK).read_bytes())
    except (OSError, ValueError):
        return {}
    present = [name for name in mark if (site / name).is_file()]
    if isinstance(mark, dict):
        return {name: mark[name] for name in present}
    # Version 0.1.0 lists names alone, so a file is taken as edited if it is newer than the list.
    built = (site / MARK).stat().st_mtime + _COARSEST_CLOCK
    return {
        name: digest(site / name) if (site / name).stat().st_mtime <= built else ""
        for name in present
    }


def _check_site(site: Path, force: bool) -> None:
    if not site.exists() or (force and site.is_dir()):
        return
    if not (site / MARK).exists():
        raise InputError(
            f"{site} was not made by decisionbook; choose another --out, or use {FORCE}"
        )
    for name, built in _listed(site).items():
        if digest(site / name) != built:
            raise InputError(
                f"{site / name} was edited after it was built; move it, or replace it with {FORCE}"
            )


def _claims_file(out: Path, force: bool) -> Output:
    """Nothing is lost with one that is the same as the site's own, even if it has no receipt."""
    path = out / "claims.json"
    is_the_sites = path.is_file() and digest(path) == _listed(out / "html").get(path.name)
    return Output(path, "a list of claims", force or is_the_sites)


def _carry_over(old: Path, new: Path, ours: set[str], prefix: str, force: bool) -> None:
    """By copy, so that the last site is whole until the moment that it is replaced."""
    entries = list(old.iterdir())
    if not entries:  # as .git has
        new.mkdir(parents=True, exist_ok=True)
    for path in entries:
        name, target = prefix + path.name, new / path.name
        if path.is_dir() and not path.is_symlink():
            _carry_over(path, target, ours, f"{name}/", force)
        elif name not in ours and not (force and target.is_file()):
            _keep(path, target)


def _keep(path: Path, target: Path) -> None:
    if target.exists():
        if target.is_file() and path.is_file() and target.read_bytes() == path.read_bytes():
            return
        raise InputError(f"the new site has a file in the place of your {path}; move yours")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(path, target, follow_symlinks=False)  # at no cost, however large
    except (OSError, NotImplementedError):
        shutil.copy2(path, target, follow_symlinks=False)


def _clear(stage: Path, site: Path) -> None:
    """Remove the staging folder, first putting back a site that a stopped build moved aside."""
    if (stage / ".previous").exists() and not site.exists():
        (stage / ".previous").rename(site)
    shutil.rmtree(stage, ignore_errors=True)
