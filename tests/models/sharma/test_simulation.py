import os
import subprocess
import sys
import tracemalloc

import nengo
import numpy as np
import pandas as pd
import pytest
from llvmlite.binding import get_host_cpu_features

from decisionbook import InputError
from decisionbook.chapters.sharma import published
from decisionbook.chapters.sharma.measures import choices
from decisionbook.models.sharma import kernel, network, preset, record, simulate, task
from decisionbook.models.sharma.simulation import reading_step, share_of_time

READS = ("end", "threshold", "random")
SMALL = {"neurons": 100, "choice_neurons": 30, "duration": 0.1, "delay": 0.05}


def whole(*args, **options):
    tables, counts, readouts = zip(*record(*args, **options), strict=True)
    return pd.concat(tables), np.concatenate(counts).astype(int), np.concatenate(readouts)


@pytest.mark.parametrize("changes", [{}, {"dt": 0.0005, "radius": 2, "synapse": 0.02}])
def test_the_kernel_fires_nengos_very_spikes_until_rounding_tells(changes):
    p = preset("integrator", **changes)
    fast, nengo = (whole(p, trials=1, bin_width=p.dt, backend=b) for b in ("fast", "reference"))
    assert nengo[1][..., :100].sum() > 500
    assert np.abs(fast[1] - nengo[1])[..., :100].sum() <= 4
    # Rounded decoders shift a few spikes, each of which moves the read-out by about 0.01.
    np.testing.assert_allclose(fast[2], nengo[2], atol=0.03)


@pytest.mark.parametrize("name", ["reconstructed", "fitted"])
def test_counts_decoded_values_and_choices_follow_nengo_over_a_session(name):
    fast, nengo = (whole(name, trials=12, seed=1, backend=b) for b in ("fast", "reference"))
    assert np.abs(fast[1].sum(axis=2) - nengo[1].sum(axis=2)).max() <= 2
    assert np.sqrt(np.mean((fast[2] - nengo[2]) ** 2)) < 0.01
    clear = np.abs(nengo[2][:, 749]) > 0.02
    assert clear.sum() >= 9
    pd.testing.assert_frame_equal(fast[0][clear], nengo[0][clear])


@pytest.mark.parametrize("changes", [{}, {"hold_cue": True, "cue_synapse": 0.02, "keep": 0.75}])
def test_the_scripts_network_follows_nengo_share_for_share(changes):
    p = preset("script", **changes | {"block": 2})
    fast, nengo = (whole(p, trials=6, seed=1, backend=b) for b in ("fast", "reference"))
    assert np.abs(fast[1].sum(axis=2) - nengo[1].sum(axis=2)).max() <= 3
    by_50_ms = (fast[2] - nengo[2]).reshape(-1, 50).mean(axis=1)  # few neurons, so spikes are large
    assert np.sqrt(np.mean(by_50_ms**2)) < 0.02
    np.testing.assert_allclose(fast[0]["share"], nengo[0]["share"], atol=0.05)


def test_a_share_counts_silence_as_half():
    readout = np.array([[1, 1, 1, -1, -1], [1, 0, 1e-4, 0, 1], [-1, -1, -1, -1, 1]])
    shares = share_of_time(preset(duration=0.08, dt=0.002), readout.repeat(10, axis=1))
    assert shares.tolist() == [0.75, 0.625, 0]


def test_blocks_take_the_contexts_in_turn_and_keep_the_balance():
    table = simulate(preset("script", **SMALL), trials=144)
    assert table["context"].tolist() == 2 * (36 * ["motion"] + 36 * ["colour"])
    assert set(table.groupby(["context", "motion", "colour"]).size()) == {2}
    decided = table.dropna()
    assert (np.sign(decided["share"] - 0.5) == decided["choice"]).all()


def test_the_scripts_read_out_is_silent_near_zero():
    quiet = preset("script", input_scale=0, cue=0)
    assert set(simulate(quiet, trials=4)["share"]) == {0.5}
    assert set(simulate(quiet.replace(min_intercept=-1), trials=4)["share"]) != {0.5}


def test_chunks_do_not_break_the_session(monkeypatch):
    p = preset("integrator", **SMALL)
    expected = whole(p, trials=30)
    monkeypatch.setattr(kernel, "_CHUNK", 7)
    np.testing.assert_array_equal(whole(p, trials=30)[2], expected[2])


def test_the_table_is_balanced_and_the_same_when_recorded():
    options = {"trials": 180, "coherence": [-0.3, 0, 0.3], "seed": 2}
    table = simulate(preset("reconstructed", **SMALL), **options)
    pd.testing.assert_frame_equal(table, whole(preset("reconstructed", **SMALL), **options)[0])
    assert table.groupby(["context", "motion", "colour"]).size().tolist() == 18 * [10]
    assert (table["coherence"] == [row[row["context"]] for _, row in table.iterrows()]).all()


def test_the_printed_model_integrates_at_the_rate_of_eq_2():
    _, _, readout = whole(
        preset("integrator", radius=1.5, eval_points="task"), trials=1, coherence=0.5
    )
    assert readout[0, 749] == pytest.approx(2 * 0.45 * 0.5 * 0.72, rel=0.25)


def test_memory_does_not_grow_with_the_trials():
    def peak(trials):
        tracemalloc.start()
        simulate(preset("reconstructed", **SMALL | {"delay": 0.75}), trials=trials)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(1)
    assert peak(10_000) - peak(1000) < 9000 * 300  # bytes a row; a trial's read-out takes 3,400


def test_the_error_measure_recovers_the_printed_figure():
    found = choices.errors(published.psychometric("sharma_model"))
    assert (found["error"], found["rmse"]) == pytest.approx((7.33, 5.02), abs=0.02)


def test_curves_are_laid_out_as_the_published_ones():
    planned = task.plan(72, task.MOTION, task.COLOUR, 0)
    curves = task.psychometric(task.score(planned, np.sign(planned["colour"].to_numpy()), 0))
    assert curves.tolist() == 2 * [[6 * [50], [0, 0, 0, 100, 100, 100]]]


def test_impossible_rates_are_refused():
    with pytest.raises(InputError, match="min_rate must be at most"):
        preset(min_rate=200)


@pytest.mark.parametrize(
    "changes",
    [{"read": "random"}, {"read": "threshold"}, {"adaptation": 0.9, "latch": 0.5, "keep": 0}],
    ids=str,
)
def test_read_outs_and_our_additions_follow_nengo(changes):
    p = preset("leaky", regularisation=0.1, duration=0.3, delay=0.1, **changes)
    options = {"trials": 6, "coherence": [-0.5, 0.5], "seed": 1}
    fast, nengo = (whole(p, backend=b, **options) for b in ("fast", "reference"))
    assert np.sqrt(np.mean((fast[2] - nengo[2]) ** 2)) < 0.02
    pd.testing.assert_frame_equal(fast[0], nengo[0], atol=0.01)


def test_each_read_out_picks_its_step():
    p = preset(duration=0.1, threshold=0.5)
    ramp = np.arange(200) / 100
    readout, moments = np.array([ramp, -2 * ramp, 0.4 * ramp]), np.array([3, 4, 5])
    steps = {read: reading_step(p, read, readout, moments).tolist() for read in READS}
    assert steps == {"end": [99, 99, 99], "threshold": [50, 25, 99], "random": [3, 4, 5]}


def test_a_threshold_gives_the_reaction_time_of_a_filter():
    p = preset("leaky", keep=0, gain=1, read="threshold", threshold=0.2)
    table = simulate(p, trials=40, coherence=[-0.5, 0.5])
    expected = -p.tau * np.log(1 - 0.2 / 0.45) + p.readout_synapse + 2 * p.synapse
    assert table["rt"].median() == pytest.approx(expected, rel=0.25)
    pd.testing.assert_frame_equal(table, whole(p, trials=40, coherence=[-0.5, 0.5])[0])


BITS = """
from hashlib import sha256
from decisionbook.models.sharma import preset, record
chunk = next(record(preset("leaky", neurons=300, adaptation=0.5), trials=10))
print(sha256(chunk.readout.tobytes() + chunk.counts.tobytes()).hexdigest())
"""


@pytest.mark.slow
@pytest.mark.skipif(not get_host_cpu_features().get("avx2"), reason="needs an x86 with AVX2")
def test_another_vector_width_gives_the_same_bits(tmp_path, capsys):
    exec(BITS)
    narrow = {
        "NUMBA_CPU_NAME": "x86-64",
        "NUMBA_CPU_FEATURES": "+avx,+fma,+prefer-128-bit",
        "DECISIONBOOK_CACHE": str(tmp_path),
    }
    there = subprocess.check_output(
        [sys.executable, "-c", BITS], env=os.environ | narrow, text=True
    )
    assert there == capsys.readouterr().out


def test_the_public_network_is_the_one_that_a_session_runs():
    p = preset("script", neurons=100, choice_neurons=30, input_scale=0.8, duration=0.1, delay=0.05)
    chunks = list(record(p, trials=3, seed=4, backend="reference"))
    net = network(p, pd.concat(chunk.trials for chunk in chunks), seed=4)
    with net:
        output, stimulus = nengo.Probe(net.output), nengo.Probe(net.stimulus)
    with nengo.Simulator(net, p.dt, progress_bar=False, optimize=False) as sim:
        sim.run_steps(4 * p.trial_steps)
    readout = np.concatenate([chunk.readout[0] for chunk in chunks])
    assert readout.any()
    np.testing.assert_allclose(sim.data[output][: len(readout), 0], readout, atol=1e-6)
    assert not sim.data[stimulus][len(readout) :].any()


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"context": ["motion"], "motion": [0.5]}, "the columns context, motion and colour"),
        ({"context": [], "motion": [], "colour": []}, "one trial or more"),
        ({"context": ["color"], "motion": [0.5], "colour": [0.5]}, "colour"),
        ({"context": ["motion"], "motion": [0.5], "colour": [50]}, "a fraction from -1 to 1"),
    ],
)
def test_a_network_refuses_bad_stimuli(columns, message):
    with pytest.raises(InputError, match=message):
        network("book", pd.DataFrame(columns))
