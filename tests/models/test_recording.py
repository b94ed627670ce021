import inspect
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray

from decisionbook import InputError, record, saxe, simulate, wang, wong_wang
from decisionbook.models import model_named, model_names
from decisionbook.runtime import memory
from tests.models.small import SMALL


@pytest.mark.parametrize("model", SMALL)
def test_a_recording_holds_the_trials_of_simulate_and_every_population(model):
    options = SMALL[model] | {"trials": 4, "seed": 3}
    table, recording = simulate(model, **options), record(model, **options)
    for name, column in table.items():
        assert pd.Series(recording[name].values).astype(column.dtype).equals(column), name
    assert recording["activity"].dims == ("trial", "time", "unit")
    assert tuple(pd.unique(recording["population"].values)) == model_named(model).POPULATIONS
    assert recording["activity"].std() > 0


@pytest.mark.parametrize("model", SMALL)
def test_a_recording_can_be_saved_and_read(model, tmp_path):
    recording = record(model, **SMALL[model], trials=2)
    recording.to_netcdf(tmp_path / "recording.nc")
    assert xarray.load_dataset(tmp_path / "recording.nc").equals(recording)
    assert (tmp_path / "recording.nc").read_bytes().startswith(b"\x89HDF")  # which passes 2 GiB


def test_a_recording_in_netcdf_3_opens():
    stored = xarray.load_dataset(Path(__file__).with_name("recording-netcdf3.nc"))
    assert stored["population"].values.tolist() == ["pool 1", "pool 2"]
    assert stored["activity"].shape == stored["gating"].shape == (2, 5, 2)
    assert stored["activity"][-1, -1].values == pytest.approx([2.119, 1.945], abs=1e-3)


@pytest.mark.parametrize(
    ("membership", "limited", "held"),
    [
        ("0::/", "memory.max", "anon"),
        ("0::/job/step", "job/memory.max", "anon"),
        ("5:cpu:/\n4:memory:/job/step", "memory/job/memory.limit_in_bytes", "total_rss"),
        ("4:memory:/docker/unseen", "memory/memory.limit_in_bytes", "total_rss"),
    ],
    ids=["container", "job", "job-v1", "container-v1"],
)
def test_a_recording_must_fit_in_its_cgroup(tmp_path, monkeypatch, membership, limited, held):
    files = {
        "cgroup": membership,
        "job/step/memory.max": "max",
        limited: "500000000",
        Path(limited).with_name("memory.stat"): f"file 90000000\n{held} 400000000",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_MEMBERSHIPS", tmp_path / "cgroup")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    with pytest.raises(InputError, match=r"the 0\.1 GB that is free"):
        record("wong-wang", trials=10_000)


@pytest.mark.parametrize("model", ["wang", "sharma"])
def test_activity_is_the_spikes_counted_in_bins(model):
    found = record(model, **SMALL[model], trials=2, spikes=True, interval=0.02)
    spikes = found[["spike_time", "spike_unit", "spike_trial"]].to_dataframe()
    spikes = spikes[spikes["spike_trial"] == 1]
    edges = np.append(found["time"] - 0.01, found["time"][-1] + 0.01) - 1e-7
    units = np.arange(found.sizes["unit"] + 1)
    counts, *_ = np.histogram2d(spikes["spike_time"], spikes["spike_unit"], [edges, units])
    assert counts.sum() > 100
    np.testing.assert_allclose(found["activity"][1], counts / 0.02)


def test_wangs_spikes_give_the_pools_rates_at_rest():
    task = wang.FixedDuration(duration=0.05, lead=0.5)
    found = record("wang", trials=1, coherence=0, task=task).sel(time=slice(-0.5, 0))
    rates = found["activity"].groupby("population").mean(...)
    assert 1 < rates.sel(population="non-selective") < 4
    assert 4 < rates.sel(population="inhibitory") < 12


def test_wong_wangs_recording_is_that_of_its_own_record():
    options = {"trials": 3, "coherence": 0.128, "seed": 1}
    labelled, plain = record("wong-wang", **options), wong_wang.record(**options)
    np.testing.assert_array_equal(labelled["activity"], plain.rates)
    np.testing.assert_array_equal(labelled["gating"], plain.gating)
    assert labelled["activity"].isel(time=-1).isnull().all()


@pytest.mark.parametrize("model", ["mante-rnn", "saxe"])
def test_a_trained_network_has_its_weights(model):
    found = record(model, **SMALL[model], trials=2)
    assert found["weights"].sizes["unit"] == found["weights"].sizes["source"]
    assert found["input_weights"].std() > 0 and found["output_weights"].std() > 0


def test_saxes_network_takes_any_rewards():
    poor, rich = (
        record("saxe", **SMALL["saxe"], trials=2, rewards=[pair]) for pair in ((1, 1), (3.5, 0.5))
    )
    assert rich["reward_right"].values.tolist() == [3.5, 3.5]
    assert not np.allclose(poor["activity"], rich["activity"])
    with pytest.raises(InputError, match="reward"):
        saxe.simulate(rewards=[1, 2, 3])


def test_a_longer_interval_keeps_some_of_the_samples():
    every, some = (record("cisek", trials=1, interval=each) for each in (None, 0.1))
    np.testing.assert_allclose(np.diff(some["time"]), 0.1)
    assert some["activity"].equals(every["activity"].sel(time=some["time"]))


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        ("wang", {"trials": 1_000_000}, "GB.*fewer trials.*longer interval"),
        ("cisek", {"trials": 2_000_000}, "GB.*fewer trials"),
        ("cisek", {"spikes": True}, "no spikes"),
        ("cisek", {"interval": 0.013}, "whole number"),
        ("cisek", {"interval": -1}, "above 0"),
        ("cisek", {"coherence": 0.1}, "no coherence"),
        ("tokens", {}, "no units"),
    ],
)
def test_what_cannot_be_recorded_is_refused(model, options, words):
    with pytest.raises(InputError, match=words):
        record(model, **options)


@pytest.mark.parametrize("model", model_names())
def test_help_explains_every_argument_and_names_the_presets(model):
    function = model_named(model).simulate
    declared = inspect.signature(function).parameters
    assert [name for name in declared if f"{name}:" not in function.__doc__] == []
    assert f'"{declared["parameters"].default}"' in function.__doc__.replace("`", '"')
    assert "`book`" in function.__doc__ or model == "tokens"


def test_a_fixed_duration_takes_a_lead():
    task = wong_wang.FixedDuration(duration=0.2, lead=0.3)
    found = record("wong-wang", task=task, trials=20, coherence=0.5)
    assert (found["time"].min(), found["time"].max()) == (-0.3, 0.2)
    at_onset = found["activity"].sel(time=0)
    assert at_onset.std() > 0.1 and at_onset.mean() < 4
