import numpy as np
import pandas as pd
import pytest

from decisionbook.runtime import storage
from decisionbook.runtime.compare import differences
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import Close, Ignored, InDistribution


class Inner(Result):
    grid: np.ndarray = part("", Close(0.01))


class Outer(Result):
    curve: np.ndarray = part("")
    table: pd.DataFrame = part("")
    inner: dict[str, Inner] = part("")
    sample: np.ndarray = part("", InDistribution(np.mean, within=0.1, why="amplified"))
    machine: str = part("", Ignored("varies"))


CURVE, GRID = np.linspace(0, 100, 50), np.arange(100) % 2
TABLE = pd.DataFrame({"name": ["a", "b"], "share": [0.5, 1], "ms": [np.nan, 700]})
PARTS = {
    "curve": CURVE,
    "table": TABLE,
    "inner": {"a/b": Inner(grid=GRID)},
    "sample": np.array([-1.0, 1]),
    "machine": "one",
}


def moved(**changes):
    return differences(Outer(**PARTS | changes), Outer(**PARTS))


def flipped(count):
    return {"a/b": Inner(grid=GRID ^ (np.arange(100) < count))}


@pytest.mark.parametrize(
    "change",
    [
        {"curve": CURVE + 0.49},
        {"table": TABLE.assign(share=[0.502, 1])},
        {"sample": np.array([5, -4.9])},
        {"machine": "another"},
    ],
)
def test_what_a_rule_allows_passes(change):
    assert moved(**change) == []


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"curve": CURVE + 0.51 * (CURVE == 100)}, "curve: 1 of 50 values moved"),
        ({"curve": np.where(CURVE == 0, np.nan, CURVE)}, "curve: 1 of 50"),
        ({"curve": np.where(CURVE == 0, np.inf, CURVE)}, "curve: 1 of 50"),
        ({"curve": CURVE[1:]}, "curve has the shape"),
        ({"table": TABLE.assign(share=[0.51, 1])}, "table[share]"),  # not hidden by the ms
        ({"table": TABLE.assign(ms=[600, 700])}, "table[ms]"),
        ({"table": TABLE.assign(name=["b", "a"])}, "table[name] has other labels"),
        ({"table": TABLE.drop(columns="ms")}, "table has the columns"),
        ({"inner": flipped(1)}, "inner[a/b].grid: 1 of 100"),
        ({"inner": {}}, "inner[a/b].grid is gone"),
        ({"sample": np.array([-1, 1.3])}, "the summary of sample"),
    ],
)
def test_anything_else_is_named(change, named):
    (line,) = moved(**change)
    assert line.startswith(named)


def test_a_loose_rule_needs_a_reason():
    with pytest.raises(ValueError, match="reason"):
        Close(0.05)


def test_a_result_comes_back_from_storage_whole(tmp_path):
    storage.save(tmp_path / "one.npz", storage.flatten(Outer(**PARTS)))
    again = storage.load(tmp_path / "one.npz")
    assert (again.machine, again.inner["a/b"].grid.tolist()) == ("one", GRID.tolist())
    pd.testing.assert_frame_equal(again.table, TABLE)
