import numpy as np
import pytest

from decisionbook.analysis.portraits import portrait
from decisionbook.models.wong_wang import PhasePlane
from decisionbook.runtime.compare import differences


def test_one_start_that_ends_in_another_basin_has_moved():
    published, now = (portrait(PhasePlane("ayers2008", coherence=0.064)) for _ in range(2))
    assert differences(now, published) == []
    now.basins[0, -1] = now.basins[-1, 0]
    assert "basins: 1 of 14,400 values moved" in differences(now, published)[0]


@pytest.mark.parametrize("stimulus", [{"mu0": 0}, {"coherence": 0}, {"coherence": 0.064}])
@pytest.mark.parametrize("nudge", [-1e-6, 1e-6])
def test_no_start_is_so_near_a_boundary_that_rounding_decides_its_basin(stimulus, nudge):
    class Nudged(PhasePlane):
        def basins(self, states):
            return super().basins(np.clip(np.add(states, [nudge, -nudge]), 0, 1))

    assert differences(portrait(Nudged(**stimulus)), portrait(PhasePlane(**stimulus))) == []
