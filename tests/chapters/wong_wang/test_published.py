import numpy as np
import pandas as pd
import pytest

import decisionbook
from decisionbook import fit_weibull
from decisionbook.chapters.wong_wang import delayed_neurons, published


def test_the_shipped_summaries_are_what_the_raw_data_give(external):
    behaviour, rates, own, delay_rates, slopes = published.compute_summaries(external).values()
    shipped = decisionbook.published("roitman2002-lip-by-monkey")
    pd.testing.assert_frame_equal(own.reset_index(drop=True), shipped)
    pd.testing.assert_frame_equal(behaviour, decisionbook.published("roitman2002-behaviour"))
    pd.testing.assert_frame_equal(rates, decisionbook.published("roitman2002-lip"))
    pd.testing.assert_frame_equal(delay_rates, published.monkey_delay_rates())
    pd.testing.assert_frame_equal(slopes, published.monkey_delay_slopes())


def test_slopes_of_made_up_neurons_stop_at_go():
    """Each neuron fires evenly at 20 Hz, plus its own slope times the coherence."""
    trials = pd.DataFrame(
        {"neuron": slope, "coherence": c, "choice": "in", "go": 1200}
        | {"spikes": np.arange(0, 2000, 1000 / (20 + slope * c))}
        for slope in (20, 40, 60)
        for c in 3 * [0, 0.5, 1]
    )
    found = delayed_neurons.slopes(trials)
    assert found["epoch"].tolist() == [0, 0.5]
    expected = [40, 40 - 4.303 * 20 / 3**0.5]
    np.testing.assert_allclose(found[["slope", "low"]], 2 * [expected], atol=0.1)


def test_the_fit_to_the_monkeys_is_the_published_one(external):
    fit = fit_weibull(
        pd.read_csv(external / "roitman_rts.csv").rename(columns={"coh": "coherence"})
    )
    assert (fit.alpha, fit.beta) == pytest.approx((0.0739, 1.295), rel=1e-3)
