"""Each verdict follows the numbers: spoil them, and it is lost."""

import numpy as np
import pytest

from tests.book import chapters


@pytest.mark.parametrize(
    ("claim", "table", "column", "spoil"),
    [
        ("WW1", "rest.points", "kind", lambda kind: "saddle"),
        ("WW2", "weak.points", "kind", lambda kind: "attractor"),
        ("WW3", "levels", "rt_correct", lambda rt: 0.5),
        ("WW3", "levels", "accuracy", lambda share: share.mask(share.between(0.8, 0.9), 0.6)),
        ("WW4", "weibull", "alpha", lambda alpha: 0.056),
        ("WW4", "weibull", "beta", lambda beta: 1.56),
        ("WW5", "levels", "rt_error", lambda rt: rt - 0.1),
        ("WW6", "critical", "coherence", lambda coherence: coherence + 0.1),
        ("WW7", "kept", "kept", lambda kept: kept * 0.94),
        ("WW8", "epochs", "winner", np.negative),
        ("WW9", "areas", "area", lambda area: area.clip(upper=0.53)),
    ],
)
def test_spoilt_numbers_lose_the_verdict(claim, table, column, spoil):
    chapters.assert_verdict_is_lost("wong_wang", claim, table, column, spoil)
