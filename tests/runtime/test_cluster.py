import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

from decisionbook import InputError, cisek, cluster, wang, wong_wang
from decisionbook.runtime import cluster as cluster_module
from decisionbook.runtime.cache import cache_folder
from decisionbook.runtime.parallel import parallel_map

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow
ON_LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def workers():
    with distributed.LocalCluster(n_workers=2, **ON_LOOPBACK) as local:
        yield local


@pytest.mark.parametrize(
    "work",
    [
        lambda: wong_wang.simulate(trials=5000, seed=1),
        lambda: wang.simulate(trials=4, coherence=0.512, seed=1),
        lambda: cisek.simulate(trials=130, seed=1),
    ],
    ids=["wong-wang", "wang", "cisek"],
)
def test_a_cluster_gives_the_local_results(workers, work, monkeypatch):
    local = work()
    monkeypatch.setattr("decisionbook.runtime.parallel.Parallel", None)  # so it cannot run here
    with cluster(workers.scheduler_address):
        pd.testing.assert_frame_equal(work(), local)


def test_workers_use_the_cache_of_the_client_and_not_their_own(workers, tmp_path, monkeypatch):
    monkeypatch.setenv("DECISIONBOOK_CACHE", str(tmp_path / "empty"))
    with cluster(workers.scheduler_address):
        assert set(parallel_map(lambda _: cache_folder(), range(4))) == {tmp_path / "empty"}


def test_workers_with_other_source_are_refused_whenever_they_join(workers, monkeypatch):
    with cluster(workers.scheduler_address):
        monkeypatch.setattr(cluster_module, "_VERSION", "edited")
        with pytest.raises(InputError, match="other decisionbook source"):
            list(parallel_map(abs, [1]))
    with pytest.raises(InputError, match="restart the workers"), cluster(workers.scheduler_address):
        pass


def test_walks_survive_a_worker_that_ends_midway(workers, tmp_path, monkeypatch):
    def one(seed):
        time.sleep(0.2)
        return distributed.get_worker().address, cisek.walk(steps=20, seed=seed)

    found = []
    with cluster(workers.scheduler_address):
        for result in parallel_map(one, range(16)):
            found.append(result)
            if len(found) == 3:
                workers.workers[0].process.process.kill()
                lost = workers.workers[0].worker_address
    assert lost not in workers.scheduler_info["workers"]
    monkeypatch.setenv("DECISIONBOOK_CACHE", str(tmp_path))  # so that they are made anew
    for seed, (_, table) in enumerate(found):
        pd.testing.assert_frame_equal(table, cisek.walk(steps=20, seed=seed))


def test_a_worker_of_another_version_unpacks_no_code():
    assert cluster_module.version().startswith(sys.implementation.cache_tag)
    with pytest.raises(InputError, match="another Python"):
        cluster_module._on_worker("other", cache_folder(), "session", b"no pickle")


def test_workers_that_cannot_load_the_package_are_refused(workers, monkeypatch):
    monkeypatch.setattr(cluster_module, "version", lambda: __import__("not_installed"))
    with pytest.raises(InputError, match="cannot load"), cluster(workers.scheduler_address):
        pass


def test_the_works_own_errors_pass(workers):
    def impatient(_):
        raise TimeoutError("of the work")

    with cluster(workers.scheduler_address), pytest.raises(TimeoutError, match="of the work"):
        list(parallel_map(impatient, [1]))


@pytest.mark.parametrize(
    ("failures", "loss", "words"),
    [(3, "worker", "none came back"), (0, "worker", "died"), (3, "scheduler", "contact")],
)
def test_a_cluster_that_is_lost_midway_gets_one_line(monkeypatch, failures, loss, words):
    def items():
        yield 2
        time.sleep(0.5)
        if loss == "scheduler":
            local.sync(local.scheduler.close)
        else:
            address = local.workers[0].address
            local.sync(local.scheduler.remove_worker, address, stimulus_id="lost")

    monkeypatch.setattr(cluster_module, "GRACE", 0.5)
    options = {
        "processes": False,
        "protocol": "tcp",
        "scheduler_kwargs": {"allowed_failures": failures},
    }
    with (
        distributed.LocalCluster(n_workers=1, **ON_LOOPBACK, **options) as local,
        cluster(local.scheduler_address),
        pytest.raises(InputError, match=words) as raised,
    ):
        list(parallel_map(time.sleep, items()))
    assert "\n" not in str(raised.value)


AS_THE_JOB = """
import os, stat, subprocess, sys
from pathlib import Path
import dask, pytest
from decisionbook import InputError, cluster
from decisionbook.report.execution import inherited
from decisionbook.runtime.parallel import parallel_map
address, keys = sys.argv[1:]
assert address.startswith("tls://") and stat.S_IMODE(os.stat(keys).st_mode) == 0o600
with cluster(address):
    assert os.getpid() not in parallel_map(lambda _: os.getpid(), range(2))
    of_a_notebook = os.environ | inherited(Path("cache").absolute(), 1)
cell = (
    "import os; from decisionbook.runtime.parallel import parallel_map; "
    "assert os.getpid() not in parallel_map(lambda _: os.getpid(), range(2))"
)
subprocess.run([sys.executable, "-c", cell], env=of_a_notebook, cwd="/", check=True)

make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=dask -keyout other -out other"
subprocess.run(make.split(), check=True)
for scheme, own_keys in (("tcp", None), ("tls", None), ("tls", "other")):
    settings = {"require-encryption": False, "tls.client.cert": own_keys}
    with dask.config.set({f"distributed.comm.{name}": to for name, to in settings.items()}):
        with pytest.raises(InputError, match="keys"), cluster(address.replace("tls", scheme)):
            pass
"""


@pytest.mark.skipif(os.name != "posix", reason="a shell script")
def test_the_manuals_script_admits_only_those_with_its_keys(tmp_path):
    """Without SLURM, which tests/platforms has."""
    manual = (Path(__file__).parents[2] / "docs" / "cluster.md").read_text(encoding="utf-8")
    script = re.search(r"```sh\n(#!.*?)```", manual, re.S)[1]
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        script = script.replace("$(hostname):8786", f"127.0.0.1:{ours.getsockname()[1]}")
    script = script.replace("srun ", "").replace(".venv", sys.prefix)
    script = re.sub("decisionbook study.*", 'python job.py "$address" "$keys"', script)
    (tmp_path / "job.py").write_text(AS_THE_JOB)
    environment = os.environ | {"HOME": str(tmp_path), "SLURM_NTASKS": "1"}
    subprocess.run(["bash", "-c", script], cwd=tmp_path, env=environment, check=True)
    assert not list(tmp_path.glob(".dask-keys*"))


def test_a_scheduler_that_is_not_there_is_an_error(monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE", 1)
    with socket.socket() as ours:  # bound and never listening, so nothing else can be there
        ours.bind(("127.0.0.1", 0))
        with (
            pytest.raises(InputError, match="no Dask scheduler answers"),
            cluster(f"tcp://127.0.0.1:{ours.getsockname()[1]}"),
        ):
            pass


def test_so_is_one_without_workers(monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE", 1)
    with (
        distributed.LocalCluster(n_workers=0, **ON_LOOPBACK) as empty,
        pytest.raises(InputError, match="no workers"),
        cluster(empty.scheduler_address),
    ):
        pass
