"""Check 3: the numbers behind every panel stay within their baselines."""

import pytest

from decisionbook.runtime.results import flatten
from decisionbook.runtime.run import Run
from tests.book import baselines, chapters

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("paper", "name"), chapters.every(chapters.experiments))
def test_numbers_match_their_baseline(paper, name):
    arrays = flatten(chapters.perform(chapters.experiments(paper)[name], Run()))
    moved = baselines.differences(arrays, baselines.load(paper, name))
    assert not moved, "left the baseline:\n" + "\n".join(moved)
