import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from decisionbook import InputError
from decisionbook.models import stream
from decisionbook.models.wong_wang import (
    PRESETS,
    FixedDuration,
    PhasePlane,
    ReactionTime,
    preset,
    record,
    simulate,
    simulation,
)


def wobble(time, coherence):
    return 30 + 25 * coherence * np.sin(20 * time), 25


@pytest.mark.parametrize(
    ("name", "task", "stimulus"),
    [
        *((name, ReactionTime(timeout=0.4), None) for name in PRESETS),
        ("ayers2008", FixedDuration(duration=0.3, delay=0.1), wobble),
    ],
)
def test_without_noise_the_back_ends_agree_step_by_step(name, task, stimulus):
    options = {"trials": 3, "coherence": [-1, 0.1, 0.8], "task": task, "stimulus": stimulus}
    fast, brian = (
        record(preset(name, sigma=0), backend=b, **options) for b in ("fast", "reference")
    )
    pd.testing.assert_frame_equal(fast.trials, brian.trials)
    np.testing.assert_allclose(fast.gating, brian.gating, atol=2e-5)
    np.testing.assert_allclose(fast.rates, brian.rates, rtol=2e-4)
    assert fast.trials["choice"].count() >= 2


def assert_alike(one, other):
    counts = [table["correct"].value_counts().sort_index() for table in (one, other)]
    assert stats.chi2_contingency(counts).pvalue > 1e-3
    assert stats.ks_2samp(one["rt"].dropna(), other["rt"].dropna()).pvalue > 1e-3


def test_with_noise_they_agree_in_distribution():
    options = {"parameters": "ayers2008", "coherence": 0.064, "task": ReactionTime(timeout=1)}
    assert_alike(
        simulate(trials=20_000, **options), simulate(trials=2000, backend="reference", **options)
    )


@pytest.mark.parametrize("dt", [2e-5, 5e-4])
def test_results_do_not_depend_on_the_step(dt):
    models = preset("ayers2008"), preset("ayers2008", dt=dt)
    assert_alike(*(simulate(p, trials=10_000, coherence=0.064) for p in models))


@pytest.mark.parametrize("dt", [2e-5, 1e-4, 1e-3])
def test_the_noise_has_its_stated_spread_and_time_constant(dt):
    linear = preset("printed", j_self=0, j_cross=0, i0=0.8, mu0=0, dt=dt)  # there r = a x - b
    rates = record(linear, trials=10_000, coherence=0, task=FixedDuration(duration=0.004)).rates
    first, later = rates[:, 1].ravel(), rates[:, 1 + round(0.002 / dt)].ravel()
    assert [first.std(), later.std()] == pytest.approx([270 * 0.009 / np.sqrt(2)] * 2, rel=0.02)
    assert np.corrcoef(first, later)[0, 1] == pytest.approx(np.exp(-1), abs=0.025)


def test_without_noise_a_trial_ends_in_the_memory_state():
    task = FixedDuration(duration=1, delay=2)
    recording = record(preset(sigma=0), trials=1, coherence=0.2, task=task)
    memory = PhasePlane(mu0=0).fixed_points()[-1]
    np.testing.assert_allclose(recording.gating[0, -1], memory.state, atol=1e-4)
    assert list(recording.trials) == ["coherence", "choice", "correct"]


def test_the_seed_fixes_the_result_whatever_the_workers():
    one, two = (simulate(trials=5000, seed=3, jobs=jobs) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    pd.testing.assert_frame_equal(one, record(trials=5000, seed=3).trials)
    assert not one.equals(simulate(trials=5000, seed=4))


def test_brian_is_seeded_and_leaves_the_global_generator_alone():
    state = np.random.get_bit_generator().state["state"]
    options = {"trials": 2, "task": FixedDuration(duration=0.01), "backend": "reference"}
    np.testing.assert_array_equal(record(**options).rates, record(**options).rates)
    np.testing.assert_equal(np.random.get_bit_generator().state["state"], state)


def test_no_two_trials_share_their_noise():
    ends = record(trials=5000, coherence=[0, 0], task=FixedDuration(duration=0.02)).gating[:, -1]
    assert len(np.unique(ends, axis=0)) == 5000


def test_a_trial_keeps_its_course_when_it_moves_to_the_lane_of_one_that_has_ended():
    timed = record(trials=700, coherence=0.064)
    unmoved = record(trials=700, coherence=0.064, task=FixedDuration(duration=4, lead=0.5))
    running = np.isfinite(timed.gating)
    assert len(np.unique(running.sum(axis=(1, 2)))) > 50
    np.testing.assert_array_equal(timed.gating[running], unmoved.gating[running])


def test_a_trial_ends_at_its_first_reading_over_threshold():
    recording = record("wong2006", trials=600)
    over = recording.rates.max(axis=2) >= 15
    assert (over.sum(axis=1) == 1).all()
    np.testing.assert_allclose(recording.trials["rt"], recording.time[over.argmax(axis=1)] + 0.1)


def test_trials_are_spread_evenly_and_scored_by_the_sign():
    trials = simulate(trials=3001, coherence=[-0.512, 0, 0.512]).groupby("coherence")
    assert trials.size().tolist() == [1001, 1000, 1000]
    assert trials["choice"].mean().tolist() == pytest.approx([-1, 0, 1], abs=0.1)
    assert trials["correct"].mean().tolist() == pytest.approx([1, 0.5, 1], abs=0.05)


def test_undecided_trials_keep_their_rows():
    trials = simulate(preset(sigma=0), trials=4, coherence=0)
    assert len(trials) == 4
    assert trials[["choice", "correct", "rt"]].isna().all(axis=None)


@pytest.mark.parametrize("rows", [700, 3001])
def test_a_streamed_table_is_the_whole_one(rows, monkeypatch):
    monkeypatch.setattr(simulation, "STREAMED_ROWS", rows)
    options = {"trials": 9001, "coherence": [-0.5, 0, 0.5], "task": ReactionTime(timeout=0.3)}
    parts = list(stream("wong-wang", **options))
    assert max(map(len, parts)) == rows
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), simulate(**options))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_the_commands_memory_does_not_grow_with_the_trials(tmp_path):
    def peak(trials):
        line = f"simulate wong-wang --trials {trials} --set duration=0.005 --set lead=0 --out trials.csv"
        program = (
            "import atexit, decisionbook.cli\n"
            "atexit.register(lambda: print(open('/proc/self/status').read()))\n"
            f"decisionbook.cli.main({line.split()})"
        )
        status = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
        return int(status.split("VmHWM:")[1].split()[0])  # kB

    fewer = peak(10**6)
    assert peak(5 * 10**6) < fewer + 40_000  # the table alone would add 100 MB
    assert (tmp_path / "trials.csv").read_bytes().count(b"\n") == 5 * 10**6 + 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stimulus": lambda t, c: (t * np.nan, 30)}, "NaN"),
        ({"stimulus": lambda t, c: t}, "two inputs"),
        ({"stimulus": lambda t, c: (1e7, 0)}, "too long for stable"),
        ({"stimulus": [30, 30]}, "function of"),
        ({"task": "fixed"}, "task must be"),
        ({"task": FixedDuration(duration=1e-3)}, "lengthen"),
        ({"task": ReactionTime(timeout=1e9)}, "shorten"),
        ({"coherence": []}, "one number or a flat list"),
        ({"trials": 2.5}, "whole number"),
        ({"backend": "gpu"}, "unknown backend"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(**options)


@pytest.mark.parametrize("backend", ["fast", "reference"])
def test_no_choice_is_made_during_the_lead(backend):
    task = ReactionTime(timeout=0.1, lead=0.1, stimulus_in_lead=True)
    options = {"trials": 1, "task": task, "backend": backend}
    recording = record(
        preset("ayers2008", sigma=0), stimulus=lambda time, _: (300 * (time > -0.09), 0), **options
    )
    assert recording.rates[0, recording.time < 0].max() > 15
    assert recording.trials["rt"].tolist() == [0.005]
