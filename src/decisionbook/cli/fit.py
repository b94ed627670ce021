"""The command that fits a model to a lab's own trials."""

from collections.abc import Mapping
from functools import partial
from math import isfinite
from pathlib import Path
from typing import Any

import click

from decisionbook.cli import data, options
from decisionbook.errors import InputError
from decisionbook.runtime.outputs import Output, check_outputs, write_outputs

_MODEL = click.Choice(["wong-wang", "ddm", "gddm"])
_SETTINGS = (
    "urgency",
    "bias",
    "exponent",
    "lapse",
    "drift_sd",
    "any_regime",
    "vary",
    "fix",
    "start",
    "deadline",
    "duration",
    "pool",
    "seed",
    "jobs",
)
_FIELDS = (
    "parameters",
    "intervals",
    "nll_per_trial",
    "test_nll_per_trial",
    "bic",
    "warnings",
    "at_limit",
    "committed",
)


def _parse_vary(_context: Any, _option: Any, pairs: tuple[str, ...]) -> dict[str, str]:
    vary: dict[str, str] = {}
    for pair in pairs:
        name, _, column = (part.strip() for part in pair.partition("="))
        if not (name and column):
            raise InputError(f"--vary takes PARAMETER=COLUMN, such as bound=drug, not {pair!r}")
        if vary.setdefault(name, column) != column:
            raise InputError(f"{name} can vary with one column; join the two with --derive")
    return vary


def _parse_values(_context: Any, option: Any, pairs: tuple[str, ...]) -> dict[str, float]:
    flag = option.opts[0]
    values: dict[str, float] = {}
    for pair in pairs:
        name, _, text = (part.strip() for part in pair.partition("="))
        try:
            value = float(text)
        except ValueError:
            raise InputError(f"{flag} takes NAME=VALUE, such as bound=1.2, not {pair!r}") from None
        if values.setdefault(name, value) is not value and values[name] != value:
            raise InputError(f"{flag} gives {name} two values")
    return values


def _parse_duration(_context: Any, _option: Any, text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


@click.command()
@click.option("--model", type=_MODEL, default="wong-wang")
@click.option("--against", type=_MODEL, help="Fit this model too, and compare the two.")
@click.option(
    "--test", type=options.PATH, help="Held-out trials to score, read with the same flags."
)
@click.option("--report", type=options.PATH, help="An HTML page to write.")
@click.option("--out", type=options.PATH, help="A CSV file to write, with a row a group.")
@click.option("--save", type=options.PATH, help="A JSON file to write, which `simulate` can run.")
@options.force
@click.option(
    "--vary",
    multiple=True,
    metavar="PARAMETER=COLUMN",
    callback=_parse_vary,
    help="Fit a value for each level of the column. May be repeated.",
)
@click.option(
    "--fix",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_parse_values,
    help="Hold a parameter at a value. May be repeated.",
)
@click.option(
    "--start",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_parse_values,
    help="Search from this value, and not from the usual starts. May be repeated.",
)
@click.option("--bias", is_flag=True, help="Fit a side bias; positive favours choice +1.")
@click.option("--exponent", is_flag=True, help="Fit a power of coherence.")
@click.option(
    "--lapse/--no-lapse",
    default=None,
    help="Fit the share of guesses, or hold it at 2%.  [default: fit it where the trials show more]",
)
@click.option("--drift-sd", is_flag=True, help="Let the drift of ddm vary from trial to trial.")
@click.option("--urgency", is_flag=True, help="Fit a rising input to both pools too.")
@click.option("--any-regime", is_flag=True, help="Also search circuits that do not commit.")
@click.option(
    "--deadline", type=float, help="When a trial times out, in s.  [default: the longest time]"
)
@click.option(
    "--duration",
    metavar="S|COLUMN",
    callback=_parse_duration,
    help="Of the stimulus in s, for choices without times.  [default: 1]",
)
@click.option("--pool", is_flag=True, help="Fit the trials of several subjects as one.")
@options.seed
@options.workers
@data.reading_options
def fit(
    files: tuple[Path, ...],
    model: str,
    against: str | None,
    test: Path | None,
    report: Path | None,
    out: Path | None,
    save: Path | None,
    force: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Fit a model to choices and reaction times, and say where it does not fit."""
    table = Output(out, "a table of fits", force) if out else None
    page = Output(report, "a fit's report", force) if report else None
    saved = Output(save, "a saved fit", force) if save else None
    if saved and data.grouping(flags):
        raise InputError("--save keeps one fit; pick a group with --subject or --where, not --by")
    outputs = [output for output in (table, page, saved) if output]
    check_outputs(outputs, _inputs([*files, *filter(None, [test])], outputs))
    settings = {name: flags.pop(name) for name in _SETTINGS}
    named = [*settings["vary"].values(), settings["duration"]]
    keep = [name for name in dict.fromkeys(named) if isinstance(name, str)]
    if test:
        tables, held_out = data.read_each([files, [test]], flags, keep)
    else:
        tables = data.read(files, flags, keep)
        held_out = dict.fromkeys(tables)
    fits = _fit_groups(tables, held_out, [model, *filter(None, [against])], settings, flags)
    try:
        contents = {table: _table(fits, flags)} if table else {}
        if page:
            contents[page] = _report(fits, ", ".join(file.name for file in files), flags)
        if saved:
            contents[saved] = _saved(fits[()][0])
        write_outputs(contents)
    finally:  # a file that cannot be written does not cost the fit
        data.show(fits, _shown, flags, as_json)


def _inputs(sources: list[Path], outputs: list[Output]) -> list[Path]:
    """The files of trials. In a folder of them, a page or an earlier output is not one."""
    from decisionbook.trials.files.stacking import files_in

    earlier = {output.path.resolve() for output in outputs if output.is_ours()}
    inside = [file for source in sources if source.is_dir() for file in files_in(source)]
    trials = [file for file in inside if file.suffix != ".html" and file.resolve() not in earlier]
    return sources + trials


def _fit_groups(
    tables: data.Groups,
    held_out: data.Groups,
    models: list[str],
    settings: Mapping[str, Any],
    flags: Mapping[str, Any],
) -> data.Groups:
    """Each group's fits, one a model. Several groups share the cores out among them."""
    from decisionbook.runtime.parallel import parallel_map

    pairs = [
        (table, held_out.get(key, InputError(f"the test file has no {data.title(key, flags)}")))
        for key, table in tables.items()
    ]
    work = partial(_fit_group, models=models, settings=settings)
    several = partial(parallel_map, jobs=settings["jobs"], total=len(pairs), label="groups")
    found = several(work, pairs) if len(pairs) > 1 else map(work, pairs)
    return data.each_group(dict(zip(tables, found, strict=True)), lambda _, fits: fits, flags)


def _fit_group(pair: tuple[Any, Any], models: list[str], settings: Mapping[str, Any]) -> Any:
    from decisionbook.fitting.several import fit_each

    for table in pair:
        if isinstance(table, InputError):
            return table
    try:
        return fit_each(pair[0], models, test=pair[1], **settings)
    except InputError as error:
        return error
    except (ArithmeticError, ValueError) as error:
        return InputError(f"the search broke down ({error})")


def _report(fits: data.Groups, name: str, flags: Mapping[str, Any]) -> bytes:
    from decisionbook.fitting.page import as_page

    pages, remarks = {}, {}
    for key, found in fits.items():
        title = f"{name}, {data.title(key, flags)}" if key else name
        if isinstance(found, InputError):
            remarks[title] = [f"No result: {found}"]
            continue
        pages[title], remarks[title] = found[0], _comparison_lines(found)
        for rival in found[1:]:
            pages[f"{title}: {rival.model}"], remarks[f"{title}: {rival.model}"] = rival, []
    return as_page(pages, remarks)


def _saved(fitted: Any) -> bytes:
    from decisionbook.fitting.saving import as_json

    return as_json(fitted)


def _table(fits: data.Groups, flags: Mapping[str, Any]) -> bytes:
    from decisionbook.fitting.tables import fit_table

    own = {key: each if isinstance(each, InputError) else each[0] for key, each in fits.items()}
    return fit_table(own, data.grouping(flags)).to_csv(index=False, lineterminator="\n").encode()


def _shown(fits: list[Any]) -> data.Shown:
    fitted, record = fits[0], _record(fits[0])
    for rival in fits[1:]:
        record["against"] = {"model": rival.model, **_record(rival), **_advantage(fitted, rival)}
    # With --json the lines are not shown, and the notes go to standard error.
    notes = [*fitted.notes, *(f"Warning: {line}" for line in fitted.warnings)]
    return data.Shown(record, notes, [*_fit_lines(fitted), *_comparison_lines(fits)])


def _record(fitted: Any) -> dict[str, Any]:
    record = {key: getattr(fitted, key) for key in _FIELDS}
    record["intervals"] = {
        name: list(map(_finite, ends)) for name, ends in fitted.intervals.items()
    }
    record["derived"] = {name: _as_json(each) for name, each in fitted.derived.items()}
    record |= {"implied": fitted.implied, "programs": fitted.programs}
    if fitted.details.weights:
        from decisionbook.analysis.temporal_weights import as_records

        record["temporal_weights"] = as_records(fitted.temporal_weights())
    return record


def _advantage(fitted: Any, rival: Any) -> dict[str, float | None]:
    if fitted.test_nll_per_trial is None:
        return {"difference": None, "standard_error": None}
    return _as_json(fitted.advantage_over(rival))


def _as_json(numbers: Any) -> dict[str, float | None]:
    return {name: _finite(value) for name, value in numbers._asdict().items()}


def _finite(value: float) -> float | None:
    return value if isfinite(value) else None


def _fit_lines(fitted: Any) -> list[str]:
    rows = [
        (f"{r.parameter} {fitted.at_limit.get(r.parameter, '')}", r.value, r.low, r.high, r.unit)
        for r in fitted.table().itertuples()
    ]
    rows += [(name, d.value, d.low, d.high, "") for name, d in fitted.derived.items()]
    width = max(18, *(len(row[0]) for row in rows))
    lines = [
        f"{name:{width}} {value:9.4g} {unit:4} "
        + ("(fixed)" if low == high else f"(95% interval {low:.3g} to {high:.3g})")
        for name, value, low, high, unit in rows
    ]
    lines += [
        f"{name:{width}} {value:9.4g} {'' if name.startswith('gamma') else 's':4} (follows from tau_s)"
        for name, value in fitted.implied.items()
    ]
    held_out = fitted.test_nll_per_trial
    test = "" if held_out is None else f", held out {held_out:.4f}"
    score = f"Negative log-likelihood a trial: {fitted.nll_per_trial:.4f}{test}"
    return [*lines, score, f"BIC: {fitted.bic:.1f}", *_program_lines(fitted)]


def _program_lines(fitted: Any) -> list[str]:
    lines = []
    for label, program in fitted.programs.items():
        where = f" for {label}" if label else ""
        lines += ["", f"To run this circuit{where}, give --save, or:", program]
    return lines


def _comparison_lines(fits: list[Any]) -> list[str]:
    fitted, lines = fits[0], []
    for rival in fits[1:]:
        lines.append(f"Against {rival.model}: BIC {fitted.bic:.1f} to its {rival.bic:.1f}.")
        if fitted.test_nll_per_trial is not None:
            gain, error = fitted.advantage_over(rival)
            doubt = "" if abs(gain) > 2 * error else ", which could be chance"
            lines.append(
                f"On held-out trials {(fitted if gain > 0 else rival).model} is better by "
                f"{abs(gain):.4f} a trial, with a standard error of {error:.4f}{doubt}."
            )
    return lines
