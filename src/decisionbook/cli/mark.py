"""`decisionbook mark`."""

from pathlib import Path
from typing import Any

import click

import decisionbook
from decisionbook.cli import options


@click.command()
@click.argument("folders", metavar="FOLDER...", nargs=-1, required=True, type=options.PATH)
@click.option("--out", type=options.PATH, default="marks.csv", help="The table to write.")
@click.option("--only", metavar="LESSON", help="Mark this lesson alone.")
@click.option("--source", type=options.PATH, help="Your own copy, with the exercises that you set.")
@click.option("--time-limit", type=int, default=60, help="Seconds for each cell and each check.")
@click.option("--jobs", type=int, help="Notebooks to run at once.  [default: one a core]")
@options.force
def mark(folders: tuple[Path, ...], **settings: Any) -> None:
    """Run the book's checks on a folder for each student.

    This runs the students' code, with your permissions.
    """
    click.echo("This runs the students' code, with your permissions.", err=True)
    marks = decisionbook.mark(folders, **settings)
    for (student, lesson), rows in marks.groupby(["student", "lesson"], sort=False):
        counts = rows["outcome"].value_counts(sort=False)
        click.echo(
            f"{student}, {lesson}: " + ", ".join(f"{n} {each}" for each, n in counts.items())
        )
    click.echo(f"Wrote {settings['out']}")
