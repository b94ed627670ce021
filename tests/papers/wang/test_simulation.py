import numpy as np
import pandas as pd
import pytest
from scipy import stats

from decisionbook import InputError
from decisionbook.papers.wang import (
    FixedDuration,
    ReactionTime,
    kernel,
    model,
    preset,
    prose,
    published,
    record,
    simulate,
)
from decisionbook.papers.wang.task import decide, plan
from decisionbook.runtime import brian
from decisionbook.runtime.vector_random import LANES, load_streams, seed_streams


@pytest.mark.parametrize("changes", [{"neurons": 700}, {"neurons": 130, "dt": 5e-5, "w_plus": 2.2}])
def test_the_same_input_spikes_give_brians_voltages(changes):
    p = preset(settle=0.05, **changes)
    arrivals = np.random.default_rng(0).poisson(2700 * p.dt, (round(0.15 / p.dt), p.neurons))
    trial = plan(p, FixedDuration(duration=0.1), 0, 0)._replace(arrivals=arrivals)
    fast, reference = kernel.run(trial), model.run_with_spikes(trial, None)[0]
    assert (reference.counts.sum(axis=0) > 0).all()
    np.testing.assert_array_equal(fast.counts, reference.counts)
    np.testing.assert_allclose(fast.voltages, reference.voltages, atol=2e-3)


@pytest.mark.slow
def test_rates_choices_and_decision_times_agree_in_distribution():
    """A small network at a weak coherence, so that Brian2 is quick and both choices occur."""
    p, task = preset(neurons=400, w_plus=1.8, settle=0.2), ReactionTime(timeout=0.8)

    def measure(run, seeds):
        for seed in seeds:
            trial = plan(p, task, 0.15, seed)
            counts = run(trial).counts
            yield (*decide(trial, counts), *counts[:50, 2:].sum(axis=0))

    with brian.workshop() as folder:
        reference = np.array(
            list(measure(lambda t: model.run_with_spikes(t, folder)[0], range(24)))
        )
    fast = np.array(list(measure(kernel.run, range(100, 700))))
    assert (
        stats.binomtest(int((reference[:, 0] == 1).sum()), 24, (fast[:, 0] == 1).mean()).pvalue
        > 1e-3
    )
    assert (stats.ks_2samp(fast[:, 1:], reference[:, 1:], nan_policy="omit").pvalue > 1e-3).all()


def test_brian_runs_without_a_compiler(monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    p = preset(neurons=100, settle=0.05)
    assert record(p, task=FixedDuration(duration=0.1), backend="reference").rates.max() > 0


@pytest.mark.parametrize("mean", [0.048, 0.24, 0.46])
def test_the_background_is_poisson(mean):
    streams, tile = (
        load_streams(seed_streams(np.random.default_rng(0), LANES)),
        np.zeros(6 * LANES, "f"),
    )
    counts = np.zeros(9)
    for _ in range(4000):
        kernel.draw_arrivals(tile, LANES, streams, kernel.arrival_limits(np.array(mean)))
        counts += np.bincount(tile[kernel.ARRIVED :].astype(int), minlength=9)
    assert stats.poisson.sf(kernel.MOST_ARRIVALS, mean) < 1e-8
    expected = counts.sum() * stats.poisson.pmf(np.arange(9), mean)
    assert (np.abs(counts - expected) < 4 * np.sqrt(expected) + 1).all()


def test_the_magnesium_block_over_all_possible_voltages():
    v = np.linspace(-70, -50, 2001, dtype=np.float32)
    exact = 1 / (1 + np.exp(-0.062 * v.astype(float)) / 3.57)
    np.testing.assert_allclose([kernel.unblocked(each) for each in v], exact, rtol=5e-6)


def test_rates_at_rest_do_not_depend_on_the_size():
    task = FixedDuration(duration=1.5)
    small, large = (
        record(preset(neurons=n, mu0=0, w_plus=1), task=task).rates[100:, 2:].mean(axis=0)
        for n in (1000, 4000)
    )
    np.testing.assert_allclose(small, large, rtol=0.2)


def test_the_table_is_the_same_whatever_the_workers():
    one, two = (simulate(trials=6, coherence=[-0.8, 0.8], seed=1, jobs=jobs) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    assert one["choice"].tolist() == 3 * [-1, 1]
    assert one["rt"].between(0.1, 0.8).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"w_plus": 7}, "w- would be negative"),
        ({"w_plus": -1}, "at least 0"),
        ({"dt": 3e-5}, "divide the latency"),
    ],
)
def test_values_that_make_no_sense_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        preset(**changes)


def test_the_tuned_residual_gives_the_published_saddle():
    np.testing.assert_allclose(prose.saddle_times(2.7), published.SADDLE_TIMES, rtol=0.01)
