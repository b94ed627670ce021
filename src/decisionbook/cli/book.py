"""Commands on the book."""

from pathlib import Path

import click

import decisionbook
from decisionbook.cli import options


@click.command()
@click.option("--out", type=options.PATH, default="_build", help="Folder for the results.")
@click.option("--profile", type=click.Choice(["paper", "quick"]), default="paper", help="Scale.")
@click.option("--only", metavar="CHAPTER", help="Make a site of this chapter alone.")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@options.jobs
def build(out: Path, profile: str, only: str | None, no_cache: bool, jobs: int | None) -> None:
    """Run the notebooks; write the site and claims.json."""
    page = decisionbook.build(out, profile=profile, only=only, cache=not no_cache, jobs=jobs)
    click.echo(f"Built {page}")
