"""An output replaces only an earlier one of its own kind."""

import errno
import os
from pathlib import Path

import pytest

SIMULATE = "simulate wong-wang --trials 22 --out"
FIT = "fit trials.csv --model ddm"


@pytest.mark.parametrize(
    "line",
    [
        SIMULATE,
        "walk --out",
        f"{FIT} --out",
        f"{FIT} --report",
        "figure ww-fig2 --out",
        "figure ww-fig2 --data",
        "check --report",
    ],
)
def test_a_users_file_is_refused_before_the_work(command, line):
    Path("mine.svg").write_text("precious")
    assert "--force" in command(f"{line} mine.svg", status=2)
    assert [path.read_text() for path in Path().iterdir()] == ["precious"]


def unsupported(*_):
    raise OSError(errno.ENOTSUP, "Operation not supported")


@pytest.mark.parametrize("has_attributes", [True, False])
def test_an_output_is_ours_until_it_is_edited(command, monkeypatch, has_attributes):
    if not has_attributes:
        monkeypatch.setattr(os, "setxattr", unsupported, raising=False)
    table = Path("t.csv")
    table.touch()  # as mktemp leaves it
    command(f"{SIMULATE} t.csv")
    command(f"{SIMULATE} t.csv --seed 1")
    assert "not a table of a walk" in command("walk --out t.csv", status=2)
    edited = table.read_text().replace("0.512", "0.513")
    table.write_text(edited)
    command(f"{SIMULATE} t.csv", status=2)
    assert table.read_text() == edited
    command(f"{SIMULATE} t.csv --force")
    command(f"{SIMULATE} t.csv")


@pytest.mark.parametrize("inputs", ["data/t.csv", "data", "other.csv --test data/t.csv"])
def test_not_even_force_replaces_an_input(command, inputs):
    Path("data").mkdir()
    command(f"{SIMULATE} data/t.csv")
    os.link("data/t.csv", "link.csv")
    assert "overwrite the input" in command(f"fit {inputs} --out link.csv --force", status=2)


def test_a_fit_into_the_folder_that_it_reads_can_be_run_again(command):
    Path("data").mkdir()
    command("simulate wong-wang --trials 220 --out data/t.csv")
    line = "fit data --model ddm --out data/fits.csv --report data/fit.html --json"
    assert command(line) == command(line)
