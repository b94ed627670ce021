import os

import pytest

from decisionbook.runtime.parallel import in_parallel, parallel_map, working
from decisionbook.runtime.settings import settings, using


def test_a_change_reaches_the_workers_and_leaves_the_environment_alone():
    before, environment = settings(), dict(os.environ)
    with working(cache=False, jobs=2), using(fresh=True):
        inside = settings()
        assert set(parallel_map(lambda _: settings(), range(20))) == {inside}
        assert os.environ == environment
    assert (inside.fresh, inside.cache == before.cache) == (True, False)
    assert settings() == before


def test_work_in_parallel_stays_on_this_machine_with_our_settings():
    with using(scheduler="never used", fresh=True):
        done = in_parallel(lambda number: (number, os.getpid(), settings().fresh), range(9))
        assert settings().scheduler == "never used"
    assert done == [(number, os.getpid(), True) for number in range(9)]


def test_another_process_gets_the_same_settings(tmp_path, monkeypatch):
    with using(cache=tmp_path, data=tmp_path, fresh=True, jobs="1", stand_ins=tmp_path / "s"):
        ours = settings()
    for name, value in ours.as_environment().items():
        monkeypatch.setenv(name, value)
    assert settings() == ours


def test_a_misspelt_setting_is_refused():
    with pytest.raises(TypeError, match="cahce"), using(cahce="x"):
        pass
