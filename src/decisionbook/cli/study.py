"""The command for the kept studies."""

import json
from dataclasses import asdict
from typing import Any

import click

import decisionbook
from decisionbook.cli import options


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option("--verify", is_flag=True, help="Recompute them whole, and write nothing.")
@click.option("--data", type=options.PATH, help="The folder of other people's files.")
@options.as_json
@options.workers
def study(names: tuple[str, ...], verify: bool, as_json: bool, **settings: Any) -> None:
    """List the kept studies, or compute those named. A chapter's name stands for all of its own.

    With --verify, exit with 1 if any differs from its file.
    """
    found = decisionbook.study(names, verify=verify, **settings)
    if as_json:
        click.echo(json.dumps([asdict(each) for each in found], indent=2))
    else:
        click.echo(f"{'study':26}{'arms':>5}{'units':>7}{'kB':>6}{'core s':>8}  state")
        for each in found:
            sizes = f"{each.arms:5}{each.units:7}{each.bytes / 1000:6.0f}{each.seconds:8.0f}"
            click.echo(f"{each.name:26}{sizes}  {_state(each, verify)}")
    if verify and not all(each.current for each in found):
        raise click.exceptions.Exit(1)


def _state(status: Any, verify: bool) -> str:
    if not status.current:
        return f"NOT current: {status.reasons[0]}"
    if verify:
        return "verified" if status.verified else "current; only probed, for want of its files"
    return "current"
