"""Each verdict follows the numbers: spoil them, and it is lost."""

import numpy as np
import pytest

from decisionbook.chapters.cisek import published
from tests.book.spoiling import claims

# The claim, the table to spoil, its column, and that column's new value or a function.
SPOILT = [
    ("CI1", "controls.passes", "blue", lambda share: share * 0.94),
    ("CI7", "controls.gates", "pfc_peak", 0.06),
    ("CI7", "controls.gates", "ppc_peak", 0.94),
    ("CI9", "reaction_times.spans", "mean", 3 * [0.3, 0.3, 0.4]),
    ("CI10", "reaction_times.cues", "mean", 1.0),
    ("CI10", "reaction_times.cues", "sd", 3 * [0.1, 0.3, 0.2]),
    ("CI10", "reaction_times.cues", "timed", 99),
]


def judged(claim, place, column, value):
    def spoil(results):
        experiment, name = place.split(".")
        table = getattr(results[experiment], name)
        table[column] = value(table[column]) if callable(value) else value

    return claims("cisek", spoil)[claim]


@pytest.mark.parametrize("case", SPOILT, ids=lambda case: f"{case[0]}-{case[2]}")
def test_spoilt_numbers_lose_the_verdict(case):
    assert claims("cisek")[case[0]].verdict.startswith("replicated")
    assert judged(*case).verdict == "not replicated"


@pytest.mark.parametrize(
    ("claim", "column", "passing", "failing"),
    [("CI2", "successes", 6250, 6350), ("CI3", "dead_ends", 5, 4), ("CI3", "dead_ends", 20, 21)],
)
def test_a_walks_counts_hold_only_near_the_published_ones(claim, column, passing, failing):
    def holds(value):
        def spoil(results):
            results["walks"].sets["searched"].counts[column] = value

        return claims("cisek", spoil)[claim].findings["searched"].holds

    assert holds(passing)
    assert not holds(failing)


def test_table_s1s_own_ranges_would_pass_and_narrow_ones_would_not():
    theirs = np.log10(published.TABLE_S1[["low", "high"]].to_numpy().T)

    def holds(ranges):
        def spoil(results):
            results["walks"].sets["searched"].ranges[:] = ranges

        found = claims("cisek", spoil)
        return [found[claim].findings["searched"].holds for claim in ("CI4", "CI5")]

    assert holds(theirs) == [True, True]
    assert holds([theirs[0], theirs[0] + 0.3]) == [False, False]


def test_a_coin_with_wide_ranges_would_void_that_claim():
    def widen(results):
        results["walks"].sets["coin"].ranges[:, 0] -= 1

    assert claims("cisek")["CI5"].verdict == "not replicated"
    assert claims("cisek", widen)["CI5"].verdict == "not testable"


def test_m1_must_wait_and_win_on_95_percent_of_trials():
    holds = [judged("CI6", "controls.gates", "waits", share).findings for share in (0.95, 0.94)]
    assert [found["searched"].holds for found in holds] == [True, False]


@pytest.mark.parametrize(
    ("means", "holds"),
    [([0.2, 0.4, 0.39, 0.6], True), ([0.2, 0.4, 0.3, 0.6], False), ([0.2, 0.2, 0.2, 0.205], False)],
)
def test_reaction_times_must_rise_by_more_than_their_error(means, holds):
    def spoil(results):
        table = results["reaction_times"].numbers
        table["mean"], table["sd"], table["timed"] = 3 * means, 0.1, 300

    assert claims("cisek", spoil)["CI8"].findings["searched"].holds == holds
