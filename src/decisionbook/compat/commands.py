"""What `python -m decisionbook.papers.NAME` ran, before `decisionbook study`."""

import os
from collections.abc import Callable
from pathlib import Path

import click
import pandas as pd

from decisionbook.chapters.cisek import experiments as cisek
from decisionbook.chapters.new_data import fitting
from decisionbook.chapters.new_data import studies as new_data
from decisionbook.chapters.saxe import experiments as saxe
from decisionbook.chapters.sharma import searches
from decisionbook.chapters.sharma import studies as sharma
from decisionbook.chapters.wang import experiments as wang
from decisionbook.chapters.your_data import studies as your_studies
from decisionbook.checking.studies import study
from decisionbook.errors import InputError
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import DATA_VARIABLE, FRESH_VARIABLE
from decisionbook.runtime.variants import Variant
from decisionbook.trials.table import write_table

_COLUMNS = {"recovery": ("case", "subject"), "contest": ("truth", "subject")}  # else by subject


def _print(*tables: pd.DataFrame) -> None:
    click.echo("\n\n".join(table.round(4).to_string(index=False) for table in tables))


def _cisek() -> None:
    table = cisek.readings_search(Run()).finalists
    write_table(table.round(4), Path("search.csv"))
    _print(table[:1])


def _wang() -> None:
    found = wang.search(Run())
    _print(found.rates, pd.DataFrame([{"w_plus": found.w_plus, "residual": found.residual}]))


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False))
@click.argument("models", nargs=-1, type=click.Choice(list(fitting.FREE)))
def _tokens(folder: str, models: tuple[str, ...]) -> None:
    """Fit these models, and print the fits. Without MODELS, the kept studies are rewritten too."""
    os.environ[DATA_VARIABLE] = folder
    new_data.fits.require_files()
    if models:
        _print(*(new_data.fits.units(Run())[Variant(model)][0]() for model in models))
    else:
        del os.environ[FRESH_VARIABLE]
        study("new-data")
        _print(new_data.fitted(Run()))


@click.command()
@click.argument(
    "names",
    nargs=-1,
    required=True,
    type=click.Choice(["recovery", "contest", "scores", "instructions"]),
)
@click.option("--data", default=".", help="The folder of other people's files.")
@click.option("--out", type=Path, help="A folder for NAME.csv.  [default: rewrite the kept study]")
def _your_data(names: tuple[str, ...], data: str, out: Path | None) -> None:
    """Run these studies."""
    os.environ[DATA_VARIABLE] = data
    for name in names:
        (kept := getattr(your_studies, name)).require_files()
        if out is None:
            kept.keep()
        else:
            table = kept(Run()).rows("", *_COLUMNS.get(name, ["subject"]))
            write_table(table.round(5), out / f"{name}.csv")
        click.echo(f"Wrote {kept.file if out is None else out / f'{name}.csv'}")


COMMANDS: dict[str, Callable[[], None]] = {
    "cisek.search": _cisek,
    "new_data.fitting": _tokens,
    "saxe.search": lambda: _print(*saxe.tuning(Run()).as_dict().values()),
    "sharma.extension": lambda: _print(
        searches.rank_extensions(sharma.beyond_search(Run())["candidates"])
    ),
    "sharma.search": lambda: _print(searches.rank_feedbacks(sharma.search(Run())["feedbacks"])),
    "sharma.tuning": lambda: _print(searches.rank_lapses(sharma.noise_search(Run()).by_reading())),
    "wang.search": _wang,
    "your_data.studies": _your_data,
}


def run(name: str) -> None:
    """They all computed anew, so none reads a kept study."""
    os.environ[FRESH_VARIABLE] = "1"
    try:
        COMMANDS[name]()
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
