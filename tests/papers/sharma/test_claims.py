"""Each verdict follows the numbers: spoil them, and it is lost."""

import pytest

from tests.book import chapters


@pytest.mark.parametrize(
    ("claim", "table", "column", "value"),
    [
        ("SH1", "decoding", "colour", 0.89),
        ("SH2", "networks", "leak_colour", 0.21),
        ("SH3", "networks", "error", 8.4),
        ("SH4", "networks", "error", 7.2),
        ("SH7", "geometry", "motion_cosine", 0.91),
        ("SH8", "geometry", "excursion_ratio", 0.49),
        ("SH10", "networks", "history", -0.21),
        ("SH11", "networks", "decay", 0.51),
    ],
)
def test_spoilt_numbers_lose_the_verdict(claim, table, column, value):
    chapters.assert_verdict_is_lost("sharma", claim, table, column, lambda _: value)
