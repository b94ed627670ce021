"""The `decisionbook` command. Each subcommand imports what it needs only when it runs."""

import atexit
import gc
import io
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from decisionbook.cli.book import build, copy, lab
from decisionbook.cli.check import check
from decisionbook.cli.data import describe
from decisionbook.cli.figure import figure
from decisionbook.cli.fit import fit
from decisionbook.cli.mark import mark
from decisionbook.cli.models import fixed_points, simulate
from decisionbook.cli.study import study
from decisionbook.cli.walk import walk
from decisionbook.errors import BuildError, InputError


@click.group(
    commands=[
        *(build, figure, check, study, copy, lab, mark),
        *(simulate, fixed_points, walk, describe, fit),
    ],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(package_name="decisionbook")
def decisionbook() -> None:
    """Models of how cortex decides: build or check the book, run its models, or fit your own data."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0 on success, 2 on bad input, 1 on a failed build or check, 130 if interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name need not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # as in `execution`
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as for Ctrl-C
    collecting = gc.get_threshold()
    # Looking for garbage among the libraries' objects is a third of a short command's time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    status = 0
    try:
        # On Windows Click would expand ~, * and $ in every argument, and so in expressions too.
        options: dict[str, Any] = {"standalone_mode": False, "windows_expand_args": False}
        status = decisionbook.main(arguments, "decisionbook", **options)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        _fail(" ".join(error.format_message().split()), 2)
    except (InputError, OSError) as error:
        _fail(" ".join(str(error).split()), 2)
    except MemoryError:
        _fail("there is not enough memory for this; ask for less at a time", 2)
    except BuildError as error:
        _fail(str(error), 1)
    except click.Abort:
        _fail("interrupted; existing files are unchanged", 130)
    finally:
        signal.signal(signal.SIGTERM, usual)
        gc.set_threshold(*collecting)
    sys.exit(status or 0)


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"decisionbook: {message}", err=True)
    sys.exit(status)
