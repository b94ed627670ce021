"""Commands that run a model."""

import json
from pathlib import Path
from typing import Any

import click

import decisionbook
from decisionbook.cli import options
from decisionbook.errors import InputError
from decisionbook.runtime.outputs import Output, check_outputs


@click.command()
@click.argument("model")
@click.option("--trials", default=1000, help="Rows, spread evenly over the conditions.")
@options.seed
@options.out
@options.force
@click.option("--preset", help="A named parameter set.  [default: book, the chapter's]")
@click.option(
    "--coherence", metavar="C,C", callback=options.parse_coherences, help="Signed fractions."
)
@click.option("--condition", metavar="LEVEL", help="Of a saved fit in which a parameter varies.")
@click.option("--backend", type=click.Choice(["fast", "reference"]), help="[default: fast]")
@options.changes
@options.workers
def simulate(model: str, out: Path, force: bool, **settings: Any) -> None:
    """Write a table of simulated trials.

    MODEL: wong-wang, wang, sharma, mante-rnn, cisek, saxe, tokens, ddm or gddm; or the file of a
    saved fit.
    """
    from decisionbook.models import stream
    from decisionbook.trials.table import write_table

    given = {name: value for name, value in settings.items() if value is not None}
    undecided = []

    def counted(part: Any) -> Any:
        undecided.append(part["choice"].isna().sum())
        return part

    output = Output(out, "a table of simulated trials", force)
    named = _model_or_fit(model, output)
    with output.writing():
        write_table(map(counted, stream(named, **given)), out)
    options.report_written(out, f"{given['trials']:,} trials", f"{sum(undecided):,} undecided")


def _model_or_fit(name: str, output: Output) -> Any:
    from decisionbook.models import model_names

    file = options.PATH.convert(name, None, None)
    if name in model_names() or not (file.is_file() or file.suffix):
        return name
    check_outputs([output], [file])
    return decisionbook.load_fit(file)


@click.command("fixed-points")
@click.option("--preset", default="book", help="book, printed, or another preset of wong-wang.")
@click.option("--coherence", default=0.0, help="A signed fraction.")
@click.option("--mu0", type=float, help="Stimulus rate in Hz; 0 is rest.  [default: the preset's]")
@options.changes
@options.as_json
def fixed_points(
    preset: str, coherence: float, mu0: float | None, changes: dict[str, str], as_json: bool
) -> None:
    """List the Wong-Wang circuit's fixed points."""
    if mu0 is not None and "mu0" in changes:
        raise InputError("give mu0 with --mu0 or with --set, not with both")
    parameters = decisionbook.wong_wang.preset(preset, **changes)
    plane = decisionbook.wong_wang.PhasePlane(parameters, coherence=coherence, mu0=mu0)
    points = plane.fixed_points()
    if as_json:
        keys = ("s1", "s2", "stable", "eigenvalues")
        click.echo(json.dumps([{key: getattr(point, key) for key in keys} for point in points]))
        return
    click.echo("     S1       S2  r1 (Hz)  r2 (Hz)  kind       eigenvalues (1/s)")
    for point in points:
        (r1, r2), (low, high) = plane.rates(point.state), point.eigenvalues
        place = f"{point.s1:7.5f}  {point.s2:7.5f}  {r1:7.2f}  {r2:7.2f}"
        click.echo(f"{place}  {point.kind:9}  {low:.4g}, {high:.4g}")
