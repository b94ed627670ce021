"""The table of what a figure plots."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from decisionbook import notebook, plots
from decisionbook.report import figure_files, figure_writing, study_notes
from decisionbook.report.panels import in_words
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.studies import Fault, Use

NAN = np.nan


@pytest.fixture
def ax():
    return Figure().subplots()


def rows(ax, *columns):
    return plotted_table(ax.figure)[list(columns)].to_numpy()


@pytest.mark.parametrize(
    ("draw", "columns", "expected"),
    [
        (lambda ax: ax.semilogx([1, 10, NAN], [2, 3, 4]), "x y", [[1, 2], [10, 3]]),
        (lambda ax: ax.scatter([1], [2], c=[7]), "x y value", [[1, 2, 7]]),
        (lambda ax: ax.bar([1, 2], [3, -4]), "x y", [[1, 3], [2, -4]]),
        (lambda ax: ax.barh([1], [3]), "x y", [[3, 1]]),
        (lambda ax: ax.axhline(15), "x y", [[NAN, 15]]),
        (lambda ax: ax.axvline(0.7), "x y", [[0.7, NAN]]),
        (lambda ax: ax.errorbar([1], [5], [[1], [2]], capsize=2), "x y low high", [[1, 5, 4, 7]]),
        (lambda ax: ax.errorbar([1, 2], [NAN, 5], [NAN, 1]), "x y low high", [[2, 5, 4, 6]]),
        (lambda ax: ax.errorbar([1], [5], xerr=[1]), "x y low high", [[1, 5, 0, 2]]),
        (lambda ax: ax.quiver([1], [2], [3], [4]), "x y dx dy", [[1, 2, 3, 4]]),
        (
            lambda ax: ax.imshow([[5], [6]], extent=(0, 2, 0, 4)),
            "x y value",
            [[1, 3, 5], [1, 1, 6]],
        ),
        (lambda ax: ax.imshow([[5], [6]], origin="lower"), "x y value", [[0, 0, 5], [0, 1, 6]]),
        (lambda ax: ax.pcolormesh([0, 2], [0, 4], [[5]]), "x y value", [[1, 2, 5]]),
    ],
)
def test_each_kind_of_mark_gives_its_numbers_once(ax, draw, columns, expected):
    draw(ax)
    ax.axvspan(0, 1)  # shading is no data
    np.testing.assert_allclose(rows(ax, *columns.split()), expected)


def test_panels_and_series_are_named_as_a_reader_finds_them():
    figure = Figure()
    left, right, diagram = figure.subplots(1, 3)
    notebook.letter([right, left], "First", "Second")
    right.plot([1], color="red", label="$S_1$")
    left.plot([2], color="red")
    left.twinx().plot([3], color="blue")
    diagram.plot([4])
    diagram.axis("off")
    assert plotted_table(figure)[["panel", "series", "y"]].to_numpy().tolist() == [
        ["b", "line 1", 2],
        ["a", "S_1", 1],
        ["b, second axis", "line 1", 3],
    ]


def test_a_grid_gives_every_row_the_words_that_it_shows_once():
    figure = Figure()
    axes = figure.subplots(2, 2, sharex=True, sharey="row")
    for ax, up in zip(axes.flat, ["Rate (Hz)"] * 2 + ["Trials"] * 2, strict=True):
        image = ax.imshow([[1]], label="_map")
        ax.set(xlabel="Time (s)", ylabel=up)
        ax.label_outer()
    figure.colorbar(image, ax=axes, label="Activity (%)")
    notebook.letter(axes[0], "Weak", "Strong\nmotion")
    table = plotted_table(figure)
    assert table[["panel", "title", "y_label"]].to_numpy().tolist() == [
        ["a", "Weak", "Rate (Hz)"],
        ["b", "Strong motion", "Rate (Hz)"],
        ["a", "Weak", "Trials"],
        ["b", "Strong motion", "Trials"],
    ]
    same = table[["series", "x_label", "value_label"]].drop_duplicates()
    assert same.to_numpy().tolist() == [["map", "Time (s)", "Activity (%)"]]
    assert in_words(figure) == (
        "Rate (Hz) against Time (s): Weak; Strong motion. Trials against Time (s): Weak; Strong motion."
    )


def test_the_curves_of_one_series_are_told_apart(ax):
    ax.plot([1, 2, NAN, 3], label="trials")
    ax.plot([4], label="trials")
    assert rows(ax, "curve").ravel().tolist() == [1, 1, 2, 3]


def test_a_label_stays_text_in_a_spreadsheet_and_names_no_other_folder(ax, tmp_path, monkeypatch):
    ax.plot([1], label="=1+1")
    (wanted,) = figure_files.wanting(tmp_path / "figures").items()
    monkeypatch.setenv(*wanted)
    for label in ("one", "../two"):
        figure_writing.write_if_wanted(ax.figure, label)
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == ["one.csv", "one.pdf", "one.svg"]
    assert pd.read_csv(tmp_path / "figures/one.csv")["series"].tolist() == ["'=1+1"]


@pytest.fixture
def take(tmp_path, monkeypatch):
    """Write a figure as `decisionbook figure` has it written, and give its files by format."""
    monkeypatch.setattr(study_notes, "used", {})

    def write(figure, formats=("csv",), **options):
        (wanted,) = figure_files.wanting(tmp_path, formats, only="mine", **options).items()
        monkeypatch.setenv(*wanted)
        figure_writing.write_if_wanted(figure, "mine")
        return {path.suffix[1:]: path for path in tmp_path.glob("mine.*")}

    return write


@pytest.mark.parametrize("label", ["5$", "$5 vs $10", "10% $ or 20% $", "$5-$10"])
def test_a_readers_label_keeps_its_dollars(ax, label):
    ax.plot([1], label=label)
    assert rows(ax, "series").tolist() == [[label]]


def test_hues_and_large_numbers_are_written_as_typed(ax, take):
    labels = ["_ctrl", "$x$", "5$", r"a\$b"]
    table = pd.DataFrame({"time": 20240301, "rate": 1, "group": labels})
    plots.traces(table, hue="group", ax=ax)
    written = pd.read_csv(take(ax.figure)["csv"])
    assert written["series"].tolist() == labels
    assert set(written["x"]) == {20240301}


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax, table: ax.bar(table.index, table["a"]),
        lambda ax, table: ax.plot(table["a"]),
        lambda ax, table: table.plot.bar(ax=ax),
        lambda ax, table: (ax.scatter([1, 2], table["a"]), ax.set_xticks([1, 2], table.index)),
    ],
)
def test_words_on_an_axis_are_written_as_text(ax, take, draw):
    draw(ax, pd.DataFrame({"a": [3, 4], "b": [5, 6]}, ["left", "=right"]))
    written = pd.read_csv(take(ax.figure)["csv"])
    assert list(written) == ["panel", "series", "x", "y", "x_name", "title", "x_label", "y_label"]
    assert written[["x_name", "y"]][:2].to_numpy().tolist() == [["left", 3], ["'=right", 4]]


def test_dates_are_named_and_plain_numbers_are_not(ax):
    ax.plot(pd.to_datetime(["2024-03-01"]), [1])
    ax.set_yticks([0, 1])
    assert rows(ax, "x_name").tolist() == [["2024-03-01 00:00:00"]]
    assert "y_name" not in plotted_table(ax.figure)


def test_a_picture_grows_only_to_hold_what_lies_beyond_it(take):
    ax = Figure(figsize=(2, 1), layout="constrained").subplots()
    ax.plot([1], label="a label")
    ax.figure.draw_without_rendering()
    assert imread(take(ax.figure, ["png"])["png"]).shape[:2] == (300, 600)
    legend = ax.legend(loc="upper left", bbox_to_anchor=(1.05, 1))
    needed = 300 * legend.get_window_extent().x1 / ax.figure.dpi
    assert imread(take(ax.figure, ["png"])["png"]).shape[1] > needed > 600


STALE = Fault("stale", "", "decisionbook study fits")


@pytest.mark.parametrize(
    ("rough", "fault", "made_up", "quick", "words"),
    [
        (["a"], STALE, True, False, "made-up trials, since the study fits is stale"),
        (["a"], STALE, False, True, "run `decisionbook study fits`"),
        (["a"], None, True, True, "made-up trials"),
        (["a"], None, False, False, "other parameters"),
        (["a"], None, False, True, None),
        ([], None, False, False, None),
    ],
)
def test_a_figure_is_not_taken_from_rough_numbers(ax, take, rough, fault, made_up, quick, words):
    ax.plot([1])
    study_notes.used["fits"] = Use(SimpleNamespace(name="fits"), rough, fault, made_up)
    files = take(ax.figure, quick=quick)
    assert list(files) == ["refusal" if words else "csv"]
    assert not words or words in files["refusal"].read_text()


def test_ticks_may_be_labelled_with_numbers():
    figure = Figure()
    ax = figure.subplots()
    ax.plot([0, 1], [0.12, 5.9])
    ax.set_yticks([0.12, 5.9], [0.12, 5.9])
    assert list(plotted_table(figure)["y"]) == [0.12, 5.9]
