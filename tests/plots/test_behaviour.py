"""Choices, times and temporal weights, from tables as readers have them."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from decisionbook import InputError, describe, plots, summarise
from decisionbook.report.plotted import plotted_table

T = pd.DataFrame(
    {
        "coherence": [-0.1] * 4 + [0.1] * 4,
        "choice": [-1, -1, -1, 1, 1, 1, 1, -1],
        "correct": [1, 1, 1, 0] * 2,
        "rt": 0.5,
    }
)
TWO = pd.concat([T.assign(drug="on", rt=0.7), T.assign(drug="off", correct=1)])
SIGNED = {"x": "coherence"}


def drawn(panel, data, columns="x y", **options):
    table = plotted_table(panel(data, ax=Figure().subplots(), **options).figure)
    return table.dropna(subset="x")[columns.split()].to_numpy()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("panel", "data", "options", "expected"),
    [
        (plots.psychometric, T, SIGNED, [[-0.1, 25], [0.1, 75]]),
        (plots.psychometric, T.assign(accuracy=T["correct"]), {}, [[10, 75]]),
        (plots.chronometric, T.assign(accuracy=T["correct"]), {}, [[10, 500]]),
        (plots.psychometric, T.assign(rt=500), {}, [[10, 75]]),
        (plots.psychometric, T.convert_dtypes(), {}, [[10, 75]]),
        (plots.psychometric, T.astype(object), SIGNED, [[-0.1, 25], [0.1, 75]]),
        (plots.psychometric, T.astype({"coherence": "category"}), {}, [[10, 75]]),
        (plots.psychometric, T.set_index("coherence"), {}, [[10, 75]]),
        (plots.psychometric, summarise(T).assign(correct=6), {}, [[10, 75]]),
        (plots.psychometric, T.assign(c=100 * T["coherence"]), {"x": "c"}, [[-10, 25], [10, 75]]),
        (
            plots.psychometric,
            T.assign(bin=pd.cut(T["coherence"], [-1, -0.5, 0, 1])),
            {"x": "bin"},
            [[-0.25, 25], [0.5, 75]],
        ),
        (
            plots.chronometric,
            T.assign(rt=[0.4, 0.4, 0.4, 9, 0.6, 0.6, 0.6, 9]),
            SIGNED,
            [[-0.1, 400], [0.1, 600]],
        ),
        (plots.psychometric, TWO, {"hue": "drug"}, [[10, 75], [10, 100]]),
        (plots.chronometric, TWO, {"hue": "drug", "hue_order": ["off"]}, [[10, 500]]),
        (
            plots.chronometric,
            TWO.groupby("drug").apply(summarise),
            {"hue": "drug"},
            [[10, 500], [10, 700]],
        ),
    ],
)
def test_the_right_points_are_drawn(panel, data, options, expected):
    np.testing.assert_allclose(drawn(panel, data, **options), expected)


def test_choices_have_wilsons_intervals_from_trials_and_from_counts():
    trials = pd.DataFrame({"c": [0] * 12 + [1] * 12, "choice": [1] + [-1] * 11 + [1] * 12})
    counts = pd.DataFrame({"c": [0, 1], "p_plus": [1 / 12, 1], "n": 12})
    for data in (trials, counts, trials.assign(share=trials["choice"] == 1)):
        ends = drawn(plots.psychometric, data, "low high", x="c")
        np.testing.assert_allclose(ends, [[1.5, 35.4], [75.8, 100]], atol=0.05)


def test_errors_are_drawn_from_ten_on_in_their_curves_colour():
    five = pd.concat([TWO] * 5)
    for data in (five, five.groupby("drug").apply(summarise)):
        ax = plots.chronometric(data, hue="drug", hue_order=["on", "off"], ax=Figure().subplots())
        on, on_errors, off, off_errors = (container[0] for container in ax.containers)
        assert list(on_errors.get_ydata()) == pytest.approx([700])
        assert not len(off_errors.get_ydata())
        assert on.get_color() == on_errors.get_color() != off.get_color()
        assert legend(ax) == ["on", "off"]


def test_words_on_x_keep_their_order_and_their_places_in_a_later_call():
    sides = T.assign(side=pd.Categorical(["left"] * 4 + ["right"] * 4, ["right", "left"]))
    ax = plots.psychometric(sides, x="side", ax=Figure().subplots())
    plots.psychometric(sides[:4], x="side", ax=ax)
    found = plotted_table(ax.figure)[["x_name", "y"]].to_numpy().tolist()
    assert found == [["right", 75], ["left", 25], ["left", 25]]


def test_a_later_call_leaves_earlier_levels_in_sight():
    ax = plots.psychometric(T.assign(coherence=0.8), ax=Figure().subplots())
    plots.psychometric(pd.concat([T, T.assign(coherence=0.2)]), ax=ax)
    assert list(ax.get_xticks()) == pytest.approx([10, 20, 80])


def colours(data, **options):
    ax = plots.psychometric(data, ax=Figure().subplots(), **options)
    return [to_hex(container[0].get_color()) for container in ax.containers]


def test_hues_take_a_palette_and_never_share_a_colour():
    assert colours(TWO, hue="drug", palette={"off": "k", "on": "r"}) == ["#ff0000", "#000000"]
    assert colours(TWO, hue="drug", palette="Set1") == ["#e41a1c", "#377eb8"]
    assert len(set(colours(TWO.assign(who=list("abcdefghijklmnop")), hue="who"))) == 16


@pytest.mark.parametrize(
    ("panel", "data", "options", "words"),
    [
        (plots.psychometric, T.assign(choice=(T["choice"] + 1) // 2), SIGNED, "read_trials"),
        (plots.psychometric, T.assign(choice=(T["choice"] + 3) // 2), SIGNED, "choice must be"),
        (plots.psychometric, T.assign(correct="yes"), {}, "correct must be"),
        (plots.psychometric, T.assign(coherence=10), {}, "divide percentages"),
        (plots.psychometric, T.assign(coherence="low"), {}, "numbers"),
        (plots.psychometric, T.assign(coherence=np.inf), SIGNED, "finite"),
        (plots.psychometric, T.assign(p_plus=75), SIGNED, "divide percentages"),
        (plots.psychometric, summarise(T).assign(accuracy=75), {}, "divide percentages"),
        (plots.psychometric, T.rename(columns={"correct": "accuracy"}), {}, "several rows"),
        (plots.psychometric, pd.concat([T, T["choice"]], axis=1), {}, "two columns"),
        (plots.psychometric, T.assign(coherence=[np.nan] + [0.1] * 7), {}, "every decided trial"),
        (plots.psychometric, T[:0], {}, "no rows"),
        (plots.psychometric, T, {"hue": "drug"}, "unknown column"),
        (plots.psychometric, T.assign(drug=None), {"hue": "drug"}, "blank"),
        (plots.psychometric, TWO, {"hue": "drug", "hue_order": ["of"]}, "hue_order"),
        (plots.psychometric, TWO, {"hue": "drug", "palette": {"on": "r"}}, "'off'"),
        (plots.psychometric, TWO, {"hue": "drug", "palette": "nice"}, "palette"),
        (plots.psychometric, T, {"palette": "Set1"}, "hue="),
        (plots.psychometric, T, {"y": "rt"}, "takes no y="),
        (plots.chronometric, T.assign(rt=500), {}, "divide ms"),
        (plots.chronometric, T.assign(rt=-1), SIGNED, "holds -1"),
        (plots.chronometric, T.assign(rt=pd.Timedelta(1, "s")), {}, "numbers"),
        (plots.chronometric, summarise(T).assign(rt_correct=500), {}, "divide ms"),
        (plots.weights, T, {}, "sample_1"),
        (plots.weights, describe(T), {}, "no samples"),
    ],
)
def test_what_would_be_drawn_wrongly_is_refused_before_drawing(panel, data, options, words):
    ax = Figure().subplots()
    with pytest.raises(InputError, match=words):
        panel(data, ax=ax, **options)
    assert not ax.lines


def test_weights_are_those_of_describe_and_hold_the_truth():
    rng = np.random.default_rng(0)
    samples = rng.normal(size=(2000, 3))
    choice = np.sign(samples @ [2, 1, 0] + rng.logistic(size=2000))
    trials = pd.DataFrame(samples, columns=["sample_1", "sample_2", "sample_3"])
    trials = trials.assign(sample_duration=0.1, coherence=0.1, choice=choice, correct=choice > 0)
    found = drawn(plots.weights, trials, "x y low high")
    np.testing.assert_allclose(found, drawn(plots.weights, describe(trials), "x y low high"))
    assert list(found[:, 0]) == [1, 2, 3]
    assert (found[:, 2] < [2, 1, 0]).all() and (found[:, 3] > [2, 1, 0]).all()
    both = pd.concat([trials.assign(who="a"), trials.assign(who="b", choice=-choice)])
    by_person = drawn(plots.weights, both, "y", hue="who").ravel()
    np.testing.assert_allclose(by_person, [*found[:, 1], *-found[:, 1]])
