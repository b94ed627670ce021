"""The exercises of the chapters beyond the papers. Each paper's are with its own tests."""

from functools import cache

import pytest

from tests.book.expecting import assert_exercise_is_checked
from tests.book.running import Student

pytestmark = pytest.mark.slow


@cache
def student_of(chapter):
    """The exercises need only what the set-up and the cells in sight define."""
    student = Student(chapter)
    student.run_all(skipping="remove-input", profile="quick")
    return student


@pytest.mark.parametrize(
    ("chapter", "number", "mistake"),
    [
        ("your-data", 1, ("read_trials(table, max_rt=0.9)", "table[table.rt < 0.9]")),
        ("your-data", 2, ("bias=True", "lapse=True")),
        ("your-data", 3, ("min(scores, key=scores.get)", "'bound'")),
        ("side-by-side", 1, ("mu0=10", "mu0=40")),
        ("side-by-side", 2, ("0.15 * feedback", "-0.15 * feedback")),
        ("side-by-side", 3, ("weights(1,", "weights(0,")),
        ("new-data", 1, ("early against", "easy")),
        ("new-data", 2, ("7 - ahead", "8 - ahead")),
        ("new-data", 3, (" / 2", "")),
    ],
)
def test_an_exercise_tells_right_from_wrong(chapter, number, mistake):
    assert_exercise_is_checked(student_of(chapter), number, mistake)
