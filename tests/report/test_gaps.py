"""Rule 9: a verdict turns on a gap if filling it otherwise flips the verdict, beyond chance."""

import pandas as pd
import pytest

from decisionbook.analysis.plotting import style
from decisionbook.report import gaps, resampling, verdict_table
from decisionbook.report.claims import Claim, Finding, Reconstruction, caveats, judge, sampled
from decisionbook.runtime.results import Result, part, where
from decisionbook.runtime.variants import Filling

TEXTS = dict.fromkeys(["statement", "place", "published", "criterion", "figure"], "x")
PAPER = Reconstruction("A paper", "mended", ())


class Scores(Result):
    table: pd.DataFrame = part("reading, and a mean whose standard error is 1")


def table(**means):
    return pd.DataFrame({"reading": list(means), "mean": list(means.values())})


def assess(scores):
    def test(reading):
        mean = where(scores.table, reading=reading)["mean"].item()
        return sampled(resampling.of_means(mean, 1) > 0, f"{mean}")

    def exact(reading):
        return Finding(reading != "null", "")

    return [
        Claim(id=name, **TEXTS, **judge(PAPER, {"null": "a coin"}, each, "null"))
        for name, each in (("A1", test), ("A2", exact))
    ]


def judged(own, **fillings):
    varied = {
        Filling(f"the {gap}", "other"): gaps.parts(Scores, "A1", table=table(**m))
        for gap, m in fillings.items()
    }
    varied = gaps.Gaps(fillings=varied)
    return gaps.assess_with(varied, assess, Scores(table=table(**own))), varied


CLEAR = {"printed": 9, "mended": 9, "null": -9}


@pytest.mark.parametrize(
    ("means", "settled"),
    [
        ({}, True),
        ({"printed": 1}, False),
        ({"mended": 0.1}, True),  # the verdict does not rest on it
        ({"printed": -9, "mended": 0.1}, False),
        ({"null": -1}, False),
        ({"printed": 0.1, "null": 9}, True),
    ],
)
def test_a_verdict_is_settled_if_all_that_it_rests_on_is(means, settled):
    record = judged(CLEAR | means)[0][0].as_record()
    assert record["settled"] is settled
    assert ("at the line" in caveats(record)) is not settled


def test_only_a_flip_beyond_chance_counts():
    (first, second), _ = judged(
        CLEAR, start={"printed": -9}, step={"printed": 5}, noise={"printed": -0.5}, coin={"null": 9}
    )
    assert first.as_record()["turns_on"] == ["the start", "the coin"]
    assert first.verdict == "replicated"  # a variation earns no verdict
    assert (len(first.variations), second.variations) == (4, {})


def test_the_page_says_it_in_the_table_in_words_and_in_the_figure():
    claims, varied = judged(CLEAR, start={"printed": -9}, step={"printed": 5})
    assert "turns on the start" in verdict_table.html(claims)
    assert gaps.in_words(claims) == "A1 turns on the start."
    figure = gaps.verdicts_by_gap(claims, varied)
    boxed = [line.get_xydata().tolist() for line in figure.axes[0].lines if line.get_ms() == 16]
    assert boxed == [[[0, 1]]] and style.png(figure)


def test_a_claim_that_was_not_run_is_told_from_one_that_did_not_move():
    claims, varied = judged(CLEAR, start=CLEAR)
    marks = {
        tuple(line.get_xydata()[0]): line.get_marker()
        for line in gaps.verdicts_by_gap(claims, varied).axes[0].lines
    }
    assert (marks[0, 1], marks[1, 1]) == ("o", "_")


def test_without_gaps_the_claims_are_as_they_were():
    claims = gaps.assess_with(None, assess, Scores(table=table(**CLEAR)))
    assert [claim.turns_on for claim in claims] == [[], []]
    assert "book's own parameters" in gaps.in_words(claims)
