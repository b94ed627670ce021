"""The command that checks the figures."""

import json
from typing import Any

import click

import decisionbook
from decisionbook.cli import options

_FIELDS = ("chapter", "figure", "moved", "shift", "reasons")


@click.command()
@click.option("--only", metavar="CHAPTER", help="Check this chapter alone.")
@click.option("--report", type=options.PATH, help="An HTML page of the figures that moved.")
@options.force
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@click.option("--source", type=options.PATH, help="Your own copy of the book, from `copy`.")
@options.changes
@options.as_json
@options.workers
def check(no_cache: bool, changes: dict[str, str], as_json: bool, **settings: Any) -> None:
    """Rerun the notebooks; exit with 1 if they show anything but what the book does."""
    found = decisionbook.check(parameters=changes, cache=not no_cache, **settings)
    moved = [each for each in found if each.moved]
    if as_json:
        click.echo(json.dumps([{key: getattr(c, key) for key in _FIELDS} for c in found], indent=2))
    else:
        for each in moved:
            more = f" (and {len(each.reasons) - 1} more)" if len(each.reasons) > 1 else ""
            click.echo(f"{each.chapter} {each.figure} moved. {each.reasons[0]}{more}")
        click.echo(f"{len(moved)} of {len(found)} moved." if moved else f"All {len(found)} held.")
    if moved:
        raise click.exceptions.Exit(1)
