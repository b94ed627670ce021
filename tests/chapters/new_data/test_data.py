import numpy as np
import pandas as pd
import pytest

from decisionbook.chapters.new_data import payoffs, published, scores
from decisionbook.models.tokens import task
from tests.book.spoiling import baseline


def test_the_payoff_ratio_is_recovered_and_tells_the_observers_apart():
    signed = np.outer([0.07, 0.09], payoffs.PIXELS)
    known, mixed = (payoffs.observers(signed, knows) for knows in (True, False))
    assert payoffs.coherences(mixed(1)) == pytest.approx(signed, rel=0.01)
    assert payoffs.fit_ratio(mixed, mixed(1.5)) == pytest.approx(1.5, rel=0.05)
    assert payoffs.shape(known(1.5)).min() > 0.2 > 0.02 > abs(payoffs.shape(mixed(1.5))).max()


def test_the_nulls_fail_the_criteria():
    tokens, rewards = (baseline("new-data").results[name] for name in ("tokens", "rewards"))
    assert not scores.forgetting(tokens).query("model == 'integrator'")["forgets"].any()
    assert not scores.peoples_slowing().holds(np.zeros(2))
    assert scores.overall(tokens, rewards).loc["Rewards ignored"].min() > 2


def test_the_shipped_summaries_are_those_of_the_raw_files(external):
    computed = published.compute_summaries(external).values()
    for table, shipped in zip(computed, (published.tokens(), published.rewards()), strict=True):
        pd.testing.assert_frame_equal(table, shipped, check_dtype=False)


def test_the_patterns_are_the_sequences_that_people_saw(external):
    from scipy.io import loadmat

    raw = pd.DataFrame(loadmat(external / "tokens_trials.mat", simplify_cells=True)["trials"])
    for code, kind in zip("EACB", task.PATTERNS, strict=True):
        drawn = task.draw_jumps(np.full(100, kind), 0)
        ours = {"".join(row) for row in np.where(drawn > 0, "2", "1")}
        assert ours == set(raw.loc[raw["sClass"] == code, "sTokenDirs"])
