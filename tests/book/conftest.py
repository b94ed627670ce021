import pytest

from tests.book.sabotage import Copy


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path / "project")
