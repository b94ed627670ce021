"""What a fit leaves open."""

import numpy as np
import pandas as pd
import pytest

from decisionbook import InputError, fit, simulate
from decisionbook.chapters.your_data.subjects import TRUTH, synthetic


@pytest.fixture(scope="module")
def plain():
    return fit(simulate("ddm", trials=660, changes={"lapse": 0.02}), "ddm", lapse=False)


def test_members_spread_as_the_intervals_say(plain):
    members = plain.ensemble(60)
    logs = np.log(pd.DataFrame(each.parameters for each in members))
    widths = {name: np.log(high / low) / 3.92 for name, (low, high) in plain.intervals.items()}
    assert logs.std().to_dict() == pytest.approx(widths, rel=0.35)
    assert plain.ensemble(2, jobs=1) == members[:2] != plain.ensemble(2, seed=1)


@pytest.mark.slow
def test_a_circuits_members_fit_alike_commit_and_differ_along_the_ridge():
    fitted = fit(synthetic(TRUTH, 1100, 1), lapse=False)
    members = fitted.ensemble(8)
    sigma = [each.parameters["sigma"] for each in members]
    assert 1.3 * min(sigma) < TRUTH["sigma"] < max(sigma) / 1.3
    assert len({each.nll_per_trial for each in members}) >= 7
    for each in members:
        assert 1100 * (each.nll_per_trial - fitted.nll_per_trial) < 8
        assert each.committed > 0.88
        assert each.as_parameters().mu0 == each.parameters["mu0"]


def test_recovery_tightens_with_more_trials(plain):
    def error(table):
        return (table["recovered"] / table["true"] - 1).abs().mean()

    few, many = plain.recover(4, trials=110), plain.recover(4, trials=11_000)
    assert list(few) == ["repeat", "parameter", "true", "recovered", "low", "high"]
    assert few.groupby("parameter")["true"].first().to_dict() == plain.parameters
    assert len(few) == 12 and error(many) < 0.015 < error(few)


@pytest.mark.parametrize("count", [0, 2.5, 10**6])
def test_an_impossible_count_is_refused(plain, count):
    for method in (plain.ensemble, plain.recover):
        with pytest.raises(InputError, match="must be"):
            method(count)
