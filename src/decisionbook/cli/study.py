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
@click.option("--confirm", is_flag=True, help="Recompute a sample, and renew stamps that hold.")
@click.option("--data", type=options.PATH, help="The folder of other people's files.")
@options.as_json
@options.workers
def study(
    names: tuple[str, ...], verify: bool, confirm: bool, as_json: bool, **settings: Any
) -> None:
    """List the kept studies, or compute those named. A chapter's name stands for all of its own.

    With --verify or --confirm, exit with 1 if any is not current.
    """
    found = decisionbook.study(names, verify=verify, confirm=confirm, **settings)
    if as_json:
        click.echo(json.dumps([asdict(each) for each in found], indent=2))
    else:
        click.echo(f"{'study':26}{'variants':>9}{'units':>7}{'kB':>6}{'core s':>8}  state")
        for each in found:
            sizes = f"{each.arms:9}{each.units:7}{each.bytes / 1000:6.0f}{each.seconds:8.0f}"
            click.echo(f"{each.name:26}{sizes}  {_state(each, verify)}")
    if (verify or confirm) and not all(each.current for each in found):
        raise click.exceptions.Exit(1)


def _state(status: Any, verify: bool) -> str:
    if not status.current:
        return f"NOT current: {status.reasons[0]}"
    if verify:
        return "verified" if status.verified else "current; not recomputed, for want of its files"
    if not status.recomputed:
        return "current"
    if left := status.units - status.recomputed:
        return f"confirmed, but {left} of its units were not recomputed; --verify does those"
    return "confirmed, on all of its units"
