import pandas as pd
import pytest

from decisionbook import fit_weibull
from decisionbook.chapters.wong_wang import published


def test_the_shipped_summaries_are_what_the_raw_data_give(external):
    behaviour, rates = published.compute_summaries(external).values()
    pd.testing.assert_frame_equal(behaviour, published.monkey_behaviour())
    pd.testing.assert_frame_equal(rates, published.monkey_rates())


def test_the_fit_to_the_monkeys_is_the_published_one(external):
    fit = fit_weibull(
        pd.read_csv(external / "roitman_rts.csv").rename(columns={"coh": "coherence"})
    )
    assert (fit.alpha, fit.beta) == pytest.approx((0.0739, 1.295), rel=1e-3)
