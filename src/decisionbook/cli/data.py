"""Commands on a lab's own trials."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import decisionbook
from decisionbook.cli import options
from decisionbook.errors import InputError

_ROLES = ("coherence", "rt", "choice", "correct", "stimulus", "subject")
_READING = (
    click.argument("file", type=options.PATH),
    *(
        click.option(f"--{role}-column", metavar="NAME", help=f"The {role} column, or none.")
        for role in _ROLES
    ),
    click.option(
        "--coherence-unit", type=click.Choice(["fraction", "percent", "permille", "scaled"])
    ),
    click.option("--rt-unit", type=click.Choice(["s", "ms"])),
    click.option("--constant-coherence", type=float, help="For a task with one difficulty."),
    click.option(
        "--positive-choice", metavar="VALUE", help="The choice that positive coherence asks for."
    ),
    click.option(
        "--missing", multiple=True, metavar="VALUE", help="A code for no value. May be repeated."
    ),
    click.option("--min-rt", type=float, help="Keep only times above this, in s."),
    click.option("--max-rt", type=float, help="Keep only times below this, in s."),
    click.option("--subject", help="Keep only this subject."),
    click.option("--by-subject", is_flag=True, help="Treat each subject apart."),
    click.option("--encoding", help="Of a text file, such as cp1251."),
    click.option("--sheet", help="Of a workbook."),
    options.as_json,
)


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING):
        command = option(command)
    return command


def _read(file: Path, flags: dict[str, Any], by_subject: bool) -> dict[str, Any]:
    """Trial tables by subject, or one under the key ""."""
    from decisionbook.trials.reading import read_groups

    given = {
        role: flags[f"{role}_column"] for role in _ROLES if flags[f"{role}_column"] is not None
    }
    rest = {name: value for name, value in flags.items() if not name.endswith("_column")}
    try:
        return read_groups(file, by_subject, column_names=given, **rest)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None


def _print(
    results: dict[str, Any], texts: dict[str, list[str]], notes: dict[str, list[str]], as_json: bool
) -> None:
    """With --json, what was inferred goes to standard error."""
    for subject in results:
        lines = [
            *([f"Subject {subject!r}"] if subject else []),
            *notes[subject],
            *([] if as_json else ["", *texts[subject]]),
        ]
        click.echo("\n".join(lines), err=as_json)
    if as_json:
        click.echo(json.dumps(results[""] if list(results) == [""] else results))


@click.command()
@_reading_options
def describe(file: Path, by_subject: bool, as_json: bool, **flags: Any) -> None:
    """Summarise a table of trials, and say how it was read."""
    from decisionbook.analysis.description import left_out

    tables = _read(file, flags, by_subject)
    results = {subject: decisionbook.describe(table) for subject, table in tables.items()}
    notes = {
        subject: [
            *table.attrs["notes"],
            *(f"Dropped {n:,} rows: {why}." for why, n in left_out(table).items()),
        ]
        for subject, table in tables.items()
    }
    _print(
        results,
        {subject: _description(found) for subject, found in results.items()},
        notes,
        as_json,
    )


def _description(found: dict[str, Any]) -> list[str]:
    lines = [
        f"{found['trials']:,} trials, {found['dropped']:,} dropped",
        "coherence    trials   correct   mean rt",
    ]
    for level in found["levels"]:
        time = "" if level["mean_rt"] is None else f"{level['mean_rt']:.3f} s"
        lines.append(
            f"{level['coherence']:9.2%} {level['n']:9,} {level['accuracy']:9.1%} {time:>9}"
        )
    alpha, beta = found["weibull"].values()
    return [
        *lines,
        "These trials do not fix a Weibull curve."
        if alpha is None
        else f"Weibull alpha {alpha:.2%}, beta {beta:.2f}",
    ]


@click.command()
@click.option("--model", type=click.Choice(["wong-wang", "ddm"]), default="wong-wang")
@click.option(
    "--test", type=options.PATH, help="Held-out trials to score, read with the same flags."
)
@click.option("--report", help="An HTML page to write.", **options.destination)
@click.option("--urgency", is_flag=True, help="Fit a rising input to both pools too.")
@click.option(
    "--deadline", type=float, help="When a trial times out, in s.  [default: the longest time]"
)
@options.seed
@options.workers
@_reading_options
def fit(
    file: Path,
    test: Path | None,
    report: Path | None,
    by_subject: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Fit a model to choices and reaction times."""
    from decisionbook.fitting.page import write_page

    if (
        report
        and report.exists()
        and any(path and path.exists() and report.samefile(path) for path in (file, test))
    ):
        raise InputError("--report would overwrite the trials; choose another name")
    settings = {name: flags.pop(name) for name in ("model", "urgency", "deadline", "seed", "jobs")}
    tables, held_out = (
        _read(file, flags, by_subject),
        _read(test, flags, by_subject) if test else {},
    )
    for subject in tables.keys() - held_out.keys() if test else ():
        raise InputError(f"the test file has no subject {subject!r}; use --subject")
    fits = {
        name: decisionbook.fit(table, test=held_out.get(name), **settings)
        for name, table in tables.items()
    }
    if report:
        write_page(
            {
                f"{file.name}, subject {name}" if name else file.name: each
                for name, each in fits.items()
            },
            report,
        )
    keys = ("parameters", "intervals", "nll_per_trial", "test_nll_per_trial")
    results = {name: {key: getattr(each, key) for key in keys} for name, each in fits.items()}
    _print(
        results,
        {n: _fit_lines(f) for n, f in fits.items()},
        {n: f.notes for n, f in fits.items()},
        as_json,
    )


def _fit_lines(fitted: Any) -> list[str]:
    lines = [
        f"{row.parameter:18} {row.value:7.3g} {row.unit:4} (95% interval {row.low:.3g} to {row.high:.3g})"
        for row in fitted.table().itertuples()
    ]
    test = (
        "" if fitted.test_nll_per_trial is None else f", held out {fitted.test_nll_per_trial:.4f}"
    )
    return [*lines, f"Negative log-likelihood a trial: {fitted.nll_per_trial:.4f}{test}"]
