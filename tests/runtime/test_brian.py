import os
import signal
import subprocess
import sys
import time

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="process groups")]
ENDLESS = """
import sys
from pathlib import Path
from decisionbook.runtime.brian import brian2, running
folder, target = sys.argv[1:]
try:
    with running(folder if target == "c++" else None, 1) as finish:
        network = brian2.Network(brian2.NeuronGroup(100, "dv/dt = -v / second : 1", method="euler"))
        if target == "numpy":
            started = brian2.NetworkOperation(lambda: Path(folder, "started").touch())
            network.add(started)
        network.run(1e8 * brian2.second)
        finish()
except KeyboardInterrupt:
    sys.exit(130)
"""
IN_A_THREAD = """
from concurrent.futures import ThreadPoolExecutor
from decisionbook import wong_wang
run = lambda _: wong_wang.simulate(trials=1, coherence=1, backend="reference", seed=1)
first, second = ThreadPoolExecutor(2).map(run, range(2))
assert first.equals(second) and first.choice[0] == 1
"""
BESIDE_A_READERS_NETWORK = """
import sys
from decisionbook import wang, wong_wang
task = wong_wang.FixedDuration(duration=0.01)
own = lambda: wong_wang.record(trials=1, task=task, equations=wong_wang.EQUATIONS).rates
hook = sys.excepthook = lambda *error: sys.__excepthook__(*error)
before = own()
assert sys.excepthook is hook

import brian2
brian2.set_device("cpp_standalone", directory=sys.argv[1], with_output=False)
brian2.defaultclock.dt = 0.5 * brian2.ms
device = brian2.get_device()
cells = brian2.NeuronGroup(1, "dv/dt = 1 / second : 1", method="euler", name="cells")
cells.v = 3
assert (own() == before).all()
wang.simulate(wang.preset(neurons=100, settle=0.05), trials=1, task=task, backend="reference")
assert brian2.get_device() is device and sys.excepthook is hook
brian2.Network(cells).run(brian2.second)
assert abs(cells.v[0] - 4) < 1e-9 and brian2.defaultclock.dt == 0.5 * brian2.ms
"""


def need_a_compiler():
    from decisionbook.runtime.brian import workshop

    with workshop() as folder:
        if folder is None:
            pytest.skip("no compiler")


def test_a_readers_device_network_and_excepthook_are_left_as_they_were(tmp_path):
    need_a_compiler()
    subprocess.run([sys.executable, "-c", BESIDE_A_READERS_NETWORK, tmp_path], check=True)


@pytest.mark.parametrize(
    ("target", "sign"),
    [("numpy", "started"), ("c++", "**/*.o"), ("c++", "results/stdout.txt")],
    ids=["numpy", "compiling", "c++"],
)
def test_ctrl_c_is_never_taken_for_the_end_of_a_trial(tmp_path, target, sign):
    if target == "c++":
        need_a_compiler()
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS, tmp_path, target],
        start_new_session=True,
    ) as process:
        while process.poll() is None and not any(tmp_path.glob(sign)):
            time.sleep(0.05)
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    assert process.returncode == 130


def test_the_first_use_may_be_from_threads():
    subprocess.run([sys.executable, "-c", IN_A_THREAD], check=True)
