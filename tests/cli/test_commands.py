import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from decisionbook import wong_wang

SIMULATE = "simulate wong-wang --trials 10 --out kept.csv --force"


def test_simulate_writes_what_the_function_returns(command):
    options = "--seed 2 --preset wong2006 --coherence -0.1,0.2 --set sigma=0.01 --set timeout=0.5"
    printed = command(f"simulate wong-wang --trials 101 --out t.csv {options}")
    expected = wong_wang.simulate(
        wong_wang.preset("wong2006", sigma=0.01),
        trials=101,
        seed=2,
        coherence=[-0.1, 0.2],
        task=wong_wang.ReactionTime(timeout=0.5),
    )
    pd.testing.assert_frame_equal(pd.read_csv("t.csv"), expected.astype(float))
    assert f"({expected['choice'].isna().sum()} undecided)" in printed


def test_a_duration_selects_the_fixed_duration_task(command):
    command("simulate wong-wang --trials 5 --out t.csv --set duration=0.2")
    assert list(pd.read_csv("t.csv")) == ["coherence", "choice", "correct"]


def test_fixed_points(command):
    points = json.loads(command("fixed-points --preset wong2006 --coherence 0 --mu0 0 --json"))
    assert [list(point) for point in points] == 5 * [["s1", "s2", "stable", "eigenvalues"]]
    assert [point["stable"] for point in points] == [True, False, True, False, True]
    assert command("fixed-points").count("attractor") == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{SIMULATE} --set sigm=1", "did you mean 'sigma'"),
        (f"{SIMULATE} --set sigma=nan", "sigma must be a finite number"),
        (f"{SIMULATE} --set sigma=much", "sigma must be a valid number"),
        (f"{SIMULATE} --set sigma=0.01 --set sigma=0.02", "two values"),
        (f"{SIMULATE} --set sigma", "NAME=VALUE"),
        (f"{SIMULATE} --set tau_s=-0.1", "tau_s must be above 0 s"),
        (f"{SIMULATE} --set tau_s=60", "tau_s must be at most 5 s"),
        (f"{SIMULATE} --set dt=0.005", "at most 0.001 s"),
        (f"{SIMULATE} --set threshold=1", "above the resting rate"),
        (f"{SIMULATE} --set timeout=1 --set delay=1", "not both"),
        (f"{SIMULATE} --coherence 51.2", "for 51.2% give 0.512"),
        (f"{SIMULATE} --coherence nan", "fraction from -1 to 1"),
        (f"{SIMULATE} --coherence 5%", "takes fractions"),
        (f"{SIMULATE} --preset wong", "unknown preset"),
        (f"{SIMULATE} --trials 0", "trials must be"),
        (f"{SIMULATE} --trials many", "--trials"),
        *(
            (f"simulate {model} --trials 100000000 --out kept.csv --force", "at most 2,000,000")
            for model in ("wang", "sharma", "mante-rnn", "cisek", "saxe", "tokens")
        ),
        ("simulate tokens --out kept.csv --force --backend reference", "has no backend"),
        (f"{SIMULATE} --seed -1", "seed must be"),
        (f"{SIMULATE} --jobs 0", "jobs must be"),
        (f"{SIMULATE} --out absent/t.csv", "no folder absent"),
        (f"{SIMULATE} --out .", "is a folder"),
        ("simulate wongwang --out kept.csv --force", "did you mean 'wong-wang'"),
        ("fixed-points --coherence 51.2", "give 0.512"),
        ("fixed-points --mu0 3 --set mu0=4", "not with both"),
        ("fixed-points --mu0 -3", "mu0 must be at least 0 Hz"),
        ("simulate cisek --out kept.csv --force --coherence 0.1", "has no coherence"),
        ("simulate sharma --out kept.csv --force --set eval_points=cube", "eval_points must be"),
        ("walk --out kept.csv --force --step-size -1", "step_size must be above 0"),
        ("build --set seed=1", "name it with --only"),
        ("build --only wong-wang --set sigm=1", "did you mean"),
        ("build --only your-data --set sigma=1", "unknown notebook parameter"),
        ("copy .", "is in use"),
        ("build --only nothing", "unknown chapter"),
        ("build --out kept.csv", "cannot build in"),
        ("build --profile huge", "--profile"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(command, line, message):
    Path("kept.csv").write_text("precious")
    assert message in command(line, status=2)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"kept.csv": "precious"}


def test_the_command_starts_without_heavy_imports():
    program = "import sys, decisionbook.cli; print({'numpy', 'pandas', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


def test_walk_writes_a_row_a_simulation(command):
    assert "0 numerical blow-ups" in command("walk --steps 12 --seed 1 --out w.csv")
    table = pd.read_csv("w.csv")
    assert table.shape == (12, 13)
    assert table["success"].tolist() == (table["performance"] > 0.1).tolist()
