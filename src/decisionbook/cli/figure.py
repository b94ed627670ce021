"""The command that takes a figure out of the book."""

from pathlib import Path
from textwrap import shorten
from typing import Any

import click

import decisionbook
from decisionbook.cli import options
from decisionbook.errors import InputError
from decisionbook.runtime.files import is_stream


@click.command()
@click.argument("label", required=False)
@click.option("--out", type=options.PATH, help="A PDF, SVG or PNG file for the picture.")
@click.option("--data", type=options.PATH, help="A CSV file for what it plots.")
@options.force
@click.option("--source", type=options.PATH, help="Your own copy of the book, from `copy`.")
@options.changes
@options.workers
def figure(
    label: str | None, out: Path | None, data: Path | None, changes: dict[str, str], **settings: Any
) -> None:
    """Draw one figure, such as ww-fig2, into a file. Without LABEL, list the figures."""
    if label is not None and not (out or data):
        raise InputError(f"say where {label} should go, with --out FILE or --data FILE")
    table = decisionbook.figure(label, out=out, data=data, parameters=changes, **settings)
    if label is None:
        for name, notebook, shows in table.itertuples(index=False):
            click.echo(f"{name:20}{notebook:20}{shorten(shows, 60, placeholder=' …')}".rstrip())
        return
    written = [path for path in (out, data) if path]
    is_piped = any(map(is_stream, written))
    click.echo(f"Wrote {label} to {' and '.join(map(str, written))}.", err=is_piped)
