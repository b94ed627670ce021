"""Each benchmark runs. Speeds are never asserted."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from decisionbook import wong_wang

ROOT = Path(__file__).parents[1]
NAMES = sorted(
    p.stem for p in ROOT.glob("benchmarks/*.py") if "\ndef compare(" in p.read_text("utf-8")
)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("g++"), reason="Brian2's peers need a C++ compiler")
@pytest.mark.parametrize("name", NAMES)
def test_a_benchmark_prints_a_ratio(name, tmp_path):
    monkey = wong_wang.simulate("wong2006", trials=220).assign(monkey=1)
    monkey.to_csv(tmp_path / "monkey.csv", index=False)
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks", name, "--tiny"],
        cwd=ROOT,
        env=os.environ | {"ROITMAN": str(tmp_path / "monkey.csv"), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert re.search(r": \d+\.\d times ", done.stdout)
