"""Recompute the chapter's stored tables, which are too slow for a build or need other people's files."""

from pathlib import Path

import click
import pandas as pd

from decisionbook.chapters.your_data import known_truths, real_data
from decisionbook.errors import InputError
from decisionbook.trials.table import write_table

_SIMULATED = {"recovery": known_truths.recovery, "contest": known_truths.contest}
_REAL = {"scores": real_data.scores, "instructions": real_data.instructions}


@click.command()
@click.argument("names", nargs=-1, required=True, type=click.Choice([*_SIMULATED, *_REAL]))
@click.option("--data", type=Path, default=Path(), help="The folder of other people's files.")
@click.option("--out", type=Path, default=Path(__file__).with_name("data"), help="A folder.")
def main(names: tuple[str, ...], data: Path, out: Path) -> None:
    """Run these studies, and write each as NAME.csv, by default over the package's own."""
    for name in names:
        try:
            rows = _SIMULATED[name]() if name in _SIMULATED else _REAL[name](data)
            write_table(pd.DataFrame(rows).round(5), out / f"{name}.csv")
        except InputError as error:
            raise click.ClickException(str(error)) from None
        click.echo(f"Wrote {out / name}.csv")


if __name__ == "__main__":
    main()
