"""Each verdict follows the numbers: spoil them, and it is lost."""

import numpy as np
import pytest

from decisionbook.chapters.sharma import searches
from decisionbook.chapters.sharma.measures import likeness, population
from decisionbook.chapters.sharma.readings import BOOK, FAMILIES
from decisionbook.checking.chapters import Chapter
from decisionbook.runtime.run import Run
from tests.book.spoiling import baseline, claims

# The claim, the table to change, its column, and that column's new value.
SPOILT = [
    ("SH1", "inside.decoding", "colour", 0.85),
    ("SH2", "networks.networks", "leak_colour", 0.25),
    ("SH3", "networks.networks", "error", 8.5),
    ("SH5", "networks.networks", "irrelevant", -0.01),
    ("SH7", "networks.networks", "motion_cosine", 0.95),
    ("SH7", "networks.networks", "excursions_ordered", 0.0),
    ("SH8", "networks.networks", "excursion_ratio", 0.45),
    ("SH10", "networks.networks", "history", 1.0),
]
MENDED = [
    ("SH4", "networks.networks", "error", 7.0),
    ("SH6", "networks.networks", "context_cosine", 0.85),
    ("SH9", "networks.networks", "distance", 0.2),
    ("SH11", "networks.networks", "decay", 0.4),
]


def verdicts(claim, place, column, value):
    """As published, and after the change."""

    def change(results):
        experiment, name = place.split(".")
        getattr(results[experiment], name)[column] = value

    return claims("sharma")[claim].verdict, claims("sharma", change)[claim].verdict


@pytest.mark.parametrize("case", SPOILT, ids=lambda case: f"{case[0]}-{case[2]}")
def test_spoilt_numbers_lose_the_verdict(case):
    before, after = verdicts(*case)
    assert before.startswith("replicated")
    assert after == "not replicated"


@pytest.mark.parametrize("case", MENDED, ids=lambda case: case[0])
def test_a_claim_that_fails_could_pass(case):
    before, after = verdicts(*case)
    assert before == "not replicated"
    assert after.startswith("replicated")


def test_a_null_that_passed_would_void_the_claim():
    assert verdicts("SH8", "nulls.networks", "excursion_ratio", 0.6)[1] == "not testable"


def test_the_reconstruction_is_the_family_that_won():
    assert FAMILIES[baseline("sharma").results["tuning"].families["family"].iloc[0]] == BOOK


def test_the_lesson_shows_the_network_that_the_study_finds_nearest():
    seed = Run().seed_for("network", baseline("sharma").results["networks"].shown)
    assert f"return seed + {seed:_}" in Chapter("sharma").notebooks[0].read_text("utf-8")


def test_straight_lines_pass_the_distance_from_fig_4_and_have_no_fan():
    assert likeness.distance_of_straight_lines() < searches.AIMS["to_authors"][1]
    assert np.isnan(population.layout(likeness.straight_lines())["excursion_ratio"])
