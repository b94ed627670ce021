import numpy as np
import pytest

from decisionbook import InputError, wong_wang
from decisionbook.runtime import sharing
from decisionbook.runtime.settings import CACHE_VARIABLE, STAND_IN_VARIABLE


@pytest.fixture
def calls(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(sharing, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(sharing, "_MOST_BYTES_A_SECOND", 1e30)
    monkeypatch.setattr(sharing, "_users", [])  # whatever ran before in this process
    return []


@pytest.fixture
def work(calls):
    @sharing.shared
    def work(given, size=1, jobs=None):
        calls.append(given)
        return np.full(size, len(calls))

    return work


def test_a_call_is_shared_only_while_a_chapter_runs(work):
    with sharing.sharing():
        assert [work(1), work(given=1, size=1, jobs=1), work(2)] == [1, 1, 2]
        work(1)[0] = 9  # a caller's own copy
        assert work(1) == 1
        with pytest.raises(InputError, match="jobs"):
            work(1, jobs=0)
    assert work(1) == 3


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (wong_wang.preset(), wong_wang.preset(sigma=0.0091)),
        (np.arange(2000), np.arange(2000) * (np.arange(2000) != 1000)),
        (len, len),  # a reader's function may have changed
        (np.ma.array([1.0]), np.ma.array([1.0])),
    ],
)
def test_calls_that_may_differ_are_each_made(work, one, other):
    with sharing.sharing():
        assert work(one) != work(other)


def test_a_damaged_file_is_computed_again_and_the_folder_stays_small(work, tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_MOST_BYTES", 20_000)
    with sharing.sharing():
        work(1)
        (file,) = tmp_path.rglob("*.pickle")
        file.write_bytes(b"damaged")
        assert work(1) == 2
        for number in range(5):
            work(number, size=1000)
    assert 16_000 < sum(file.stat().st_size for file in tmp_path.rglob("*.pickle")) <= 20_000


def test_a_stand_in_comes_first_and_nothing_after_it_enters_the_cache(work, tmp_path, monkeypatch):
    with sharing.sharing():
        work(1)
        sharing.stand_in(work, {"given": 1}, "published", tmp_path / "stand-ins")
        monkeypatch.setenv(STAND_IN_VARIABLE, str(tmp_path / "stand-ins"))
        assert (work(1), work(2)) == ("published", 2)
    assert len(list(tmp_path.glob("cache/**/*.pickle"))) == 1


@pytest.mark.usefixtures("calls")
def test_shared_branches_keep_their_bifurcations(tmp_path):
    with sharing.sharing():
        computed = wong_wang.branches("wong2006", along="coherence", up_to=1)
        assert len(list(tmp_path.rglob("branches-*.pickle"))) == 1
        read = wong_wang.branches("wong2006", along="coherence", up_to=1)
    assert read.equals(computed)
    assert read.attrs["bifurcations"] == [pytest.approx(0.68, abs=0.01)]
