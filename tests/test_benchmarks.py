"""Each benchmark runs, and the peers in JAX are the same models. Speeds are never asserted."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jax
import numpy as np
import pytest
from scipy.stats import ks_2samp

from benchmarks import peers
from decisionbook import cisek, wong_wang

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


@pytest.mark.audit
def test_a_readers_wait_is_measured_against_a_revision():
    line = "-m benchmarks.waiting cisek --against HEAD --profile quick"
    printed = subprocess.check_output([sys.executable, *line.split()], cwd=ROOT, text=True)
    ratios = dict(re.findall(r"cisek, (.+) \(.*, ([\d.]+) times HEAD's", printed))
    assert {"first run", "rerun, CPU time", "rerun, slowest cell", "rerun, peak memory"} < {*ratios}


@pytest.mark.slow
def test_the_wong_wang_peer_ends_where_our_trials_do():
    p, task = wong_wang.preset("ayers2008"), wong_wang.FixedDuration(duration=0.3)
    theirs = peers.wong_wang_trials(p, 0.064, task.duration, 2000)(jax.random.key(0))
    ours = wong_wang.record(p, task=task, coherence=0.064, trials=2000).gating[:, -1]
    assert ks_2samp(np.asarray(theirs), ours).pvalue.min() > 0.01


@pytest.mark.slow
def test_the_cisek_peer_ends_where_the_reference_does_without_noise():
    p = cisek.preset("reconstructed", eta=0, eta_pfc=0, kernel_jitter=0, weight_jitter=0)
    (theirs,) = peers.cisek_trials(p, cisek.TASKS["two-target"], 1)(jax.random.key(0))
    ours = cisek.record(p, backend="reference").activity[-1]
    assert ours[-1].max() > 1  # it has reached
    np.testing.assert_allclose(theirs, ours, atol=1e-3)
