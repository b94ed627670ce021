import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from decisionbook import InputError, wang
from decisionbook.chapters.wang import protocols, published, readings
from decisionbook.chapters.wang.pulse_task import (
    LATE_TARGETS,
    READINGS,
    Diffusion,
    best_residual,
    effect,
    saddle_times,
)
from decisionbook.models.wang import (
    FixedDuration,
    ReactionTime,
    kernel,
    preset,
    record,
    reference,
    simulate,
)
from decisionbook.models.wang.task import mean_inputs, plan
from decisionbook.runtime.cache import in_a_chapter
from decisionbook.runtime.kernels.jit import compiled
from decisionbook.runtime.kernels.vectors import load, spread, store


@pytest.mark.parametrize(
    "changes", [{"neurons": 700, "g_gaba": 1.2}, {"neurons": 130, "dt": 5e-5, "w_plus": 2.2}]
)
def test_the_same_input_spikes_give_brians_voltages(changes):
    p = preset(settle=0.05, **changes)
    arrivals = np.random.default_rng(0).poisson(2700 * p.dt, (round(0.15 / p.dt), p.neurons))
    trial = plan(p, FixedDuration(duration=0.1), 0, 0)._replace(arrivals=arrivals)
    fast, brian = kernel.run(trial), reference.run_with_spikes(trial, None)[0]
    assert (brian.counts.sum(axis=0) > 0).all()
    np.testing.assert_array_equal(fast.counts, brian.counts)
    np.testing.assert_allclose(fast.voltages, brian.voltages, atol=2e-3)


def test_brian_runs_without_a_compiler(monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    p = preset(neurons=100, settle=0.05)
    assert record(p, task=FixedDuration(duration=0.1), backend="reference").rates.max() > 0


@compiled
def arrivals(words, limits):
    counts = np.empty(len(words), np.float32)
    for at in range(0, len(words), 16):
        store(
            counts, at, kernel.add_arrivals(spread(np.float32(0), 16), load(words, at, 16), limits)
        )
    return counts


@pytest.mark.parametrize("mean", [0.048, 0.24, 0.46])
def test_the_background_is_poisson(mean):
    words = np.random.default_rng(0).integers(2**32, size=2**22, dtype=np.uint32)
    counts = np.bincount(
        arrivals(words, kernel.arrival_limits(np.array(mean))).astype(int), None, 9
    )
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


def test_the_search_finds_the_residual_that_gives_the_published_saddle():
    residual = READINGS[LATE_TARGETS].residual
    assert best_residual() == pytest.approx(residual, abs=0.05)
    np.testing.assert_allclose(saddle_times(residual), published.SADDLE_TIMES, rtol=0.01)


_DIGEST = """
from hashlib import sha256
from decisionbook.models.wang import FixedDuration, kernel, preset
from decisionbook.models.wang.task import plan
activity = kernel.run(plan(preset(), FixedDuration(duration=1), 0.064, 3))
digest = sha256(b"".join(part.tobytes() for part in activity[:-1])).hexdigest()
"""


@pytest.mark.slow
def test_narrower_vectors_give_the_same_bits(tmp_path):
    from llvmlite.binding import get_host_cpu_features

    if not get_host_cpu_features().get("fma"):
        pytest.skip("this processor cannot run the other code")
    # AVX without AVX2 takes integers four at a time: fewer than any newer processor does.
    other = {"NUMBA_CPU_NAME": "sandybridge", "NUMBA_CPU_FEATURES": "+avx,+fma"}
    command = [sys.executable, "-c", _DIGEST + "print(digest)"]
    there = subprocess.check_output(
        command, env=os.environ | other | {"DECISIONBOOK_CACHE": str(tmp_path)}, text=True
    )
    exec(_DIGEST, here := {})
    assert there.strip() == here["digest"]


def test_a_stimulus_that_spells_out_steady_motion_changes_nothing():
    options = {"trials": 4, "coherence": [-0.5, 0.5], "task": ReactionTime(timeout=1, lead=0.1)}
    p = preset(neurons=400)

    def steady(time, coherence):
        return np.outer(p.input_rates(coherence), time >= 0)

    pd.testing.assert_frame_equal(simulate(p, stimulus=steady, **options), simulate(p, **options))


def test_a_stimulus_arrives_when_it_says_and_not_in_the_delay():
    p, task = preset(sigma=0, settle=0.05), FixedDuration(duration=0.02, delay=0.01)
    means = mean_inputs(p, task, lambda time, _: (100 * (time >= 0.01), 7), 0)
    added = plan(p, task, 0, 0, means).input_rates - p.background
    assert added[10:, :2].T.tolist() == [[0, 0, 100, 100, 0, 0], [7, 7, 7, 7, 0, 0]]
    assert not added[:10].any()
    assert not added[:, 2:].any()


@pytest.mark.parametrize("backend", ["fast", "reference"])
def test_both_back_ends_follow_a_reversing_stimulus(backend, monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    trial = record(
        preset(neurons=200, settle=0.05, w_plus=1),
        task=FixedDuration(duration=0.2),
        stimulus=lambda time, _: (600 * (time < 0.1), 600 * (time >= 0.1)),
        backend=backend,
    )
    lead = trial.rates[:, 0] - trial.rates[:, 1]
    assert lead[29] > 10 > -10 > lead[-1]


@pytest.mark.parametrize(
    ("stimulus", "message"),
    [
        (40, "must be a function"),
        (lambda time, _: time, "two inputs"),
        (lambda time, _: (np.nan, 0), "NaN"),
        (lambda time, _: (-1, 0), "from 0 to 600 Hz"),
        (lambda time, _: (601, 0), "from 0 to 600 Hz"),
    ],
)
def test_a_stimulus_that_is_no_pair_of_rates_is_refused(stimulus, message):
    with pytest.raises(InputError, match=message):
        simulate(trials=1, stimulus=stimulus)


@pytest.mark.slow
def test_cutting_a_won_trial_short_keeps_the_choice_of_the_papers_task():
    p, task = preset(w_plus=1.8), FixedDuration(duration=2, delay=2)
    whole = simulate(p, trials=24, coherence=protocols.WINNER_LEVELS, task=task)
    assert set(whole["choice"]) == {-1, 1}
    assert protocols.winners(p, 6, 0)["choice"].tolist() == whole["choice"].tolist()


def test_the_integrator_weighs_all_times_alike():
    shares = [readings.integrator(when, 0.064, 0.72) for when in (0, 1, 2)]
    assert shares == pytest.approx([0.28, 0.5, 0.72])


def test_the_diffusion_behaves_as_it_was_set_to():
    correct, time = effect(Diffusion(0.9, 0.7), 0, 20_000, 0)
    assert (correct, time) == (pytest.approx(90, abs=0.7), pytest.approx(700, abs=8))


def test_a_chapter_runs_a_stimulus_once_for_the_values_that_it_gives(monkeypatch, tmp_path):
    def choices(rates):
        table = simulate(trials=2, coherence=1.0, stimulus=lambda *_: rates)
        return table["choice"].tolist()

    monkeypatch.setenv("DECISIONBOOK_CACHE", str(tmp_path))
    with in_a_chapter():
        assert (choices((80, 0)), choices((0, 80))) == ([1, 1], [-1, -1])
        monkeypatch.setattr(kernel, "run", lambda _: pytest.fail("it ran again"))
        assert choices((80, 0)) == [1, 1]


@pytest.mark.parametrize("task", [wang.ReactionTime(), wang.FixedDuration(duration=0.3, delay=0.1)])
def test_the_pools_are_recorded_in_the_trials_that_simulate_gives(task):
    options = {"trials": 4, "coherence": [0.512, -1], "task": task, "seed": 3}
    pools = wang.record_pools(wang.preset(sigma=0), **options)
    table = wang.simulate(wang.preset(sigma=0), **options)
    assert all(np.array_equal(pools[name], table[name].astype(float)) for name in table)
    motion = pools["stimulus"].sel(time=0.05)
    assert np.allclose(motion[:2], [[60.48, 19.52, 0, 0], [0, 80, 0, 0]])
    assert not pools["stimulus"].sel(time=0).any()
    last = pools["time"][pools["activity"][:, :, 0].count("time") - 1]
    assert np.allclose(last, table.get("rt", 0.4))
    ends = pools["activity"].sel(time=last.reset_coords(drop=True))
    assert np.array_equal(np.sign(ends[:, 0] - ends[:, 1]), table["choice"])


def test_more_pools_than_fit_in_memory_are_refused():
    with pytest.raises(InputError, match="record fewer trials"):
        wang.record_pools(trials=2_000_000, task=wang.FixedDuration(duration=90))
