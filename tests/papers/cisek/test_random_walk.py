import numpy as np
import pandas as pd
import pytest

from decisionbook.papers.cisek import preset, random_walk, sensitivity, walk
from decisionbook.papers.cisek.random_walk import WALKED, advance


def walk_with(evaluate, length):
    rng, start = np.random.default_rng(0), np.ones(10)
    return advance(lambda values, _: evaluate(values), start, 0.5, rng, length, start, 0)["table"]


def test_each_step_changes_one_parameter_of_the_last_success():
    table = walk_with(lambda values: float(values[0] < 1.2), 500)
    values = table[list(WALKED)]
    before = values.where(table["success"]).ffill().shift().fillna(1)
    assert ((values != before).sum(axis=1) == 1).all()
    assert 0 < (~table["success"]).sum() < 100


def test_twenty_failures_make_a_dead_end_and_a_new_start():
    table = walk_with(lambda _: 0.1, 45)
    assert table.index[table["dead_end"]].tolist() == [19, 39]
    assert (table.loc[20, list(WALKED)] != 1).all()


def test_a_blow_up_is_reported_and_is_no_failure():
    table = walk_with(lambda _: np.nan, 45)
    assert table["performance"].isna().all()
    assert not table["dead_end"].any()


def test_an_interrupted_walk_resumes(tmp_path, monkeypatch):
    calls, stop_at = [], None

    def evaluate(p, seed):
        calls.append(seed)
        if len(calls) == stop_at:
            raise KeyboardInterrupt
        return seed % 3 / 2

    monkeypatch.setitem(random_walk.CRITERIA, "paper", evaluate)
    monkeypatch.setenv("DECISIONBOOK_CACHE", str(tmp_path / "unbroken"))
    unbroken, stop_at = walk(steps=1200), 1200 + 1100
    monkeypatch.setenv("DECISIONBOOK_CACHE", str(tmp_path / "broken"))
    with pytest.raises(KeyboardInterrupt):
        walk(steps=1200)
    pd.testing.assert_frame_equal(walk(steps=1200), unbroken)
    assert len(calls) == stop_at + 200


def test_sobol_indices_of_a_known_function(monkeypatch):
    monkeypatch.setattr(sensitivity, "strict_score", lambda p, _: p.alpha / 3 + 2 * p.rho / 0.25)
    found = sensitivity.sobol(preset(), 256, 0)["total"]
    np.testing.assert_allclose(found, [0.2, 0, 0, 0, 0.8, 0, 0, 0, 0, 0, 0], atol=0.03)
