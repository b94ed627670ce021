import numpy as np
import pytest

from decisionbook.analysis.roots import all_roots, change_points


@pytest.mark.parametrize("gap", [1e-1, 1e-4, 1e-6])
@pytest.mark.parametrize("count", [2, 3])
def test_roots_far_closer_than_the_grid_are_parted(gap, count):
    roots = 0.31234 + gap * np.arange(count)
    found = all_roots(lambda x: np.prod([x - root for root in roots], axis=0), 0, 1)
    np.testing.assert_allclose(found, roots, atol=1e-12)


def test_a_near_miss_is_no_root():
    assert all_roots(lambda x: (x - 0.3) ** 2 + 1e-14, 0, 1) == []


def test_two_changes_in_one_cell_are_both_found():
    found = change_points(lambda x: int(x > 0.31) + int(x > 0.32), np.array([0, 1]), 1e-9)
    assert found == pytest.approx([0.31, 0.32])
