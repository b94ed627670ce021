"""For each paper's `test_notebook.py`: its lesson, run once at the quick profile."""

import pytest

from tests.book.running import Student


@pytest.fixture(scope="module")
def student(request):
    return Student(request.path.parent.name.replace("_", "-"))


@pytest.fixture(scope="module")
def page(student):
    return student.run_all(profile="quick")


@pytest.fixture(scope="module")
def names(student, page):
    """As that run left them, before any changed run."""
    return dict(student.names)
