"""Commands on the book."""

from pathlib import Path
from typing import Any

import click

import decisionbook
from decisionbook.cli import options

_student = click.option("--student", is_flag=True, help="Leave out the exercises' solutions.")


@click.command()
@click.option("--out", type=options.PATH, default="_build", help="Folder for the results.")
@click.option("--profile", type=click.Choice(["paper", "quick"]), default="paper", help="Scale.")
@click.option("--only", metavar="CHAPTER", help="Make a site of this chapter alone.")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@click.option("--source", type=options.PATH, help="An edited copy of the book, from `copy`.")
@click.option("--fresh", is_flag=True, help="Use no kept study, and compute each in full.")
@options.force
@options.changes
@options.workers
def build(no_cache: bool, changes: dict[str, str], **settings: Any) -> None:
    """Run the notebooks; write the site and claims.json."""
    page = decisionbook.build(parameters=changes, cache=not no_cache, **settings)
    click.echo(f"Built {page}")


@click.command()
@click.argument("folder", type=options.PATH)
@_student
def copy(folder: Path, student: bool) -> None:
    """Copy the lessons into a new folder, for editing."""
    decisionbook.copy_book(folder, student=student)
    click.echo(f"The notebooks are in {folder / 'book'}. Build them with --source {folder}")


@click.command()
@click.argument("folder", type=options.PATH, default="my-book")
@click.option("--port", type=int, help="The port to listen on.  [default: 8888, or the next free]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@_student
def lab(folder: Path, port: int | None, no_browser: bool, student: bool) -> None:
    """Open JupyterLab on your own copy of the notebooks.

    FOLDER (by default my-book) is filled if it is new, and never overwritten.
    """
    decisionbook.lab(folder, port=port, browser=not no_browser, student=student)
