import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.linalg import hadamard

from decisionbook import ConditionSums, InputError
from decisionbook import targeted_dimensionality_reduction as reduce

VARIABLES = ["choice", "motion", "colour", "context"]


def population(trials=1500, noise=0.3):
    """Planted orthogonal axes of equal load on every neuron, so z-scoring keeps their directions."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "motion": rng.choice([-1, -0.3, 0.3, 1], trials, p=[0.1, 0.2, 0.3, 0.4]),
            "colour": rng.choice([-1, 1], trials),
            "context": rng.choice(["colour", "motion"], trials, p=[0.8, 0.2]),
        }
    )
    table["choice"] = np.sign(table["motion"] + rng.normal(size=trials))
    planted = hadamard(32)[:, [1, 2, 4, 8]] / np.sqrt(32)
    values = table[VARIABLES].assign(context=np.where(table["context"] == "motion", 1, -1))
    time = np.linspace(0, 1, 10)
    courses = np.array([time, np.sin(np.pi * time), 1 - time, 1 + 0 * time])
    signal = np.einsum("kv,nv,vt->knt", values.to_numpy(float), 3 * planted, courses)
    return 5 + signal + rng.normal(0, noise, signal.shape), table, planted


def assert_recovered(axes, planted):
    assert (np.diag(axes.to_numpy().T @ planted) > 0.98).all()


def test_planted_axes_are_recovered_from_unbalanced_conditions():
    responses, table, planted = population()
    found = reduce(responses, table)
    assert_recovered(found.axes, planted)
    np.testing.assert_allclose(found.axes.T @ found.axes, np.eye(4), atol=1e-12)
    apart = found.trajectory(choice=1)["choice"] - found.trajectory(choice=-1)["choice"]
    assert apart.is_monotonic_increasing


def test_the_regression_is_that_on_single_trials():
    responses, table, _ = population(noise=3)
    table = table.assign(context=table["context"] == "motion").astype(float)
    design = table[VARIABLES].assign(one=1)
    weights = np.linalg.lstsq(design, responses[..., 3])[0][:4].T
    means = pd.DataFrame(responses[..., 3]).groupby([table[name] for name in VARIABLES]).mean()
    weights /= means.std(ddof=0).to_numpy()[:, None]
    found = reduce(responses[..., 3:4], table, components=32).raw_axes
    np.testing.assert_allclose(found, weights / np.linalg.norm(weights, axis=0), atol=1e-9)


def test_missing_conditions_silent_neurons_and_unrecorded_trials():
    responses, table, planted = population()
    responses[np.random.default_rng(1).random(responses.shape[:2]) < 0.5] = np.nan
    dull = np.ones_like(responses[:, :3]) * np.array([0, 0.1, np.nan])[:, None]
    kept = ~((table["motion"] == 1) & (table["choice"] == -1))
    axes = reduce(np.hstack([responses, dull])[kept], table[kept], smoothing=1).axes
    assert_recovered(axes[:32], planted)
    np.testing.assert_allclose(axes[32:], 0, atol=1e-12)


def test_streamed_sums_give_the_same_and_count_undecided_trials():
    responses, table, _ = population()
    table.loc[:6, "choice"] = np.nan
    sums = ConditionSums(VARIABLES)
    for start in range(0, len(table), 400):
        sums.add(responses[start : start + 400], table[start : start + 400])
    np.testing.assert_allclose(reduce(sums).projections, reduce(responses, table).projections)
    assert sums.skipped == 7


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r, t: (r[..., 0], t), "trials × neurons × time"),
        (lambda r, t: (r, t[1:]), "a row a trial"),
        (lambda r, t: (r, t.drop(columns="colour")), "no column 'colour'"),
        (lambda r, t: (r, t.assign(colour=t["motion"])), "each independently"),
        (lambda r, t: (r, t.assign(motion=t["motion"].astype(str))), "more than two labels"),
        (lambda r, t: (np.where(r > 7, np.nan, r), t), "cut the span of time"),
        (lambda r, t: (0 * r, t), "fewer directions"),
    ],
)
def test_bad_input_is_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        reduce(*spoil(*population(200)[:2]))


def test_padding_with_zeros_bends_the_ends_of_steady_paths_and_mirroring_does_not():
    responses, table, _ = population()
    steady = np.repeat(responses[..., -1:], 20, axis=2)

    def share_left_at_the_end(edges):
        found = reduce(steady, table, smoothing=2, edges=edges)
        gap = found.trajectory(choice=1)["choice"] - found.trajectory(choice=-1)["choice"]
        return gap[19] / gap[10]

    assert share_left_at_the_end("mirrored") == pytest.approx(1)
    assert share_left_at_the_end("padded") == pytest.approx(0.6, abs=0.01)  # half, and the last bin
    with pytest.raises(InputError, match="edges"):
        share_left_at_the_end("wrapped")


def test_a_recordings_dimensions_are_known_by_name_and_the_advice_on_its_times_works():
    responses, table, _ = population(300)
    recording = xr.DataArray(responses.swapaxes(1, 2).copy(), dims=("trial", "time", "unit"))
    recording[::2, 8:] = np.nan
    with pytest.raises(InputError, match=r"8 of the 10.*dropna"):
        reduce(recording, table)
    expected = reduce(responses[..., :8], table).axes
    np.testing.assert_allclose(reduce(recording.dropna("time"), table).axes, expected)
