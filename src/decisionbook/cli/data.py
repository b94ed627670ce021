"""Reading a lab's own trials on the command line, and describing them."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

import decisionbook
from decisionbook.cli import options
from decisionbook.errors import InputError

_ROLES = ("coherence", "rt", "choice", "correct", "stimulus", "subject")


def _repeatable(flag: str, metavar: str, help: str) -> Any:
    return click.option(flag, multiple=True, metavar=metavar, help=f"{help} May be repeated.")


_READING = (
    click.argument(
        "files",
        nargs=-1,
        required=True,
        metavar="FILE...",
        type=options.PATH,
        callback=options.expand_patterns,
    ),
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
    _repeatable("--missing", "VALUE", "A code for no value."),
    click.option(
        "--samples", metavar="PATTERN", help='Columns of evidence that changes, as in "pulse_*".'
    ),
    click.option("--sample-duration", type=float, metavar="S", help="Of each sample, in s."),
    click.option(
        "--sample-onsets", metavar="PATTERN", help="Columns of their times in s, if there are gaps."
    ),
    click.option("--min-rt", type=float, help="Keep only times above this, in s."),
    click.option("--max-rt", type=float, help="Keep only times below this, in s."),
    click.option("--subject", help="Keep only this subject."),
    click.option("--by-subject", is_flag=True, help="Treat each subject apart."),
    _repeatable("--by", "COLUMN", "Treat each value of this column apart."),
    _repeatable("--where", "EXPRESSION", "Keep only such rows, as in \"phase == 'main'\"."),
    _repeatable("--derive", "NAME=EXPRESSION", 'Make a column, as in "rt=end - start".'),
    click.option("--no-header", is_flag=True, help="Call the columns c1, c2 and on."),
    click.option(
        "--trust", is_flag=True, help="Accept data that look misread: they really are so."
    ),
    click.option("--encoding", help="Of a text file, such as cp1251."),
    click.option("--sheet", help="Of a workbook; or a variable in a MATLAB, R or JSON file."),
    options.as_json,
)
Key = tuple[str, ...]  # a group's value in each column of --by; without groups, ()
Groups = dict[Key, Any]  # one that could not be read or fitted holds the error


class Shown(NamedTuple):
    """A group's result as JSON, what was inferred on the way, and the result as text."""

    json: dict[str, Any]
    notes: list[str]
    lines: list[str]


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add `files`, `as_json`, and the flags that `read` takes."""
    for option in reversed(_READING):
        command = option(command)
    return command


def read(files: Sequence[Path], flags: Mapping[str, Any], keep: Sequence[str] = ()) -> Groups:
    """Each group's trial table, with the file's columns `keep` beside the usual ones."""
    return read_each([files], flags, keep)[0]


def read_each(
    sources: Sequence[Sequence[Path]], flags: Mapping[str, Any], keep: Sequence[str] = ()
) -> list[Groups]:
    """`read` for each list of files, with units and codes that are inferred once, from all."""
    from decisionbook.trials.reading import read_together

    rest = dict(flags)
    del rest["by"], rest["by_subject"]
    given = {role: name for role in _ROLES if (name := rest.pop(f"{role}_column")) is not None}
    rest |= {"column_names": given, "header": not rest.pop("no_header"), "keep": keep}
    return read_together([list(files) for files in sources], grouping(flags), **rest)


def each_group(tables: Groups, work: Callable[[Key, Any], Any], flags: Mapping[str, Any]) -> Groups:
    """`work(key, table)` for each group. One that fails costs the others nothing, unless all do."""
    results: Groups = {}
    for key, table in tables.items():
        try:
            results[key] = table if isinstance(table, InputError) else work(key, table)
        except InputError as error:
            results[key] = error
    if all(isinstance(result, InputError) for result in results.values()):
        key, first = next(iter(results.items()))
        raise InputError(f"{title(key, flags)}: {first}") if key else first
    return results


def title(key: Key, flags: Mapping[str, Any]) -> str:
    """A group's name in words, such as "subject,drug 2,1"."""
    return f"{','.join(grouping(flags))} {','.join(key)}"


def grouping(flags: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys([*(["subject"] if flags["by_subject"] else []), *flags["by"]]))


def show(
    results: Groups, present: Callable[[Any], Shown], flags: Mapping[str, Any], as_json: bool
) -> None:
    """With --json, all but the JSON goes to standard error, and a group that failed is null."""
    found: Groups = dict.fromkeys(results)
    for key, result in results.items():
        if isinstance(result, InputError):
            click.echo(f"No result for {title(key, flags)}: {result}\n", err=as_json)
            continue
        found[key], notes, lines = present(result)
        if key:
            click.echo(f"For {title(key, flags)}:", err=as_json)
        click.echo("\n".join(notes if as_json else [*notes, "", *lines]), err=as_json)
        if key:
            click.echo(err=as_json)
    if as_json:
        click.echo(json.dumps(found.get((), {",".join(key): each for key, each in found.items()})))


@click.command()
@reading_options
def describe(files: tuple[Path, ...], as_json: bool, **flags: Any) -> None:
    """Summarise tables of trials, and say how they were read. FILE may be a folder."""
    tables = read(files, flags | {"may_lack_levels": True})
    results = each_group(tables, lambda _, table: _described(table), flags)
    show(results, lambda shown: shown, flags, as_json)


def _described(table: Any) -> Shown:
    from decisionbook.analysis.description import as_lines, left_out

    found = decisionbook.describe(table)
    dropped = [f"Dropped {count:,} rows: {why}." for why, count in left_out(table).items()]
    doubts = [f"Warning: {text}" for text in found["warnings"]]
    return Shown(found, [*table.attrs["notes"], *dropped, *doubts], as_lines(table, found))
