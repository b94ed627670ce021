import json
import os
import re
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pandas as pd
import pytest

from decisionbook.chapters.your_data.subjects import TRUTHS, subject
from decisionbook.cli import main


@pytest.fixture
def trials(command):
    command("simulate wong-wang --preset wong2006 --trials 660 --set timeout=1 --out t.csv")
    table = pd.read_csv("t.csv").assign(subject=330 * ["a", "<b>"])
    table.to_csv("t.csv", index=False)
    return table


def test_fit_scores_a_test_file_and_writes_a_report(command, trials):
    found = json.loads(
        command("fit t.csv --model ddm --test t.csv --report r.html --by-subject --json")
    )["a"]
    assert found["test_nll_per_trial"] == pytest.approx(found["nll_per_trial"])
    assert "subject &lt;b&gt;" in Path("r.html").read_text(encoding="utf-8")


def test_a_report_never_replaces_the_trials(command, trials):
    assert "overwrite" in command("fit t.csv --report t.csv", status=2)
    assert "not a file" in command("fit absent.csv", status=2)
    assert "would overwrite the input" in command("fit t.csv --out t.csv", status=2)


@pytest.fixture
def groups(command):
    """Two subjects with a side bias, and one with too few trials."""
    table = subject("ddm", TRUTHS["ddm"] | {"bias": 0.5}, 608, 0)
    names = 300 * ["=1+1"] + 300 * ["b"] + 8 * ["few"]
    table.assign(subject=names, drug=304 * ["off", "on"]).to_csv("g.csv", index=False)


def test_groups_go_into_one_table_past_one_that_fails(command, groups):
    line = "fit g.csv --model ddm --by subject --bias --vary bound=drug --out o.csv --json"
    found, table = json.loads(command(line)), pd.read_csv("o.csv", index_col="subject")
    assert (found["few"], found["b"]["warnings"]) == (None, [])
    assert list(table.index) == ["'=1+1", "b", "few"]
    assert table.loc["b", "bound[on]"] == pytest.approx(found["b"]["parameters"]["bound[on]"])
    assert table.loc["b", "bias_low"] > 0
    assert "at least 20" in table.loc["few", "error"]


def test_a_misfit_is_told_on_the_terminal_in_the_json_and_on_the_page(command, groups):
    line = "fit g.csv --model ddm --subject b"
    (warning,) = (w for w in json.loads(command(f"{line} --json"))["warnings"] if "sides" in w)
    assert f"Warning: {warning}" in command(f"{line} --report r.html")
    assert warning in Path("r.html").read_text(encoding="utf-8")


def test_two_models_are_compared_each_with_its_own_parameters(command, groups):
    line = "fit g.csv --pool --rt-column none --model ddm --against wong-wang --test g.csv --json"
    found = json.loads(command(f"{line} --vary drift=drug --vary coherence_gain=drug"))
    rival = found["against"]
    assert list(found["parameters"]) == ["drift[off]", "drift[on]"]
    assert list(rival["parameters"]) == ["coherence_gain[off]", "coherence_gain[on]"]
    gain = rival["test_nll_per_trial"] - found["test_nll_per_trial"]
    assert rival["difference"] == pytest.approx(gain)
    assert rival["standard_error"] > 0
    assert "drfit" in command(f"{line} --vary drfit=drug", status=2)
    assert "PARAMETER=COLUMN" in command(f"{line} --vary drift", status=2)


def test_a_table_that_cannot_be_replaced_costs_no_fit_and_changes_no_file(
    command, trials, monkeypatch, capsys
):
    usual = Path.replace

    def locked(draft, target):
        if target.name == "fits.csv":
            raise PermissionError
        return usual(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(SystemExit, match="2"):
        main(
            ["fit", "t.csv", "--pool", "--model", "ddm", "--out", "fits.csv", "--report", "r.html"]
        )
    printed = capsys.readouterr()
    assert "BIC" in printed.out and "the new one is fits-2.csv" in printed.err
    assert len(pd.read_csv("fits-2.csv")) == 1 and not Path("r.html").exists()


def test_on_windows_files_are_expanded_and_expressions_are_not(
    command, trials, monkeypatch, capsys
):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    monkeypatch.setenv("USERPROFILE", str(Path.cwd()))
    trials.assign(root=False).to_csv("t.csv", index=False)
    monkeypatch.setattr(sys, "argv", ["decisionbook", "describe", "~/t*.csv", "--where", "~root"])
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    with pytest.raises(SystemExit, match="0"):
        main()
    assert "660" in capsys.readouterr().out


def test_a_comma_in_a_label_stays_in_its_column(command):
    table = subject("ddm", TRUTHS["ddm"], 200, 0).drop(columns="rt")
    table.assign(drug=100 * ["saline, low", "a"], day=100 * ["1,2"] + 100 * ["3"]).to_csv("g.csv")
    command("fit g.csv --model ddm --by drug --by day --out o.csv")
    assert pd.read_csv("o.csv")[["drug", "day"]].to_numpy().tolist() == [
        [drug, day] for day in ("1,2", "3") for drug in ("saline, low", "a")
    ]


CASES = Path(__file__).parents[1] / "fitting" / "cases"


@pytest.fixture
def cases(command):
    shutil.copytree(CASES, ".", dirs_exist_ok=True)


def test_subjects_are_fitted_apart_or_pooled_on_purpose(command, cases):
    line = "fit three-subjects.csv --model ddm"
    assert re.search("--by-subject.*--pool", command(line, status=2))
    apart = json.loads(command(f"{line} --by-subject --json")).values()
    assert [each["parameters"]["drift"] for each in apart] == pytest.approx(3 * [10.5], abs=0.3)
    assert "BIC" in command(f"{line} --pool")


def test_a_held_out_file_shares_the_units_of_the_fitted_one(command, cases):
    flags = "--model ddm --coherence-column tilt --coherence-unit scaled"
    found = json.loads(command(f"fit tilt-fitted.csv {flags} --test tilt-held-out.csv --json"))
    assert found["test_nll_per_trial"] == pytest.approx(0.894, abs=0.001)


def test_a_group_has_another_name_than_any_result(command):
    table = subject("ddm", TRUTHS["ddm"], 200, 0).drop(columns="rt")
    table.assign(model=100 * ["a", "b"], drift="x").to_csv("g.csv", index=False)
    command("fit g.csv --model ddm --by model --by drift --out o.csv")
    assert list(pd.read_csv("o.csv"))[:4] == ["by_model", "by_drift", "model", "drift"]


def test_a_bound_is_shown_as_one(command):
    subject("ddm", TRUTHS["ddm"] | {"drift": -1}, 900, 0).to_csv("g.csv", index=False)
    line = "fit g.csv --model ddm --trust"
    assert "drift at most" in command(f"{line} --out o.csv")
    assert pd.read_csv("o.csv").loc[0, "drift_is"] == "at most"
    assert json.loads(command(f"{line} --json"))["at_limit"] == {"drift": "at most"}


def test_the_advice_on_a_column_of_durations_works(command):
    table = subject("ddm", {"drift": 8}, 600, 0, timed=False)
    table.assign(stim_duration=300 * [250, 1000]).to_csv("g.csv", index=False)
    flags = re.findall(r'--\w+ "[^"]+"', command("fit g.csv --model ddm", status=2))
    assert "each trial's duration" in command(f"fit g.csv --model ddm {' '.join(flags)}")


def test_a_saved_fit_is_simulated(command, groups):
    line = "fit g.csv --model ddm --subject b --bias --vary bound=drug --save fit.json"
    command(line)
    assert "'drug off', 'drug on'" in command("simulate fit.json --out s.csv", status=2)
    command("simulate fit.json --condition on --coherence 0 --trials 500 --out s.csv")
    assert (pd.read_csv("s.csv")["choice"] == 1).mean() > 0.65
    assert "overwrite" in command("simulate fit.json --out fit.json --force", status=2)
    assert "no saved fit" in command("simulate g.csv --out s.csv", status=2)
    assert "cannot read" in command("simulate absent.json --out s.csv", status=2)
    assert "one fit" in command("fit g.csv --by-subject --save fit.json", status=2)
    assert "belongs to the circuit" in command(f"{line} --any-regime", status=2)


def test_the_printed_command_runs_the_circuit(command, trials):
    values = "mu0=8 coherence_gain=4 sigma=0.04 tau_s=0.07 threshold=20 urgency=30 bias=0.1"
    fixed = " --fix ".join(f"{values} non_decision_time=0.3 non_decision_sd=0.05".split())
    printed = command(f"fit t.csv --pool --fix {fixed} --save fit.json").splitlines()[-1]
    command(f"{printed.removeprefix('decisionbook ')} --trials 11000")
    command("simulate fit.json --set timeout=4 --trials 11000 --out saved.csv")
    tables = [pd.read_csv(name).query("rt < 1") for name in ("simulated.csv", "saved.csv")]
    assert tables[0].mean().to_dict() == pytest.approx(tables[1].mean().to_dict(), abs=0.03)
