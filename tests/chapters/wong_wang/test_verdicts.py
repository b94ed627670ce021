"""Each verdict follows the numbers: spoil them, and it is lost."""

import numpy as np
import pytest

from tests.book.spoiling import claims

# The claim, the table to spoil, its column, and that column's new value or a function.
SPOILT = [
    ("WW1", "planes.kinds", "kind", "saddle"),
    ("WW2", "planes.kinds", "kind", "attractor"),
    ("WW3", "behaviour.levels", "rt_correct", 0.5),
    (
        "WW3",
        "behaviour.levels",
        "accuracy",
        lambda share: share.mask(share.between(0.75, 0.9), 0.6),
    ),
    ("WW5", "behaviour.levels", "rt_error", lambda rt: rt - 0.1),
    ("WW6", "bifurcations.critical", "coherence", lambda coherence: coherence + 0.1),
    ("WW7", "memory.counts", "remembered", lambda count: count * 0.94),
    ("WW8", "memory.epochs", "winner", np.negative),
    ("WW9", "basins.areas", "area", lambda area: area.clip(upper=0.53)),
]


def judged(claim, place, column, value):
    def spoil(results):
        experiment, name = place.split(".")
        table = getattr(results[experiment], name)
        table[column] = value(table[column]) if callable(value) else value

    return claims("wong-wang", spoil)[claim]


@pytest.mark.parametrize("case", SPOILT, ids=lambda case: f"{case[0]}-{case[2]}")
def test_spoilt_numbers_lose_the_verdict(case):
    assert claims("wong-wang")[case[0]].findings["wong2006"].holds
    assert judged(*case).verdict == "not replicated"


@pytest.mark.parametrize(
    ("claim", "place", "column", "change"),
    [
        ("WW4", "behaviour.weibull", "alpha", lambda alpha: alpha - 0.01),
        ("WW10", "main_text.pitchforks", "lost", lambda mu0: 1.25 * mu0),
        ("WW10", "main_text.pitchforks", "regained", lambda mu0: 0.8 * mu0),
        ("WW11", "behaviour.weibull", "alpha", lambda alpha: alpha - 0.003),
        ("WW12", "behaviour.levels", "rt_correct", lambda rt: 1.1 * rt),
    ],
)
def test_a_value_a_little_further_off_loses_its_verdict(claim, place, column, change):
    assert claims("wong-wang")[claim].verdict.startswith("replicated")
    assert judged(claim, place, column, change).verdict == "not replicated"


def test_a_null_that_kept_its_choice_would_void_the_claim():
    assert judged("WW7", "memory.counts", "remembered", 6000).verdict == "not testable"
