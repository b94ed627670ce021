"""Each refusal's advice is followed as it is printed, in Python and on the command line."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from decisionbook import InputError, describe, read_trials
from tests.cli.conftest import command  # noqa: F401

_FLAG = re.compile(r'--[a-z-]+ (?:"[^"]*"|none|-?\d[\d.]*)')
_KEYWORD = re.compile(r'(?<![\w"])\w+=(?:"[^"]*"|\{[^}]*\}|-?\d[\d.]*)')


def hits(lab):
    return ((lab["coh"] > 0) == lab["choice"]).astype(int)


def unsigned(lab):
    return lab.assign(coh=lab["coh"].abs(), stimulus=1 * (lab["coh"] > 0))


def with_more(lab, **cells):
    """Thirty further rows, of errors."""
    more = lab[:30].assign(choice=1 * (lab["coh"][:30] < 0))
    return pd.concat([more.assign(**cells), lab], ignore_index=True)


FAULTS = {
    "a flag for practice": lambda t: with_more(t.assign(is_practice=False), is_practice=True),
    "a label for practice": lambda t: with_more(
        t.assign(**{"Block Type": "main"}), **{"Block Type": "Practice 1"}
    ),
    "a loop for practice": lambda t: with_more(t, **{"practice.thisN": np.arange(30)}),
    "excluded": lambda t: with_more(t.assign(exclude=0), exclude=1),
    "not included": lambda t: with_more(t.assign(include="yes"), include="no"),
    "a reason": lambda t: with_more(t, exclusion_reason="blink"),
    "a deadline": lambda t: with_more(t, rt=2.5),
    "a deadline that is overshot": lambda t: with_more(t, rt=2.5 + np.arange(30) % 17 / 1000),
    "a deadline with guesses": lambda t: with_more(t, rt=2.5, choice=1),
    "a deadline in ms": lambda t: with_more(t.assign(rt=1000 * t["rt"]), rt=2500),
    "a code that is a choice too": lambda t: with_more(t, rt=1),
    "a code that is a level too": lambda t: with_more(t.assign(coh=100 * t["coh"]), rt=5),
    "a code": lambda t: with_more(t, rt=999),
    "a code among fractions": lambda t: with_more(t, coh=77),
    "an answer key": lambda t: t.assign(
        response=1 * (t["coh"] > 0), said=t["choice"].map({0: "l", 1: "r"})
    ).drop(columns="choice"),
    "reversed keys": lambda t: t.assign(choice=1 - t["choice"]),
    "reversed against a stimulus": lambda t: unsigned(t).assign(choice=1 - t["choice"]),
    "errors for accuracy": lambda t: t.assign(correct=1 - hits(t)),
    "errors as truths": lambda t: t.assign(correct=hits(t) == 0),
    "errors as words": lambda t: t.assign(correct=hits(t).map({0: "Yes", 1: "No"})),
    "a midpoint": lambda t: unsigned(t).assign(coh=50 + 50 * t["coh"]),
    "a clock": lambda t: t.assign(onset=5 * t.index, rt=5 * t.index + t["rt"]),
    "signed times": lambda t: t.assign(rt=t["rt"].mask(t.index % 3 == 0, -t["rt"])),
    "a wrong unit in the name": lambda t: t.rename(columns={"rt": "RT (ms)"}),
    "natural logarithms": lambda t: (
        unsigned(t).eval("coh = log(coh)").rename(columns={"coh": "ln.coh"})
    ),
    "logarithms": lambda t: t.assign(coh=np.log10(t["coh"].abs()), correct=hits(t)),
}


def assert_same(found, expected):
    assert found["trials"] == expected["trials"]
    assert found["levels"] == [pytest.approx(level) for level in expected["levels"]]


@pytest.mark.parametrize("fault", FAULTS)
def test_on_the_command_line(command, observer, fault):  # noqa: F811
    FAULTS[fault](observer()).to_csv("t.csv", index=False)
    advice = command("describe t.csv", status=2).partition("; ")[2]
    flags = [flag for flag in _FLAG.findall(advice) if "rt-column" not in flag]
    assert "`" not in advice
    found = json.loads(command(f"describe t.csv --json {flags[0]}"))
    assert_same(found, describe(read_trials(observer())))


@pytest.mark.parametrize("fault", FAULTS)
def test_in_python(observer, fault):
    lab = FAULTS[fault](observer())
    with pytest.raises(InputError) as refusal:
        read_trials(lab)
    assert "--" not in str(refusal.value)
    keyword = _KEYWORD.search(str(refusal.value).partition("; ")[2])[0]
    found = describe(read_trials(lab, **eval(f"dict({keyword})")))
    assert_same(found, describe(read_trials(observer())))


@pytest.mark.parametrize(
    "more",
    [
        {"subject": "Prakash"},
        {"phase": 120 * ["pre-training", "post-training"]},
        {"training_day": 120 * [1, 2]},
        {"practice": 1},
    ],
)
def test_what_marks_no_rows_is_not_refused(observer, more):
    assert not read_trials(observer().assign(**more)).attrs["warnings"]


def test_practice_may_be_kept_apart(observer):
    lab = observer().assign(phase=120 * ["practice", "main"])
    assert len(read_trials(lab, keep=["phase"])) == 240


def test_a_stray_time_is_left_out_and_counted(observer):
    lab = observer()
    lab.loc[7, "rt"] = 300
    read = read_trials(lab)
    pd.testing.assert_frame_equal(read, read_trials(lab.drop(index=7)))
    assert read.attrs["dropped"] == {"a time far beyond all the rest": 1}
    assert read_trials(lab, trust=True)["rt"].max() == 300
