"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

import decisionbook
from decisionbook.errors import InputError
from decisionbook.runtime.files import is_stream


class _Path(click.Path):
    """Windows' shells leave a leading ~ for the program to expand."""

    def convert(self, value: Any, *where: Any) -> Any:
        given = Path(value)
        at_home = given.parts[:1] == ("~",) and not given.exists()
        return super().convert(given.expanduser() if at_home else value, *where)


PATH = _Path(path_type=Path)


def expand_patterns(_context: Any, _option: Any, paths: tuple[Path, ...]) -> tuple[Path, ...]:
    """Nor do they expand *.csv. A file of that very name comes first."""

    def matches(path: Path) -> list[Path]:
        if path.exists() or not set(str(path)) & {*"*?"}:
            return [path]
        return sorted(Path(path.anchor).glob(str(path.relative_to(path.anchor)))) or [path]

    return tuple(match for path in paths for match in matches(path))


def _parse_changes(_context: Any, _option: Any, pairs: tuple[str, ...]) -> dict[str, str]:
    changes: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"--set takes NAME=VALUE, such as sigma=0.01, not {pair!r}")
        if changes.setdefault(name, value) != value:
            raise InputError(f"--set gives {name} two values; keep one")
    return changes


def parse_coherences(_context: Any, _option: Any, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"--coherence takes fractions such as -0.128,0.128, not {text!r}"
        ) from None


def report_written(out: Path, rows: str, counts: str) -> None:
    click.echo(f"Wrote {rows} to {out} ({counts}).", err=is_stream(out))  # not into a piped table


out = click.option("--out", required=True, type=PATH, help="The CSV file to write.")
force = click.option(
    "--force", is_flag=True, help="Replace a file that is not an earlier output of the same kind."
)
changes = click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_parse_changes,
    help="Change a parameter. May be repeated.",
)
seed = click.option("--seed", default=0, help="Draws the noise, and the network if there is one.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def workers(command: Callable[..., None]) -> Callable[..., None]:
    """Add --jobs, and --scheduler, on whose cluster the whole command then runs."""

    @click.option("--jobs", type=int, help="Cores to use; changes no result.  [default: all]")
    @click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run on.")
    @wraps(command)
    def on_workers(scheduler: str | None, **settings: Any) -> None:
        with decisionbook.cluster(scheduler):
            command(**settings)

    return on_workers
