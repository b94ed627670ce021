"""The two back ends, each with its own noise, on enough trials to see decision times 10% apart."""

import numpy as np
import pytest
from scipy import stats

from decisionbook.models.wang import ReactionTime, kernel, preset, reference
from decisionbook.models.wang.parameters import BIN
from decisionbook.models.wang.task import decide, plan
from decisionbook.runtime import brian

pytestmark = pytest.mark.audit

# A small, strongly wired network decides soon, and still errs at times.
NETWORK = preset(neurons=300, w_plus=1.8, mu0=60, settle=0.1, threshold=25)
TASK, COHERENCE, TRIALS = ReactionTime(timeout=0.5), 0.25, 400
RARE = 1e-3


def planned(seeds):
    return [plan(NETWORK, TASK, COHERENCE, seed) for seed in seeds]


def measures(trials, counts):
    """Choice, decision time, and the early spikes of the two large pools, as rows."""
    pairs = zip(trials, counts, strict=True)
    return np.array([(*decide(t, each)[:2], *each[:25, 2:].sum(axis=0)) for t, each in pairs]).T


@pytest.fixture(scope="module")
def slow():
    """One long run that is put back to the start for each trial, so that Brian2 compiles once."""
    trials = planned(range(TRIALS))
    rates, second = np.vstack([trial.input_rates for trial in trials]), brian.brian2.second
    with brian.workshop() as folder, brian.running(folder, seed=0) as finish:
        if folder is None:
            pytest.skip("without a C++ compiler, Brian2 would take an hour")
        network, each = (
            reference.network(trials[0]._replace(input_rates=rates)),
            len(rates) // TRIALS,
        )
        start = "v = v_reset + rand() * (v_threshold - v_reset); external = 0; x = 0; s = 0"
        for group, code in (("cells", start), ("pools", "fast = 0")):
            network[group].run_regularly(code, dt=each * BIN * second)
        network.run(len(rates) * BIN * second, namespace={})
        finish()
        times, cells = np.array(network["spikes"].t_), np.array(network["spikes"].i)
    counts = reference.count_spikes(NETWORK, times, cells, len(rates))
    return measures(trials, counts.reshape(TRIALS, each, -1))


@pytest.fixture(scope="module")
def fast():
    trials = planned(range(TRIALS, 6 * TRIALS))
    return measures(trials, [kernel.run(trial).counts for trial in trials])


def times_differ(one, other):
    return stats.ttest_ind(one, other, equal_var=False, nan_policy="omit").pvalue < RARE


def test_decision_times_agree_where_a_tenth_more_or_less_would_not(fast, slow):
    differences = [times_differ(scale * fast[1], slow[1]) for scale in (0.9, 1, 1.1)]
    assert differences == [True, False, True]


def test_choices_agree(fast, slow):
    table = [[np.sum(each[0] == 1), np.sum(each[0] != 1)] for each in (fast, slow)]
    assert np.min(table) > 5
    assert stats.fisher_exact(table).pvalue > RARE


def test_times_and_rates_have_the_same_shape(fast, slow):
    found = stats.ks_2samp(fast[1:], slow[1:], axis=1, nan_policy="omit")
    assert (found.pvalue > RARE).all()
