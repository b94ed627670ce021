import socket
import time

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
