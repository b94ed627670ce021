"""The command for Cisek's parameter walk."""

import re
from pathlib import Path
from typing import Any

import click

import decisionbook
from decisionbook.cli import options
from decisionbook.errors import InputError
from decisionbook.runtime.outputs import Output


def _parse_bounds(_context: Any, _option: Any, given: tuple[str, ...]) -> dict[str, list[float]]:
    bounds: dict[str, list[float]] = {}
    for text in given:
        name, _, ends = text.partition("=")
        try:
            low, high = map(float, re.split("[:,]", ends))
        except ValueError:
            raise InputError(
                f"--bounds takes NAME=LOW:HIGH, such as beta=0.5:4, not {text!r}"
            ) from None
        if bounds.setdefault(name.strip(), [low, high]) != [low, high]:
            raise InputError(f"--bounds gives {name.strip()} two ranges")
    return bounds


@click.command()
@click.option("--steps", default=10_000, help="Simulations.")
@options.seed
@options.out
@options.force
@click.option("--step-size", default=0.2, help="Largest step, as a share of the starting value.")
@click.option(
    "--step-rule",
    type=click.Choice(["additive", "proportional", "box"]),
    default="additive",
    help="proportional: a share of the present value instead; box: of the range in --bounds.",
)
@click.option(
    "--bounds",
    multiple=True,
    metavar="NAME=LOW:HIGH",
    callback=_parse_bounds,
    help="Fence a parameter in. May be repeated.",
)
@click.option(
    "--restart",
    type=click.Choice(["near", "anywhere"]),
    default="near",
    help="After a dead-end: near the first values, or anywhere within --bounds on all ten.",
)
@click.option("--task", help="book, searched or two-target.  [default: the preset's]")
@click.option("--criterion", type=click.Choice(["paper", "strict"]), default="paper")
@click.option("--preset", default="book", help="book, printed, reconstructed or searched.")
@options.changes
@options.workers
def walk(
    out: Path, force: bool, preset: str, changes: dict[str, str], jobs: int | None, **settings: Any
) -> None:
    """Walk at random through ten parameters of Cisek's model."""
    from decisionbook.runtime.parallel import parallel_map
    from decisionbook.trials.table import write_table

    output = Output(out, "a table of a walk", force)
    output.check()
    start = decisionbook.cisek.preset(preset, **changes)
    (table,) = parallel_map(lambda p: decisionbook.cisek.walk(p, **settings), [start], jobs=jobs)
    with output.writing():
        write_table(table.astype({"success": int, "dead_end": int}), out)
    counts = (
        f"{table['success'].sum():,} successes, {table['dead_end'].sum():,} dead-ends, "
        f"{table['performance'].isna().sum():,} numerical blow-ups"
    )
    options.report_written(out, f"{len(table):,} simulations", counts)
