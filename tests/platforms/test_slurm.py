"""The manual's script, on a SLURM of one node that listens on the loopback alone."""

import getpass
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

ROOT = Path(__file__).parents[2]
PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "sinfo")
pytestmark = [
    pytest.mark.audit,
    pytest.mark.skipif(
        not all(shutil.which(name, path=PATH) for name in PROGRAMS), reason="needs SLURM and MUNGE"
    ),
]
CONFIGURATION = """
ClusterName=one
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={home}/munge
StateSaveLocation={home}
SlurmdSpoolDir={home}
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=all Nodes=ALL Default=YES
"""


def free_port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        return ours.getsockname()[1]


def wait_until(is_ready):
    for _ in range(120):
        if is_ready():
            return
        time.sleep(0.5)
    pytest.fail("SLURM did not start")


@pytest.fixture(scope="module")
def slurm():
    """The environment in which its commands find it."""
    with TemporaryDirectory() as folder, ExitStack() as running:
        home = Path(folder)
        host, ports = socket.gethostname().partition(".")[0], (free_port(), free_port())
        text = CONFIGURATION.format(host=host, ports=ports, user=getpass.getuser(), home=home)
        (home / "slurm.conf").write_text(text)
        (home / "key").write_bytes(os.urandom(128))
        (home / "key").chmod(0o600)
        environment = os.environ | {"SLURM_CONF": str(home / "slurm.conf"), "PATH": PATH}

        def start(*command):
            daemon = running.enter_context(subprocess.Popen(command, env=environment))
            running.callback(daemon.terminate)

        def is_idle():
            return b"idle" in subprocess.run("sinfo", env=environment, capture_output=True).stdout

        files = {"socket": "munge", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        start("munged", "-F", "--force", *(f"--{k}={home / name}" for k, name in files.items()))
        wait_until((home / "munge").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(is_idle)
        yield environment


def submit(environment, folder, *edits):
    """The job's exit status, and its output."""
    manual = (ROOT / "docs" / "cluster.md").read_text(encoding="utf-8")
    script = re.search(r"```sh\n(#!.*?)```", manual, re.S)[1]
    here = (
        ("--ntasks=32", "--ntasks=2"),
        ("$(hostname):8786", f"127.0.0.1:{free_port()}"),
        (".venv", sys.prefix),
        ("$HOME", str(folder)),
        ("cisek-walks", "wang-recurrence"),
    )
    for old, new in (*here, *edits):
        assert old in script
        script = script.replace(old, new)
    (folder / "job.sh").write_text(script)
    command = ["sbatch", "--wait", "--output", "job.log", "job.sh"]
    status = subprocess.run(command, cwd=folder, env=environment, timeout=900).returncode
    return status, (folder / "job.log").read_text()


def test_the_manuals_script_verifies_a_study(slurm, tmp_path):
    status, log = submit(slurm, tmp_path)
    assert status == 0, log
    assert re.search(r"wang-recurrence .* verified", log)
    assert len(set(re.findall(r"Start worker at: +(tls://\S+)", log))) == 2
    assert not list(tmp_path.glob(".dask-keys*"))


def test_it_gives_up_on_workers_that_never_come(slurm, tmp_path):
    status, log = submit(slurm, tmp_path, ("srun dask", "srun -n 1 dask"), ("=300", "=20"))
    assert status == 1
    assert "workers arrived after 20" in log
    assert "wang-recurrence" not in log
