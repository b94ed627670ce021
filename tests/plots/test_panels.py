import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure

from decisionbook import InputError, cisek, plots, published, record, wong_wang
from decisionbook.models import model_names
from tests.models.small import SMALL

TRIALS = pd.DataFrame(
    {
        "coherence": [0.1, 0.1, -0.1, -0.1, 0.4, 0.4],
        "choice": [1, -1, -1, -1, 1, 1],
        "correct": [1, 0, 1, 1, 1, 1],
        "rt": [0.6, 0.9, 0.7, 0.8, 0.3, 0.5],
    }
)


@pytest.fixture
def ax():
    with mpl.rc_context():
        yield Figure().subplots()


def test_behaviour_is_drawn_from_a_readers_own_table(ax):
    plots.psychometric(TRIALS, ax=ax, color="red")
    plots.chronometric(TRIALS, ax=ax)
    plots.psychometric(TRIALS, x="coherence", ax=ax)
    accuracy, times, choices = (ax.containers[each][0] for each in (0, 1, -1))
    np.testing.assert_allclose(accuracy.get_xydata(), [[10, 75], [40, 100]])
    np.testing.assert_allclose(times.get_ydata().astype(float), [700, 400])
    np.testing.assert_allclose(choices.get_ydata().astype(float), [0, 50, 100])
    assert accuracy.get_color() == "red"


def test_traces_are_each_populations_mean(ax):
    found = record("cisek", trials=2)
    plots.traces(found, ax=ax)
    assert tuple(line.get_label() for line in ax.lines) == cisek.LAYERS
    m1 = found["activity"].sel(unit=found["population"] == "M1").mean(["trial", "unit"])
    np.testing.assert_allclose(ax.lines[-1].get_ydata(), m1, atol=1e-6)
    plots.activity_map(found.isel(trial=1), ax=ax)
    np.testing.assert_array_equal(ax.images[0].get_array(), found["activity"][1].T)


def test_a_raster_has_the_spikes_of_one_trial_and_of_the_units_that_are_left(ax):
    found = record("sharma", **SMALL["sharma"], trials=2, spikes=True)
    plots.raster(found.isel(unit=slice(10, 20)), trial=1, ax=ax)
    wanted = (found["spike_trial"] == 1) & found["spike_unit"].isin(range(10, 20))
    np.testing.assert_array_equal(ax.lines[0].get_xdata(), found["spike_time"][wanted])
    plots.raster([[0.1, 0.2], [0.3]], ax=ax)
    np.testing.assert_allclose(ax.lines[-1].get_xydata(), [[0.1, 0], [0.2, 0], [0.3, 1]])


# Each unit fires once in each bin of trial 0, and unit 12 once in trial 1.
SPIKING = xr.Dataset(
    {
        "activity": (("trial", "time", "unit"), np.ones((2, 3, 3))),
        "spike_time": ("spike", [*np.repeat([0, 0.1, 0.2], 3), 0.15]),
        "spike_unit": ("spike", [10, 11, 12] * 3 + [12]),
        "spike_trial": ("spike", [0] * 9 + [1]),
    },
    {"trial": [0, 1], "time": [0.05, 0.15, 0.25], "unit": [10, 11, 12]},
)


@pytest.mark.parametrize(
    ("part", "times", "units"),
    [
        (SPIKING.sel(time=slice(0.1, 0.3)), [0.1, 0.2], [10, 11, 12]),
        (SPIKING.sel(time=slice(0, 0.2), unit=[10, 12]), [0, 0.1], [10, 12]),
        (SPIKING.sel(unit=11), [0, 0.1, 0.2], [11]),
        (SPIKING.sel(trial=1), [0.15], [12]),
        (SPIKING.where(SPIKING["trial"] == 1, drop=True), [0.15], [12]),
        (SPIKING.where(SPIKING["unit"] > 10, drop=True), [0, 0.1, 0.2], [11, 12]),
        (SPIKING.where((SPIKING["unit"] > 11) & (SPIKING["time"] > 0.2)), [0.2], [12]),
        (SPIKING.where(SPIKING["spike_time"] > 0.17, drop=True), [0.2], [10, 11, 12]),
    ],
)
def test_a_raster_shows_the_selection_with_its_own_labels(ax, part, times, units):
    points = plots.raster(part, ax=ax).lines[0].get_xydata()
    assert points.tolist() == [[time, unit] for time in times for unit in units]


@pytest.mark.parametrize("panel", [plots.raster, plots.activity_map])
def test_units_keep_their_labels_in_any_order(ax, panel):
    panel(SPIKING.sel(unit=[12, 10, 11]), ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["12", "10", "11"]


def test_a_maps_rows_lie_at_their_units(ax):
    plots.activity_map(SPIKING.sel(unit=[11, 12]), ax=ax)
    np.testing.assert_allclose(ax.images[0].get_extent(), [0, 0.3, 10.5, 12.5], atol=1e-12)


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([20240301, 20240302], ["day 20240301", "day 20240302"]),
        (np.float32([0.1, 0.25]), ["day 0.1", "day 0.25"]),
        (["$5 vs $10", "10% $ or 20% $"], ["$5 vs $10", "10% $ or 20% $"]),
        (["_ctrl", "$x$"], ["_ctrl", "$x$"]),
    ],
)
def test_a_legend_shows_hues_as_typed(ax, tmp_path, values, shown):
    plots.traces(SPIKING.assign_coords(day=("trial", values)), hue="day", ax=ax).legend()
    ax.figure.savefig(tmp_path / "panel.svg")
    picture = (tmp_path / "panel.svg").read_text(encoding="utf-8")
    assert all(f"{text}</text>" in picture for text in shown)


def test_a_label_may_hold_a_formula_or_money(ax):
    plots.psychometric(TRIALS, ax=ax, label="$w_+$ for 10% $ or 20% $")
    assert ax.containers[0].get_label() == r"$w_+$ for 10% \$ or 20% \$"


def test_a_path_follows_time_and_a_range_from_zero_is_in_sight(ax):
    plots.trajectories(pd.DataFrame({"time": [1, 0], "x": [5, 4], "y": 0}), ax=ax)
    assert list(ax.lines[0].get_xdata()[:2]) == [4, 5]
    plots.ranges(pd.DataFrame({"parameter": ["a"], "low": -1, "high": 2}), ax=ax)
    assert ax.get_xlim()[0] < -1


def test_a_plane_shows_its_fixed_points_and_takes_trials(ax):
    plane = wong_wang.PhasePlane("wong2006")
    plots.phase_plane(plane, ax=ax)
    (saddle,) = (line for line in ax.lines if line.get_label() == "saddle")
    np.testing.assert_allclose(saddle.get_xydata()[0], plane.fixed_points()[1].state)
    gating = record("wong-wang", trials=1)["gating"]
    plots.trajectories(gating, ax=ax)
    np.testing.assert_array_equal(ax.lines[-1].get_xydata()[:-1], gating[0])


def test_a_bifurcation_loses_an_attractor_at_high_coherence(ax):
    plots.bifurcation({c: wong_wang.PhasePlane("wong2006", coherence=c) for c in (0, 1)}, ax=ax)
    found = {line.get_label(): list(line.get_xdata()) for line in ax.lines}
    assert found == {"attractor": [0, 0, 1], "saddle": [0]}


def test_ranges_of_a_walk_lie_under_the_published_ones(ax):
    walk = cisek.walk(steps=30)
    plots.ranges(published("cisek2006-table-s1"), ax=ax)
    plots.ranges(walk, ax=ax)
    theirs, ours = ax.lines
    alpha = walk[walk["success"] == 1]["alpha"]
    assert list(theirs.get_xdata()[:2]) == [0.12, 5.9]
    assert list(ours.get_xdata()[:2]) == [alpha.min(), alpha.max()]
    assert 0 < ours.get_ydata()[0] - theirs.get_ydata()[0] < 0.5


@pytest.mark.parametrize("model", [name for name in model_names() if name in SMALL])
def test_every_network_has_a_diagram(ax, model):
    assert len(plots.diagram(model, ax=ax, title="Mine").patches) > 3
    assert ax.get_title() == "Mine"


def test_saved_text_stays_text(ax, tmp_path):
    plots.psychometric(TRIALS, ax=ax)
    for kind in ("pdf", "svg"):
        ax.figure.savefig(tmp_path / f"panel.{kind}")
    pdf = (tmp_path / "panel.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert "Correct (%)</text>" in (tmp_path / "panel.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("panel", "data", "words"),
    [
        (plots.psychometric, [1, 2], "expected a table"),
        (plots.chronometric, TRIALS.drop(columns="rt"), "no reaction times"),
        (plots.traces, TRIALS, "time"),
        (plots.raster, TRIALS, "spike_time"),
        (plots.phase_plane, "wong2006", "PhasePlane"),
        (plots.raster, [], "for each unit"),
        (plots.raster, [0.1, 0.2], "for each unit"),
        (plots.raster, SPIKING.drop_dims(["trial", "time", "unit"]).to_dataframe(), "trial="),
        (plots.raster, SPIKING.sel(time=slice(5, 6)), "widen"),
        (plots.traces, SPIKING.isel(trial=[]), "empty"),
        (plots.traces, SPIKING.where(SPIKING["unit"] == 10), "drop=True"),
        (plots.traces, pd.DataFrame({"time": [0], "rate": "high"}), "numbers"),
        (plots.activity_map, SPIKING.isel(time=[0, 2, 1]), "even steps"),
        (plots.trajectories, pd.DataFrame({"time": [0, 0], "x": 1, "y": 1}), "by="),
        (plots.trajectories, "gating", "numbers"),
        (plots.bifurcation, {}, "expected a table"),
        (plots.bifurcation, pd.DataFrame({"value": [0], "s1": 1, "kind": "stable"}), "attractor"),
        (plots.ranges, pd.DataFrame({"parameter": ["a"], "low": 2, "high": 1}), "swap"),
        (plots.ranges, pd.DataFrame({"alpha": [1], "success": "no"}), "1 or 0"),
        (plots.diagram, 3, "unknown diagram"),
    ],
)
def test_the_wrong_data_are_refused(ax, panel, data, words):
    with pytest.raises(InputError, match=words):
        panel(data, ax=ax)


@pytest.mark.parametrize("name", published())
def test_a_published_table_has_a_source_and_is_the_readers_own_copy(name):
    table = published(name)
    assert len(table) > 3 and any(character.isdigit() for character in table.attrs["source"])
    del table[table.columns[0]]
    assert not published(name).equals(table)
