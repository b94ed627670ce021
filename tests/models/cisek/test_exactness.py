"""A seed gives the same bits on any processor, so that a whole walk can be held tightly."""

import os
import platform
import subprocess
import sys

import pytest

SCRIPT = """
from hashlib import sha256
from decisionbook import cisek

for name in cisek.PRESETS:
    print(sha256(cisek.record(name).activity.tobytes()).hexdigest())
    print(sha256(cisek.walk(cisek.preset(name, dt=0.025), steps=50).to_csv().encode()).hexdigest())
"""
NARROW = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+prefer-128-bit"}


def digests(**settings):
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.check_output(command, env=os.environ | settings, text=True).split()


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="the other width is an x86 one")
def test_trials_and_walks_have_the_same_bits_at_another_vector_width(tmp_path):
    native = digests()
    assert len(set(native)) == 8
    assert digests(**NARROW, DECISIONBOOK_CACHE=str(tmp_path)) == native
